"""The interval for a contract's utility."""

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from contractlab.learners.monotone.intervals import assessment

PRICE, GAINS = np.array([0.0]), np.array([0.0, 1.0])


def test_a_reader_who_peeks_after_every_worker_is_misled_rarely():
    """The exact chance of ever missing, by a recursion over the number of successes."""
    truth, risk, rounds = 0.3, 0.2, 60

    def ours(k, n):
        found = assessment(PRICE, GAINS, np.array([n - k, k]), risk)
        return found.low <= truth <= found.high

    def textbook(k, n):  # Clopper and Pearson's, which is exact for one look
        return min(stats.binom.cdf(k, n, truth), stats.binom.sf(k - 1, n, truth)) > risk / 2

    def chance_of_a_miss(holds):
        alive = np.ones(1)
        for n in range(1, rounds + 1):
            alive = np.convolve(alive, [1 - truth, truth])
            for inwards in range(n + 1), range(n, -1, -1):  # it fails only at the two ends
                for k in inwards:
                    if alive[k] and holds(k, n):
                        break
                    alive[k] = 0
        return 1 - alive.sum()

    assert 0 < chance_of_a_miss(ours) <= risk < chance_of_a_miss(textbook)


def test_it_covers_the_luckiest_of_many_equal_contracts_where_the_textbook_does_not():
    prices = cl.Mesh(0.02, outcomes=1)
    tried = np.repeat(prices.payments[:25, 0], 20)
    ours = textbook = 0
    for seed in range(15):
        learner = cl.MonotoneZooming([1.0], prices)
        accepted = np.random.default_rng(seed).random(len(tried)) < 0.4 / (1 - tried)
        learner.observe(tried, accepted.astype(int))
        found = learner.assess(level=0.8)
        plain = cl.estimate(((1 - tried) * accepted)[tried == found.payments[0]], level=0.8)
        ours += found.low <= 0.4 <= found.high
        textbook += plain.low <= 0.4 <= plain.high
    assert textbook < 0.8 * 15 <= ours


@pytest.mark.parametrize("plays", [400, 40_000])
def test_it_is_two_or_three_times_as_wide_as_the_textbook_interval(plays):
    gains, counts = np.array([0, 0.3, 0.65]), np.array([0.1, 0.5, 0.4]) * plays
    found = assessment(np.array([0, 0.35]), gains, counts, 0.05 / 1326)
    plain = cl.estimate(np.repeat(gains, counts.astype(int)))
    assert found.mean == pytest.approx(plain.mean)
    assert 2 < (found.high - found.low) / (plain.high - plain.low) < 3


@pytest.mark.parametrize("candidates", [cl.Mesh(0.1), cl.AllContracts()])
def test_with_few_results_it_claims_little(candidates):
    learner = cl.MonotoneZooming((0.3, 1.0), candidates)
    found = learner.assess([0.4, 0.5])
    assert (found.plays, found.low, found.high) == (0, pytest.approx(-0.1), 0.5)
    assert np.isnan(found.mean)
    learner.observe([[0.4, 0.5]] * 3, [2, 2, 2])
    found = learner.assess()
    assert found.low < 0.05 < found.mean == found.high == 0.5
    for bad, cause in [({"payments": [0.5, 0.4]}, "one candidate"), ({"level": 95}, "level")]:
        with pytest.raises(ValueError, match=cause):
            learner.assess(**bad)
