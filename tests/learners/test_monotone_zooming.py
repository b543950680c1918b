import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import contractlab as cl
from contractlab.learners.monotone.bounds import best_case, upper_bound
from tests.support import (
    any_candidates,
    finite_candidates,
    fosd_markets,
    generators,
    outcome_counts,
    play,
)


@settings(max_examples=200)
@given(st.integers(1, 10_000), st.floats(0, 0.999), st.floats(0.05, 20))
def test_the_kl_bound_is_the_root_or_just_above_and_beats_hoeffdings(trials, share, level):
    successes = int(share * trials)
    mean = successes / trials

    def excess(q):
        return trials * (special.rel_entr(mean, q) + special.rel_entr(1 - mean, 1 - q)) - level

    root = optimize.brentq(excess, mean, 1 - 1e-15) if excess(1 - 1e-15) > 0 else 1
    found = upper_bound(successes, trials, level, True)
    assert root - 1e-9 <= found <= root + 0.01 * (root - mean)
    assert root <= upper_bound(successes, trials, level, False) + 1e-9


@pytest.mark.parametrize("chance", [0.02, 0.3, 0.9])
def test_a_bound_fails_no_more_often_than_its_level_says(chance):
    for trials in (1, 7, 200):
        failing = [k for k in range(trials + 1) if upper_bound(k, trials, 2.0, True) < chance]
        assert stats.binom.pmf(failing, trials, chance).sum() <= np.exp(-2)


@given(generators, outcome_counts)
def test_the_best_case_solves_its_linear_program(rng, outcomes):
    gains = np.append(0, rng.uniform(-1, 1, outcomes))
    low, high = np.sort(-np.sort(-rng.random((2, outcomes)).round(1)), axis=0)
    falling = np.diff(np.eye(outcomes), axis=0)
    solved = optimize.linprog(
        -np.diff(gains), falling, np.zeros(outcomes - 1), bounds=np.c_[low, high]
    )
    assert best_case(gains, low, high) == pytest.approx(-solved.fun, abs=1e-9)


@given(fosd_markets(), generators)
def test_with_the_true_tails_at_the_anchors_it_lies_between_the_best_utility_and_the_papers_index(
    market, rng
):
    low = rng.random(market.outcomes) / market.outcomes
    cell = cl.Cell(low, low + rng.random() / 3)
    ceiling = best_case(np.append(0, market.values - cell.anchors[0]), *market.tails(cell.anchors))
    inside = cl.payments(rng.uniform(cell.low, cell.high, (300, market.outcomes)))
    assert market.utility(inside).max() <= ceiling + 1e-9
    assert ceiling <= market.utility(cell.anchors).mean() + cl.virtual_width(market, cell) + 1e-9


@settings(max_examples=30)
@given(fosd_markets(), st.data(), st.sampled_from([0.2, 4]), generators)
def test_in_a_run_the_index_bounds_every_candidate_whenever_the_tail_bounds_hold(
    market, data, confidence, rng
):
    candidates = data.draw(finite_candidates(market.outcomes))
    learner = cl.MonotoneZooming(market.values, candidates, confidence)
    points, utilities = cl.increments(candidates.payments), market.utility(candidates.payments)
    held = []
    for rounds in (0, 20, 200):
        play(learner, market, rounds, rng)
        inside = [active.cell.contains(points) for active in learner.active_cells]
        assert (np.sum(inside, axis=0) == 1).all()
        for active, members in zip(learner.active_cells, inside, strict=True):
            (low, high), truth = learner.tail_bounds(active.cell), market.tails(active.anchors)
            held.append((low <= truth[0] + 1e-12).all() and (truth[-1] <= high + 1e-12).all())
            assert not held[-1] or active.index >= utilities[members].max() - 1e-9
    assert np.mean(held) > (0.8 if confidence == 4 else 0)


@settings(max_examples=15)
@given(fosd_markets(), st.data(), generators)
def test_it_keeps_to_the_minimum_wage_and_recommends_a_candidate(market, data, rng):
    candidates = data.draw(any_candidates(market.outcomes))
    learner = cl.MonotoneZooming(market.values, candidates)
    assert play(learner, market, 150, rng).min() >= candidates.minimum_wage - 1e-12
    assert candidates.includes(learner.recommend())


def regret_share(market, values, mesh, runs):
    ours, papers = (
        cl.simulate(kind(values, mesh), market, 5000, runs).regret.mean()
        for kind in (cl.MonotoneZooming, cl.AgnosticZooming)
    )
    return ours / papers


@pytest.mark.parametrize("name", cl.paper.MARKETS)
def test_in_the_papers_markets_its_regret_is_at_most_0_35_of_agnostic_zoomings(name):
    assert regret_share(cl.paper.STATED.market(name), (0.3, 1), cl.Mesh(0.02), runs=40) <= 0.35


@pytest.mark.parametrize(("outcomes", "step"), [(1, 0.02), (2, 0.02), (3, 0.05)])
def test_in_random_markets_the_median_share_is_at_most_a_half_and_none_is_above_1_1(outcomes, step):
    rng = np.random.default_rng(0)
    markets = [cl.random_market(rng, outcomes) for _ in range(10)]
    shares = [regret_share(m, m.values, cl.Mesh(step, outcomes), runs=10) for m in markets]
    assert np.median(shares) <= 0.5
    assert max(shares) <= 1.1
