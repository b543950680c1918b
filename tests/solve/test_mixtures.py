"""The benchmark under a budget, against a general solver and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import contractlab as cl
from tests.support import finite_candidates, fosd_markets


@given(market=fosd_markets(st.integers(1, 3)), data=st.data(), budget=st.integers(0, 100))
def test_it_agrees_with_a_linear_program_solver(market, data, budget):
    candidates = data.draw(finite_candidates(market.outcomes))
    value, pay = market.value(candidates.payments), market.payment(candidates.payments)
    solved = optimize.linprog(-value, [pay, np.ones(len(pay))], [budget, 100])
    best = cl.optimal_mixture(market, candidates, budget, 100)
    assert best.value == pytest.approx(-solved.fun, abs=1e-6)
    assert len(best.weights) <= 2 and best.weights.sum() <= 1 + 1e-12 and best.spending <= budget
    assert 100 * best.weights @ market.value(best.payments) == pytest.approx(best.value)
    assert 100 * best.weights @ market.payment(best.payments) == pytest.approx(best.spending)


def test_uniform_costs_give_the_square_root():
    best = cl.optimal_mixture(cl.PricingMarket(stats.uniform()), cl.Mesh(0.001, 1), 100, 5000)
    assert best.value == pytest.approx(np.sqrt(100 * 5000), rel=1e-5)


def test_a_loose_budget_is_not_wasted_and_a_tight_one_leaves_workers_out():
    market, prices = cl.PricingMarket(0.3), cl.Mesh(0.1, 1, minimum_wage=0.3)
    for budget, share in [(1000, 1), (15, 0.5)]:
        best = cl.optimal_mixture(market, prices, budget, 100)
        assert (best.payments.tolist(), best.weights.tolist()) == ([[0.3]], [share])
    assert cl.optimal_mixture(market, prices, 0, 100).payments.shape == (0, 1)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"budget": -1}, "budget"),
        ({"budget": np.nan}, "budget"),
        ({"rounds": 0}, "rounds"),
        ({"candidates": cl.AllContracts(2)}, "few enough to list"),
        ({"candidates": "monotone"}, "must be a Mesh"),
        ({"candidates": cl.Mesh(0.5, 1)}, "outcomes"),
    ],
)
def test_bad_input_is_named(uniform, wrong, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        cl.optimal_mixture(
            uniform, **{"candidates": cl.Mesh(0.5), "budget": 1, "rounds": 9} | wrong
        )
