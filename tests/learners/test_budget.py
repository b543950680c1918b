"""BudgetLearner: what it promises about money, and what every learner promises."""

import copy
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import contractlab as cl
from contractlab.learners.budget.shared_tails import upper_bounds
from contractlab.learners.monotone.bounds import upper_bound
from tests.support import finite_candidates, fosd_markets, play, seeds

MARKET = cl.HighLowMarket(stats.uniform())
SETTINGS = {
    "values": ([0.2, 0.9], MARKET.values),
    "candidates": (cl.Mesh(0.5), cl.Mesh(0.2)),
    "budget": (3, 20),
    "horizon": (500, 200),
    "confidence": (3, 0.3),
}


def build(**changed):
    return cl.BudgetLearner(**{name: pair[1] for name, pair in SETTINGS.items()} | changed, seed=1)


def trace(learner, rounds=40):
    return play(learner, MARKET, rounds, np.random.default_rng(0))


def one_price(price, budget, horizon=100):
    return cl.BudgetLearner([1], cl.ContractList([[price]]), budget, horizon)


@settings(max_examples=25)
@given(outcomes=st.integers(1, 3), data=st.data(), spare=st.integers(0, 40), seed=seeds)
def test_no_outcomes_in_any_order_can_break_the_budget(outcomes, data, spare, seed):
    candidates, rng = data.draw(finite_candidates(outcomes)), np.random.default_rng(seed)
    budget = candidates.payments[:, -1].min() + spare / 10
    learner = cl.BudgetLearner(np.ones(outcomes), candidates, budget, 40, seed=seed)
    waiting, paid = [], []
    while learner.can_offer or waiting:
        if learner.can_offer and (not waiting or rng.random() < 0.7):
            waiting.append(learner.ask())
            assert candidates.includes(waiting[-1].payments)
        else:
            offer, outcome = waiting.pop(rng.integers(len(waiting))), rng.integers(outcomes + 1)
            learner.tell(offer, outcome)
            paid.append(offer.payments[outcome - 1] if outcome else 0)
        worst = rng.permutation(paid + [offer.payments[-1] for offer in waiting])
        assert max(np.cumsum(worst)[-1], worst.sum(), math.fsum(worst)) <= budget
    assert (learner.spent, learner.reserved) == (math.fsum(paid), 0)
    with pytest.raises(cl.NoOfferError):
        learner.ask()


@pytest.mark.parametrize(
    ("price", "budget", "tasks"),
    [(0.1, 0.1, 1), (0.1, 0.3, 2), (0.1, 0.31, 3), (0.25, 5, 20), (0.5, 1e300, 100), (0, 0, 100)],
)
def test_it_buys_all_that_floating_point_allows(price, budget, tasks):
    learner = one_price(price, budget)
    while learner.can_offer:
        learner.tell(learner.ask(), 1)
    assert learner.rounds == tasks


def test_it_says_why_it_cannot_offer_and_can_go_on_afterwards():
    with pytest.raises(cl.NoOfferError, match="no candidate is affordable"):
        one_price(0.5, budget=0.4)
    learner = one_price(0.5, budget=0.7, horizon=3)
    offer, untouched = learner.ask(), pickle.dumps(learner)
    with pytest.raises(cl.NoOfferError, match=r"affordable: 0\.2 .* Open offers hold 0\.5"):
        learner.ask()
    with pytest.raises(ValueError, match="budget"):
        learner.budget = 0.45
    assert pickle.dumps(learner) == untouched
    learner.tell(offer, 0)
    learner.tell(learner.ask(), 1)
    assert not learner.can_offer
    learner.budget = 2
    learner.ask()
    with pytest.raises(ValueError, match="budget must cover"):
        learner.budget = 0.9
    with pytest.raises(cl.NoOfferError, match="horizon is over"):
        learner.ask()
    learner.horizon = 4
    learner.ask()


def test_a_budget_of_nothing_gets_the_free_work():
    result = cl.simulate(build(budget=0), MARKET, 200, 1)
    assert result.spending == 0 and result.value == pytest.approx(60) == result.best_value


