"""MonotoneZooming's theory rules, and each step of their proof, checked on real runs."""

import math
from collections import defaultdict
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import contractlab as cl
from contractlab.learners.monotone import learner as monotone_zooming
from contractlab.learners.monotone.bounds import best_case, upper_bound
from tests.support import any_candidates, finite_candidates, fosd_markets, play, seeds

UNIFORM = cl.HighLowMarket(stats.uniform())
FAINT = 1e-7  # rounding error
pytestmark = pytest.mark.filterwarnings("ignore:.*edge of max_payment")


@cache
def plausible(reached, pages, level):
    """The least and the greatest plausible chance, by a root finder of SciPy's."""

    def greatest(f):
        def excess(q):
            return pages * (special.rel_entr(f, q) + special.rel_entr(1 - f, 1 - q)) - level

        return optimize.brentq(excess, f, 1 - 1e-15) if f < 1 and excess(1 - 1e-15) > 0 else 1

    return (1 - greatest(1 - reached / pages), greatest(reached / pages)) if pages else (0, 1)


class Record:
    """The pages of each contract, kept apart from the learner's own books."""

    def __init__(self, outcomes):
        self.counts = defaultdict(lambda: np.zeros(outcomes + 1, dtype=int))

    def add(self, payments, outcome):
        self.counts[tuple(payments)][: outcome + 1] += 1

    def pages(self, payments):
        return self.counts[tuple(payments)][0]

    def beyond(self, payments, sign):
        gaps = sign * cl.increments(np.array(list(self.counts))) - sign * cl.increments(payments)
        return np.array(list(self.counts.values()))[(gaps > -1e-11).all(axis=1)]

    @staticmethod
    def interval(counts, level):
        return np.array([plausible(reached, counts[0], level) for reached in counts[1:]]).T


def by_the_box(record, values, cell, level):
    """The index, the sure part and the sure width, as the chapter defines them."""
    lower, upper = cell.anchors[[0, -1]]
    own = [record.counts[tuple(anchor)] for anchor in (lower, upper)]
    outer = []
    for side, (anchor, tightest) in enumerate([(lower, np.max), (upper, np.min)]):
        others = record.beyond(anchor, 2 * side - 1)
        samples = [(own[side], level), (others.sum(axis=0), level)]
        samples += [(single, 2 * level) for single in others]
        outer.append(tightest([record.interval(*sample)[side] for sample in samples], axis=0))
    weights = np.diff(values - lower, prepend=0)
    termwise = weights @ np.where(weights >= 0, outer[1], outer[0])
    index = min(termwise, best_case([0, *(values - lower)], *outer))
    return index, *sure_figures(record, values, cell, level)


def sure_figures(record, values, cell, level):
    lower, upper = cell.anchors[[0, -1]]
    h = record.interval(record.counts[tuple(lower)], 2 * level)[1]
    ell = record.interval(record.counts[tuple(upper)], 2 * level)[0]
    weights, sides = np.diff([values - lower, upper - lower], prepend=0)
    width = sides @ ell + np.abs(weights) @ np.maximum(ell - h, 0)
    return weights @ np.where(weights >= 0, ell, h), width


@pytest.mark.parametrize("wage", [0, 0.4])
def test_the_learner_follows_the_chapters_box(wage, monkeypatch):
    monkeypatch.setattr(monotone_zooming, "REVIEW_GROWTH", 1)
    mesh, horizon = cl.Mesh(0.1, minimum_wage=wage), 90
    learner = cl.MonotoneZooming(UNIFORM.values, mesh, rules="theory", horizon=horizon)
    record, rng, near = Record(2), np.random.default_rng(0), 2e-3  # Newton's method errs so much
    for _ in range(horizon):
        known = len(learner.zooms)
        offer = learner.ask()
        for zoom in learner.zooms[known:]:
            index, sure, width = by_the_box(record, UNIFORM.values, zoom.parent, np.log(horizon))
            assert width > (index - sure) / 8 - near
        chosen = learner.statistics(offer.cell)
        index, sure, width = by_the_box(record, UNIFORM.values, chosen, np.log(horizon))
        assert chosen.index == pytest.approx(index, abs=near)
        assert chosen.index == max(cell.index for cell in learner.active_cells)
        assert chosen.atomic or width <= (index - sure) / 8 + near
        lower, upper = chosen.anchors[[0, -1]]
        due = lower if 16 * record.pages(lower) < record.pages(upper) else upper
        np.testing.assert_array_equal(offer.payments, due)
        learner.tell(offer, outcome := UNIFORM.sample(offer.payments, rng))
        record.add(offer.payments, outcome)
    assert len(learner.zooms) >= 2


