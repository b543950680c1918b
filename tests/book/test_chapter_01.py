"""What chapter 1 works out by hand, against the package."""

import numpy as np
import pytest

import contractlab as cl
from tests.book.listings import cells_with, run_code

VALUES = [0.2, 0.6, 1.0]


def test_the_chapters_best_response_is_the_packages():
    worker = cl.WorkerType([0.02, 0.20], [[0.8, 0.2], [0.2, 0.8]])
    cells = cells_with("01-static-model", "def payoffs(", "def best_response(")
    chapter = run_code(cells, np=np, costs=worker.costs, production=worker.production)
    contracts = cl.Mesh(0.02, outcomes=2).payments
    chosen = [chapter.best_response(x) for x in contracts]
    assert chosen == list(worker.best_response(contracts))


def test_a_cap_of_one_loses_among_monotone_contracts_even_under_fosd():
    worker = cl.WorkerType([0, 0.2], [[0.5, 0.5, 0], [0, 0.9, 0.1]])
    assert worker.fosd_violation() is None
    market = cl.FiniteMarket(VALUES, [worker])
    free = cl.optimal_contract(market, "monotone")
    capped = cl.optimal_contract(market, cl.AllContracts(outcomes=3))
    assert free.payments == pytest.approx([0, 0, 2], abs=1e-6)
    assert (free.utility, capped.utility) == pytest.approx((0.44, 0.40))


@pytest.mark.parametrize("cost", [0.05, 0.1, 0.15, 0.25])
def test_the_messy_pages_have_the_drawn_optima(cost):
    worker = cl.WorkerType([0, cost], [[0.5, 0, 0.5], [0, 0.5, 0.5]])
    assert worker.fosd_violation() is None
    market = cl.FiniteMarket(VALUES, [worker])
    for family, bill in [("any", cost), ("monotone", 2 * cost)]:
        assert cl.optimal_contract(market, family).utility == pytest.approx(max(0.8 - bill, 0.6))


def test_the_best_commission(uniform):
    k = 0.64 * 0.7**2
    share = cl.optimal_contract(uniform, "linear").payments[1]
    assert share == pytest.approx((k - 0.3) / (2 * k), abs=1e-5)
