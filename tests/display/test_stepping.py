"""The notebook's form of `step_through`, against a learner that is played alongside it."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import contractlab as cl
from contractlab import display
from contractlab.display import stepping
from contractlab.display.recording import RecordedRun


def zooming(market, rules="practical"):
    return cl.AgnosticZooming(market.values, cl.Mesh(0.01), rules, horizon=300, seed=0)


@pytest.fixture(autouse=True)
def no_window():
    plt.switch_backend("agg")


@pytest.fixture
def open_form(monkeypatch, uniform):
    shown = []
    monkeypatch.delenv("CONTRACTLAB_STATIC", raising=False)
    monkeypatch.setattr(stepping, "display", shown.append)

    def opened(rounds):
        display.step_through(zooming(uniform), uniform, rounds, seed=1)
        buttons, *rest = shown[0].children
        return *buttons.children, *rest

    return opened


@pytest.mark.parametrize(
    "rules",
    ["practical", "published", "theory", cl.Rules(0.5, 2.0, shrinks=False, anchors="corners")],
)
def test_the_record_is_what_the_learner_knew_in_every_round(rules):
    market = cl.FiniteMarket([0.3, 1], [cl.WorkerType([0.1, 0.3], [[1, 0], [0.2, 0.8]])])
    learner, workers = zooming(market, rules), np.random.default_rng(4)
    run = RecordedRun(learner, market, 300, seed=4)
    assert learner.rounds == 0
    for t, now in enumerate(run.rounds, 1):
        recorded = run.active(t - 1)
        assert {run.cells[k].cell: s.index for k, s in recorded.items()} == {
            c.cell: c.index for c in learner.active_cells
        }
        offer, zooms = learner.ask(), len(learner.zooms)
        outcome = market.sample(offer.payments, workers)
        learner.tell(offer, outcome)
        life, after = run.cells[now.cell], now.after
        assert (life.cell, now.cell, now.outcome) == (offer.cell, next(iter(recorded)), outcome)
        assert life.anchors[now.anchor].tolist() == offer.payments.tolist()
        assert now.gain == pytest.approx([0, *(market.values - offer.payments)][outcome])
        is_split = len(learner.zooms) > zooms
        assert is_split == (after.width is not None and after.width > now.threshold)
        assert is_split == bool(run.children(t))
        if np.isfinite(after.index):
            assert after.mean + (after.width or 0) + after.radius == pytest.approx(after.index)
    assert {now.outcome for now in run.rounds} == {0, 1, 2}


def test_the_buttons_step_through_the_rounds_that_chapter_3_works_by_hand(open_form):
    back, forward, split, play, slider, guess, _, picture = open_form(8)
    back.click()
    assert "Round 1. Cell 1" in picture.value
    forward.click()
    assert "upper anchor is posted: base pay 1.00, bonus 1.00. The page is clean" in picture.value
    assert "W = 2.700 is above the threshold 0.424: split" in picture.value
    split.click()
    assert (slider.value, "W = 0.490 is above" in picture.value) == (7, True)
    back.click()
    assert "An atomic cell has no W" in picture.value
    play.value += 1
    assert (slider.value, len(guess.options)) == (8, 1)
    assert (picture.value.count("<img"), plt.get_fignums()) == (1, [])


def test_a_tie_counts_as_right_and_a_second_guess_does_not_count(open_form):
    back, forward, _, _, slider, guess, verdict, _ = open_form(8)

    def try_cell(after, number):
        slider.value = after
        guess.label = next(text for text, _ in guess.options if text.startswith(f"cell {number}:"))
        forward.click()
        return verdict.value

    assert try_cell(2, 5) == "Right: cell 5 ties with cell 2 at ∞. 1 of 1 right."
    assert try_cell(6, 4) == "No: cell 4 has index 0.800, and cell 2 has 0.810. 1 of 2 right."
    assert try_cell(6, 2) == "Right: no index is above its 0.810. 1 of 2 right."
    back.click()
    assert verdict.value == ""


def test_the_bars_are_those_from_which_the_next_cell_is_chosen(uniform):
    run = RecordedRun(zooming(uniform), uniform, 8, seed=1)
    for t, top in [(2, "cell 2\n∞"), (6, "cell 2\n0.810"), (7, "cell 6\n∞")]:
        stepping.draw_round(run, t)
        assert plt.gcf().axes[1].get_yticklabels()[0].get_text() == top
        assert top.startswith(f"cell {run.rounds[t].cell + 1}\n")
        plt.close()


def test_a_split_by_rounding_error_is_called_one(open_form):
    *_, slider, _, _, picture = open_form(1274)
    slider.value = 1274
    assert "W = 0.120 equals the threshold, but rounding error puts it just above" in picture.value


def test_bad_input_is_refused_by_name(uniform, appendix_a):
    class Changed(cl.AgnosticZooming):
        pass

    fresh, used, mesh = zooming(uniform), zooming(uniform), cl.Mesh(0.1)
    used.ask()
    good = {"learner": fresh, "market": uniform, "rounds": 5}
    for change, error, words in [
        ({"learner": cl.UCB1(uniform.values, mesh)}, TypeError, "learner must be an Agnostic"),
        ({"learner": Changed(uniform.values, mesh)}, TypeError, "no subclass"),
        ({"learner": used}, ValueError, "already made offers"),
        ({"learner": cl.AgnosticZooming([0.5, 1], mesh)}, ValueError, "was given the values"),
        ({"learner": cl.AgnosticZooming([1], cl.Mesh(0.1, 1))}, ValueError, "given the values"),
        ({"market": appendix_a}, ValueError, "has 3 outcomes"),
        ({"market": "uniform"}, TypeError, "market must be a Market"),
        ({"rounds": 10**9}, ValueError, "rounds must be between 2 and 10,000"),
        ({"rounds": 2.5}, TypeError, "rounds must be a whole number"),
        ({"seed": -1}, ValueError, "seed must be"),
        ({"alt": ""}, ValueError, "alt must be"),
    ]:
        with pytest.raises(error, match=words):
            display.step_through(**good | change)
