"""What the chapter on simulations derives, against the package."""

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from tests.book.listings import cells_with, run_code


def test_the_normal_belief_is_bayes_rule():
    seen, sigma = np.array([0.3, 0.6, -0.2, 0.1]), 0.5
    mu = np.linspace(-3, 3, 6001)
    weights = stats.norm.pdf(mu) * stats.norm.pdf(seen[:, None], mu, sigma).prod(axis=0)
    mean = np.average(mu, weights=weights)
    variance = np.average((mu - mean) ** 2, weights=weights)
    chapter = run_code(cells_with("09-simulations", "def belief("), np=np)
    assert chapter.belief(len(seen), seen.mean(), sigma) == pytest.approx((mean, np.sqrt(variance)))


@pytest.mark.parametrize("setting", [cl.paper.STATED, cl.paper.PUBLISHED])
@pytest.mark.parametrize(("market", "types"), [("homogeneous", 1), ("two-type", 2)])
def test_the_crowds_that_the_chapter_builds_are_the_papers(setting, market, types):
    def draw(rng):
        costs, accepts = tuple(rng.random(types)), setting.accepts_zero_surplus
        return cl.HighLowMarket(costs, 0.8, (0.3, 1.0), accepts_zero_surplus=accepts)

    own = cl.simulate(setting.learner("UCB1", 0.2), draw, rounds=200, runs=5)
    named = cl.paper.run(market, "UCB1", 0.2, setting, rounds=200, runs=5)
    assert np.array_equal(own.average_utility, named.average_utility)
