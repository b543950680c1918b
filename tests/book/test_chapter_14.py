"""The fitted markets of the chapter that puts a model on trial, against independent ones."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, special

import contractlab as cl
from tests.book.listings import cells_with, run_code

OPENINGS = (
    "def spread(",
    "def mean_score(",
    "def cost(",
    "def skill_model(",
    "efforts =",
    "bonuses =",
    "def difference(",
    "def crowd(",
    "def suspicious(",
)


@pytest.fixture(scope="module")
def book():
    cells = cells_with("14-model-on-trial", *OPENINGS)
    return run_code(cells, np=np, cl=cl, optimize=optimize, special=special, product=product)


@pytest.fixture(scope="module")
def contracts():
    rng = np.random.default_rng(0)
    increments = 10 ** rng.uniform(-4, 0, (300, 3)) * (rng.random((300, 3)) < 0.7)
    return cl.payments(increments)


def test_spreading_keeps_every_worker_in_her_hundred(book):
    for name, counts in cl.button_task().items():
        assert (np.bincount(book.scores[name].astype(int), minlength=40) == counts).all()


def test_the_fit_agrees_with_a_search_over_s(book):
    """For a fixed s the mean is linear in ln(1 + r/s), so a straight line fits it."""
    means = [group.mean() for group in book.groups]
    weights = [np.sqrt(len(group)) / group.std(ddof=1) for group in book.groups]
    fits = []
    for s in np.geomspace(1e-5, 1e-2, 2000):
        lifted = np.log1p(book.rates / s)
        (slope, e0), (squares,), *_ = np.polyfit(lifted, means, 1, w=weights, full=True)
        fits.append((squares, round(e0, 2), round(s, 5), round(1 / slope, 2)))
    assert min(fits)[1:] == (book.e0, book.s, book.g)


def test_the_lift_maximises_her_payoff(book):
    u = np.linspace(0, 10, 10_001)
    best = [u[np.argmax(rate * u - book.cost(u))] for rate in book.rates]
    assert best == pytest.approx(book.lifts, abs=0.001)


def test_the_skill_model_is_a_finite_market_that_satisfies_fosd(book, contracts):
    workers = [cl.WorkerType(costs / 100, np.eye(3)) for costs in book.costs]
    finite = cl.FiniteMarket(book.values, workers)
    finite.check_fosd()
    assert book.skill.tails(contracts) == pytest.approx(finite.tails(contracts))


def test_the_luck_model_is_one_worker_with_hidden_effort(book, contracts):
    # A type's efforts cannot give the null outcome, so the lowest tier becomes an unpaid one.
    worker = cl.WorkerType(book.cost(book.efforts) / 100, book.chances)
    worker.check_fosd()
    expected = worker.outcome_probabilities(np.insert(contracts, 0, 0, axis=1))[:, 1:]
    assert book.luck.outcome_probabilities(contracts) == pytest.approx(expected)


@pytest.mark.parametrize("model", ["skill", "luck"])
def test_no_larger_bonus_beats_the_best_of_the_grid(book, model):
    wider = np.array(list(product([*range(10), *range(10, 51, 4)], repeat=3)))
    market = book.MODELS[model]
    tails = market.tails(cl.payments(wider / 100))
    for worth in (2, 5, 10, 20, 30, 40, 50):
        best = book.best_bonuses(model, worth)
        earned = (worth - best) @ market.tails(cl.payments(best / 100))
        assert np.sum((worth - wider) * tails, axis=1).max() <= earned + 1e-9


def test_a_difference_of_shares_has_the_binomial_error(book):
    first, second = (1.0 * (book.scores[name] >= 20) for name in ("Loss 40c", "Gain 40c"))
    found = book.difference(first, second)
    assert found.mean == pytest.approx(430 / 532 - 409 / 545)
    binomial = np.sqrt(430 * 102 / 532**3 + 409 * 136 / 545**3)
    assert found.standard_error == pytest.approx(binomial, rel=0.002)


def test_a_sharp_crowd_without_doubts_is_the_rational_proofreader(book):
    worker = cl.WorkerType([0.02, 0.2], [[0.8, 0.2], [0.2, 0.8]])
    clear = [[0, 0], [0.1, 0.2], [0, 0.5], [0.2, 0.6]]
    sharp = book.crowd(lambda p: p, sharpness=1000)
    expected = worker.outcome_probabilities(clear)
    assert sharp.outcome_probabilities(clear) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("sharpness", [0.5, 5, 50])
def test_only_suspicion_makes_a_tail_fall(book, sharpness):
    axis = np.linspace(0, 1, 41)
    grid = cl.payments(np.stack(np.meshgrid(axis, axis), axis=-1))

    def falls(believed):
        tails = book.crowd(believed, sharpness).tails(grid)
        return min(np.diff(tails, axis=k).min() for k in (0, 1)) < -1e-12

    assert not any(map(falls, [lambda p: p, lambda p: 0.8 * p, lambda p: p / (1 + p)]))
    assert falls(book.suspicious)