def audit(market, candidates, horizon, rounds, seed, **options):
    """Check Steps 2 to 4 in every round, with the error that the run has had so far."""
    learner = cl.MonotoneZooming(
        market.values, candidates, rules="theory", horizon=horizon, **options
    )
    m, level, rng = market.outcomes, math.log(horizon), np.random.default_rng(seed)
    best, record, error = cl.optimal_contract(market, learner.candidates), Record(m), 0.0
    tails = cache(lambda payments: market.tails(payments))
    holds_best = cache(lambda cell: cell.contains(cl.increments(best.payments)))

    @cache
    def truth(lower, upper):
        """A box's badness, on a grid, and its size."""
        low, high = cl.increments([lower, upper]).clip(0)
        grid = np.array(list(product(*np.linspace(low, high, 3).T))).cumsum(axis=1)
        rise = np.abs(cl.increments(market.values) - low) @ (tails(upper) - tails(lower))
        return best.utility - market.utility(grid).min(), (high - low) @ tails(upper) + rise

    for _ in range(rounds):
        known = len(learner.zooms)
        offer = learner.ask()
        chosen, split = learner.statistics(offer.cell), [z.parent for z in learner.zooms[known:]]
        for cell in filter(holds_best, learner._arm_of):
            (low, high), true = learner.tail_bounds(cell), tails(tuple(best.payments))
            error = max(error, *(low - true), *(true - high))
        luck = 27 * m**2 * error + FAINT
        for cell in [*split, chosen]:
            assert cell.index >= best.utility - 2 * m**2 * error - FAINT
            badness, size = truth(*map(tuple, cell.anchors[[0, -1]]))
            sure = sure_figures(record, market.values, cell, level)[0]
            assert sure <= best.utility - badness + size + m * error + FAINT
            if cell is chosen:
                pages = min(map(record.pages, cell.anchors))
                assert 16 * pages >= record.pages(offer.payments)
                assert (badness - luck) * math.sqrt(pages / level) <= 9 * m
            elif cell.anchors[-1, -1] <= options.get("max_payment", m) + FAINT:
                assert size <= cl.virtual_width(market, cell.cell) + FAINT
                assert badness <= 9 * size + luck
        learner.tell(offer, outcome := market.sample(offer.payments, rng))
        record.add(offer.payments, outcome)
        low, high = record.interval(record.counts[tuple(offer.payments)], 2 * level)
        true = tails(tuple(offer.payments))
        error = max(error, *(low - true), *(true - high))


@settings(max_examples=8)
@given(fosd_markets(st.integers(1, 3)), st.data(), seeds, st.sampled_from([2, 150]))
def test_each_step_of_the_proof_holds_on_real_runs(market, data, seed, horizon):
    # The horizon 2 gives so low a level that bounds do miss, and the allowance is needed.
    candidates = data.draw(finite_candidates(market.outcomes))
    cap = max(candidates.payments[:, -1].min(), 0.5)
    options = data.draw(st.sampled_from([{}, {"max_payment": cap}, {"share": False}]))
    audit(market, candidates, horizon, 150, seed, **options)


@pytest.mark.parametrize("chance", [0.05, 0.5, 0.97])
def test_large_misses_are_as_rare_as_the_lemma_says(chance):
    for pages, miss in product((1, 20, 300), (0.01, 0.1)):
        bounds = np.array([upper_bound(k, pages, 1.0, True) for k in range(pages + 1)])
        exact = stats.binom.pmf(np.flatnonzero(bounds < chance - miss), pages, chance).sum()
        assert exact <= math.exp(-1 - 2 * pages * miss**2)


def test_a_cell_at_the_depth_limit_posts_a_candidate():
    mesh = cl.Mesh(0.01)
    learner = cl.MonotoneZooming(UNIFORM.values, mesh, rules="theory", horizon=99, max_depth=1)
    play(learner, UNIFORM, 99, np.random.default_rng(0))
    assert all(cell.atomic and mesh.includes(cell.anchors[0]) for cell in learner.active_cells)


@settings(max_examples=12, deadline=None)
@given(fosd_markets(st.integers(1, 3)), st.data(), seeds)
def test_the_twin_posts_the_same_contracts(market, data, seed):
    pytest.importorskip("numba")
    options = {
        "rules": st.sampled_from(["theory", "theory", "practical"]),
        "horizon": st.sampled_from([3, 300]),
        "bounds": st.sampled_from(["kl", "hoeffding"]),
        "share": st.booleans(),
        "max_depth": st.sampled_from([2, 20]),
    }
    candidates = data.draw(any_candidates(market.outcomes))
    cheapest = candidates.payments[:, -1].min() if candidates.listable else 0.1
    options["max_payment"] = st.sampled_from([None, max(cheapest, 0.6)])
    learner = cl.MonotoneZooming(
        market.values, candidates, **data.draw(st.fixed_dictionaries(options))
    )
    common = {"record": True, "benchmark": cl.Mesh(0.5, market.outcomes)}
    readable, compiled = (
        cl.simulate(learner, market, 200, 2, seed, engine=engine, **common).payments
        for engine in ("readable", "compiled")
    )
    np.testing.assert_array_equal(readable, compiled)


def test_a_batch_spreads_out():
    learner = cl.MonotoneZooming(UNIFORM.values, cl.Mesh(0.02), rules="theory", horizon=5000)
    assert len({learner.ask().payments.tobytes() for _ in range(300)}) > 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rules": "theory"}, "needs horizon"),
        ({"rules": "theory", "horizon": 1}, "horizon"),
        ({"rules": "published"}, "rules"),
        ({"rules": "theory", "horizon": 9, "confidence": 1}, "confidence"),
    ],
)
def test_rules_that_do_not_fit_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        cl.MonotoneZooming(UNIFORM.values, cl.Mesh(0.5), **options)


def test_a_change_that_does_not_fit_the_rules_changes_nothing():
    practical = cl.MonotoneZooming(UNIFORM.values, cl.Mesh(0.5))
    proven = cl.MonotoneZooming(UNIFORM.values, cl.Mesh(0.5), rules="theory", horizon=9)
    for learner, name, value in [
        (practical, "rules", "theory"),
        (proven, "horizon", None),
        (proven, "confidence", 1),
    ]:
        before = getattr(learner, name)
        with pytest.raises(ValueError, match="rules='theory'"):
            setattr(learner, name, value)
        assert getattr(learner, name) == before
