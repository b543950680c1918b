"""The colours of curves, and the fonts of saved figures."""

import gc
import re
import weakref
from itertools import combinations, permutations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import contractlab as cl
from contractlab import display


@pytest.fixture(autouse=True)
def book_style():
    plt.switch_backend("agg")
    with plt.rc_context():
        display.use_style()
        yield
    plt.close("all")


def colours_of(labels, **line):
    ax = display.panels()
    for label in labels:
        display.band(ax, [0, 1], [1, 1], [0.1, 0.1], label, **line)
        if label == labels[0]:
            ax.legend()
    colours = [to_rgb(line.get_color()) for line in ax.lines]
    assert colours == [to_rgb(fill.get_facecolor()[0]) for fill in ax.collections]
    assert to_rgb(ax.get_legend().get_lines()[0].get_color()) == colours[0]
    plt.close()
    return dict(zip(labels, colours, strict=True))


def test_a_learner_keeps_its_colour_and_its_band_is_two_standard_errors():
    ax = display.panels()
    display.band(ax, [0, 1], [1, 1], [0.1, 0.1], "UCB1, tuned")
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert ax.lines[0].get_color() == display.COLOURS["UCB1"]
    assert (heights.min(), heights.max()) == pytest.approx((0.8, 1.2))


@pytest.mark.parametrize("labels", list(permutations(["Mine", "AgnosticZooming"])))
def test_a_readers_curve_differs_from_a_learners_in_either_order(labels, uniform):
    curve = cl.simulate(cl.UCB1(uniform.values, cl.Mesh(0.5)), uniform, 10, 2).regret_curve
    ax = display.panels()
    for label in labels:
        display.plot_curve(ax, curve, label)
    colours = {line.get_label(): line.get_color() for line in ax.lines}
    assert colours["Mine"] != colours["AgnosticZooming"] == display.COLOURS["AgnosticZooming"]


@pytest.mark.parametrize("styled", [True, False])
def test_eight_curves_get_eight_colours_in_any_order_and_the_learners_keep_theirs(styled):
    if not styled:
        plt.style.use("default")
    learners = ["AgnosticZooming", "MonotoneZooming", "UCB1", "ThompsonSampling"]
    labels, rng = ["Mine", "Yours", "Hers", "blue sky", *learners], np.random.default_rng(0)
    for order in [labels, labels[::-1], *(rng.permutation(labels).tolist() for _ in range(6))]:
        colours = colours_of(order)
        assert all(colours[name] == to_rgb(display.COLOURS[name]) for name in learners)
        for a, b in combinations(colours.values(), 2):
            assert np.linalg.norm(np.subtract(a, b)) > 0.2, order


def test_curves_that_do_not_clash_follow_the_styles_cycle():
    expected = [to_rgb(display.COLOURS[name]) for name in ("blue", "orange", "green")]
    assert list(colours_of(["a", "b", "c"]).values()) == expected


@pytest.mark.parametrize("line", [{"color": "red"}, {"c": "red"}])
def test_a_colour_that_is_given_is_kept(line):
    assert set(colours_of(["Mine", "Yours", "UCB1"], **line).values()) == {(1, 0, 0)}


def test_more_curves_than_colours_are_still_drawn():
    assert len(set(colours_of(list("abcdefghij")).values())) == 8


def test_a_closed_figure_with_a_curve_is_freed():
    display.band(display.panels(), [0, 1], [1, 1], [0.1, 0.1], "Mine")
    figure = weakref.ref(plt.gcf())
    plt.close()
    gc.collect()
    assert figure() is None


@pytest.mark.parametrize("suffix", ["pdf", "ps", "eps"])
def test_a_saved_figure_embeds_truetype_fonts_and_no_type_3(suffix, tmp_path):
    display.panels(xlabel=r"mesh step ψ and $\sqrt{T/\psi}$", yscale="log").plot([1, 1000])
    plt.savefig(tmp_path / f"figure.{suffix}")
    saved = (tmp_path / f"figure.{suffix}").read_bytes()
    assert re.search(rb"/FontFile2|/FontType 42 def", saved)
    assert not re.search(rb"/Subtype /Type3|/FontType 3 def", saved)
