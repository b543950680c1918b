"""The two forms of a figure on the site."""

import base64
import io
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

from booktools.rendering.layouts import Layouts
from booktools.rendering.pictures import take_forms
from contractlab import display
from contractlab.display.output import take_figure
from tests.display.test_plots import book_style  # noqa: F401 (it applies to every test here)

LONG = "A title that is much too long for a phone, with $a + b + c$ in the middle of it"


def pixels(source):
    data = base64.b64decode(source.rpartition(",")[2])
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"), dtype=float)


def shared_grid():
    grid = display.panels(2, 2, share=True, xlabel="across", ylabel="up")
    for k, ax in enumerate(grid.flat):
        for n in range(4):
            ax.plot([0, k + n], label=f"a learner with a long name, {n}")
    grid[0, 0].set_title(LONG)
    grid[0, 1].set_title("second column")
    ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)


def colour_bar_and_twin():
    left, right = display.panels(2)
    left.figure.colorbar(left.imshow([[0, 1], [2, 3]]), ax=left, label="scale")
    right.bar(["the first learner", "the second learner", "the third learner"], [1, 2, 3])
    right.twinx().set_ylabel("the other axis", fontsize=6)
    left.figure.suptitle(LONG)


def legend_outside():
    ax = display.panels(aspect="equal", xticks=np.linspace(0, 1, 21))
    ax.plot([0, 1], label="a line")
    ax.fill_between([0, 1], [1, 1], 0.6, color="#cfe4f5", label="a pale fill")
    ax.text(0.5, 0.8, "words that would run off the right edge")
    ax.legend(loc="center left", bbox_to_anchor=(1.05, 0.5))


def narrowed(draw):
    draw()
    figure = plt.gcf()
    take_forms(100)
    return figure


def drawn_texts(figure, monkeypatch):
    texts, draw = [], Text.draw
    monkeypatch.setattr(Text, "draw", lambda text, on: (texts.append(text), draw(text, on)))
    figure.canvas.draw()
    return [text for text in texts if text.get_visible() and text.get_text()]


@pytest.mark.parametrize("draw", [shared_grid, colour_bar_and_twin, legend_outside])
def test_on_a_phone_text_is_large_whole_and_apart(draw, monkeypatch):
    figure = narrowed(draw)
    texts = drawn_texts(figure, monkeypatch)
    assert len(texts) > 10
    for text in texts:
        # A phone 390 pixels wide leaves a figure about 320 inside a box.
        assert text.get_fontsize() / 72 * 320 / figure.get_figwidth() >= 10
        assert figure.bbox.count_contains(text.get_window_extent().corners()) == 4, text
        assert all(line.count("$") % 2 == 0 for line in text.get_text().splitlines())
    for a, b in combinations([text for text in texts if text.get_rotation() % 90 == 0], 2):
        assert not a.get_window_extent().padded(-1).overlaps(b.get_window_extent()), (a, b)


def test_a_grid_becomes_a_column_in_reading_order_and_each_panel_is_labelled():
    axes = narrowed(shared_grid).axes
    assert all(above.bbox.y0 > below.bbox.y1 for above, below in zip(axes, axes[1:], strict=False))
    for ax in axes:
        assert (ax.get_xlabel(), ax.get_ylabel()) == ("across", "up")
        assert ax.get_xticklabels()
        assert ax.get_yticklabels()
    assert axes[3].get_title() == "second column"


def test_a_legends_pairs_stay_in_one_column():
    def draw():
        ax = display.panels()
        for name in ("AgnosticZooming", "UCB1", "ThompsonSampling"):
            ax.plot([0], label=name)
            ax.plot([0], "o", label="printed")
        ax.figure.legend(loc="outside upper center", ncols=3)

    lefts = [text.get_window_extent().x0 for text in narrowed(draw).legends[0].get_texts()]
    assert len(set(lefts)) == 2
    assert lefts[::2] == lefts[1::2]


def test_a_twin_stays_on_its_panel_and_a_colour_bar_beside_its_map():
    image, bars, scale, twin = narrowed(colour_bar_and_twin).axes
    assert twin.bbox.bounds == pytest.approx(bars.bbox.bounds)
    assert image.bbox.width == pytest.approx(image.bbox.height)
    assert scale.bbox.intervaly == pytest.approx(image.bbox.intervaly)
    assert scale.bbox.x0 > image.bbox.x1


@pytest.mark.parametrize("draw", [shared_grid, colour_bar_and_twin, legend_outside])
def test_on_white_the_wide_form_is_the_notebooks_figure(draw):
    draw()
    expected = pixels(take_figure(100, "png")[0])[..., :3]
    draw()
    stored = pixels(take_forms(100)[0].source)
    on_white = 255 - (255 - stored[..., :3]) * stored[..., 3:] / 255
    assert np.abs(on_white - expected).max() <= 12  # the steps of opacity are 255 / 20


def test_only_colour_maps_are_wholly_opaque():
    left, right = display.panels(2)
    left.imshow([[0, 1], [2, 3]], aspect="auto")
    right.bar([0], [1], color="black")
    opacity = pixels(take_forms(100)[0].source)[..., 3]
    assert (opacity[185, 185], opacity[185, 560], opacity[0, 0]) == (255, 247, 0)


def test_frames_that_share_layouts_look_as_if_each_were_laid_out_alone():
    def ink_box(top, title, layouts):
        for ax in display.panels(2, ylim=(0, top), ylabel="up", title=title):
            ax.plot([0, top])
        forms = take_forms(100, layouts)
        return [np.argwhere(pixels(form.source)[..., 3]).mean(axis=0) for form in forms], forms

    shared = Layouts()
    for frame in [(1, "one"), (1, "one"), (100_000, "one"), (100_000, "two\nlines"), (1, "one")]:
        (centres, forms), (expected, alone) = ink_box(*frame, shared), ink_box(*frame, Layouts())
        assert np.array(centres) == pytest.approx(np.array(expected), abs=2)
        assert forms[1].height == alone[1].height