def test_the_bounds_for_arrays_are_the_bounds_for_numbers():
    for successes, trials in [(0, 1), (1, 1), (0, 900), (1, 900), (3, 7), (899, 900), (900, 900)]:
        for level in (0.01, 0.3, 4):
            found = upper_bounds(*np.array([[successes], [trials], [level]]))
            assert found == pytest.approx(upper_bound(successes, trials, level, True), rel=2e-3)


def test_a_refusal_bounds_the_prices_below_it_and_no_others():
    learner = cl.BudgetLearner([1], cl.Mesh(0.05, 1), 50, 100, seed=0)
    highest = play(learner, cl.PricingMarket(2), 3, np.random.default_rng(0)).max()
    below = learner.candidates.payments <= highest
    np.testing.assert_array_equal(learner.upper_tails() < 1, below)
    assert below.sum() > 3 and not below.all()


def test_it_mixes_two_prices_to_beat_every_single_one():
    learner = cl.BudgetLearner([1], cl.Mesh(0.02, 1), 700, 5000)
    result = cl.simulate(learner, cl.PricingMarket([0.1, 0.5]), 5000, 1)
    assert result.best_value == pytest.approx(3000) and result.value > 0.9 * 3000


def test_workers_drawn_from_the_learners_own_seed_do_not_mislead_it():
    market, prices = cl.PricingMarket([0.1, 0.9]), cl.Mesh(0.1, 1)
    learner = cl.BudgetLearner(market.values, prices, budget=20, horizon=2000, seed=0)
    play(learner, market, 2000, np.random.default_rng(0))
    # Half accept the price 0.1, so the 200 tasks that the money buys take about 400 offers.
    assert learner.plays[1] == pytest.approx(400, abs=100)


def test_it_finds_a_bonus_that_draws_workers_in_but_is_seldom_paid():
    market = cl.FiniteMarket([0.9, 1], [cl.WorkerType([0.04], [[0.9, 0.1]])])
    candidates = cl.ContractList([[0, 0], [0.2, 0.2], [0, 0.5]])
    result = cl.simulate(cl.BudgetLearner(market.values, candidates, 40, 2000), market, 2000, 2)
    assert (result.value > 2 * (40 / 0.2 * 0.91)).all()  # twice what the flat contract brings


@pytest.mark.parametrize("name", SETTINGS)
def test_a_change_is_as_a_fresh_learner_or_is_refused_whole(name):
    old, new = SETTINGS[name]
    changed = build(**{name: old})
    setattr(changed, name, new)
    np.testing.assert_array_equal(trace(changed), trace(build()))
    untouched = copy.deepcopy(changed)
    with pytest.raises((ValueError, TypeError), match=name):
        setattr(changed, name, "wrong")
    if name in ("values", "candidates"):
        with pytest.raises(AttributeError, match="reset"):
            setattr(changed, name, old)
    np.testing.assert_array_equal(trace(changed), trace(untouched))


@settings(max_examples=5)
@given(market=fosd_markets(st.integers(1, 3)), seed=seeds)
def test_pickling_and_resetting_change_nothing(market, seed):
    learner = cl.BudgetLearner(market.values, cl.Mesh(0.25, market.outcomes), 8, 80, seed=seed)
    first = play(learner, market, 20, np.random.default_rng(0))
    still_open, traces = learner.ask(), []
    for each in (pickle.loads(pickle.dumps(learner)), learner):
        each.tell(still_open, 1)
        traces.append(play(each, market, 20, np.random.default_rng(1)))
    np.testing.assert_array_equal(*traces)
    assert learner.candidates.includes(learner.recommend()) and learner.plays.sum() == 41
    learner.reset(seed)
    np.testing.assert_array_equal(play(learner, market, 20, np.random.default_rng(0)), first)


@pytest.mark.parametrize(
    ("price", "tasks", "total"), [(0.1, 3, 0.3), (0.07, 100, 7), (0.2, 3, 0.6)]
)
def test_the_budget_can_be_lowered_to_just_what_has_been_spent(price, tasks, total):
    learner = cl.BudgetLearner([1], cl.ContractList([[price]]), budget=50, horizon=500)
    for _ in range(tasks):
        learner.tell(learner.ask(), 1)
    with pytest.raises(ValueError, match=f"must cover the {total} spent.*got {total - 1e-9:.9f}"):
        learner.budget = total - 1e-9
    learner.budget = total
    with pytest.raises(cl.NoOfferError, match=": 0 of the budget"):
        learner.ask()
