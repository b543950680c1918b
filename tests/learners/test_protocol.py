"""What every built-in learner promises."""

import copy
import pickle
from functools import partial

import numpy as np
import pytest

import contractlab as cl
from tests.support import play

MAKERS = {
    "zooming": cl.AgnosticZooming,
    "zooming-published": partial(cl.AgnosticZooming, rules="published"),
    "monotone": cl.MonotoneZooming,
    "ucb1": cl.UCB1,
    "ucb1-logarithmic": partial(cl.UCB1, bonus="logarithmic"),
    "thompson": cl.ThompsonSampling,
    "thompson-sample": partial(cl.ThompsonSampling, spread="sample"),
}


@pytest.fixture(params=MAKERS)
def make(request):
    return partial(MAKERS[request.param], seed=0)


@pytest.fixture
def learner(make, uniform):
    return make(uniform.values, cl.Mesh(0.05))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_made_mid_run_goes_on_identically(learner, uniform, clone):
    play(learner, uniform, 250, np.random.default_rng(1))
    still_open = learner.ask()
    traces = []
    for each in (clone(learner), learner):
        each.tell(still_open, 2)
        traces.append(play(each, uniform, 300, np.random.default_rng(2)))
    np.testing.assert_array_equal(*traces)


def test_reset_starts_afresh_from_the_seed(learner, uniform):
    first = play(learner, uniform, 200, np.random.default_rng(1))
    learner.reset(seed=0)
    np.testing.assert_array_equal(play(learner, uniform, 200, np.random.default_rng(1)), first)


def test_a_refused_call_changes_nothing(learner, make, uniform):
    stale = learner.ask()
    learner.reset(seed=0)
    told = learner.ask()
    learner.tell(told, 1)
    offer, untouched = learner.ask(), pickle.dumps(learner)
    foreign = make(uniform.values, learner.candidates).ask()
    for bad_offer, outcome, cause in [
        (told, 1, "told twice"),
        (stale, 1, "not made by this learner"),
        (foreign, 1, "not made by this learner"),
        (offer.payments, 1, "must be the Offer"),
        (offer, 3, "outcome must be between 0 and 2; got 3"),
        (offer, -1, "outcome"),
        (offer, 1.5, "outcome must be a whole number"),
        (offer, float("nan"), "outcome"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            learner.tell(bad_offer, outcome)
    with pytest.raises(ValueError, match="seed"):
        learner.reset(seed=-1)
    with pytest.raises(ValueError, match="read-only"):
        offer.payments[0] = 0.5
    assert pickle.dumps(learner) == untouched


@pytest.mark.parametrize("outcomes", [1, 2, 3, 4])
def test_batches_told_in_any_order_still_find_the_best_candidate(make, outcomes):
    top_only = [0] * (outcomes - 1) + [1]
    market = cl.FiniteMarket(top_only, [cl.WorkerType([0.45], [top_only])])
    learner, rng = make(market.values, cl.Mesh(0.5, outcomes)), np.random.default_rng(0)
    assert learner.candidates.includes(learner.recommend())
    for _ in range(100):
        offers = [learner.ask() for _ in range(20)]
        for position in rng.permutation(20):
            learner.tell(offers[position], market.sample(offers[position].payments, rng))
    assert learner.rounds == 2000
    assert learner.candidates.includes(learner.recommend())
    assert market.utility(learner.recommend()) == 0.5


def test_a_subclass_may_choose_with_a_tuple_that_has_no_cell():
    class Terse(cl.UCB1):
        def _choose(self):
            return super()._choose()[:3]

    learner = Terse([1.0], cl.ContractList([[0.5]]))
    learner.tell(offer := learner.ask(), 1)
    assert (offer.cell, learner.plays.tolist()) == (None, [1])
