"""What the chapter on simple contracts proves, tried in markets that it does not show."""

import numpy as np
import pytest

import contractlab as cl
from tests.book.listings import cells_with, run_code

CHAPTER = run_code(cells_with("17-simple-contracts", "def trap(", "def ladder("), np=np, cl=cl)
trap, ladder = CHAPTER.trap, CHAPTER.ladder


def unruly_market(rng, types=1):
    """Its efforts are unsorted, so FOSD need not hold."""
    workers = [
        cl.WorkerType(rng.uniform(0, 0.1, 4), rng.dirichlet(np.full(3, 0.3), 4))
        for _ in range(types)
    ]
    return cl.FiniteMarket(np.sort(rng.random(3)), workers)


@pytest.fixture(scope="module")
def markets_and_contracts():
    rng, cases = np.random.default_rng(0), []
    for market in [trap(0.01), trap(0.0001), *(unruly_market(rng) for _ in range(30))]:
        best = cl.optimal_contract(market).payments.clip(0, 1)  # on a cliff's edge
        cases.append((market, np.vstack([best, np.sort(rng.random((200, market.outcomes)))])))
    return cases


@pytest.mark.parametrize("step", [0.05, 0.01, 0.001, 0.0001])
def test_blending_and_rounding_down_loses_at_most_two_root_step(markets_and_contracts, step):
    share = np.sqrt(step)
    for market, contracts in markets_and_contracts:
        blended = contracts + share * (market.values - contracts)
        rounded = step * np.floor(blended / step)
        assert cl.Mesh(step, market.outcomes).includes(rounded).all()
        before = market.utility(contracts)
        assert (before - market.utility(rounded) <= share * before + step / share).all()


def test_rounding_down_alone_breaks_that_bound(markets_and_contracts):
    market, contracts = markets_and_contracts[1]
    rounded = 0.0001 * np.floor(contracts / 0.0001)
    assert (market.utility(contracts) - market.utility(rounded)).max() > 2 * np.sqrt(0.0001)


@pytest.mark.parametrize("parts", [10, 100])
def test_the_thinned_mesh_loses_at_most_three_root_step(markets_and_contracts, parts):
    step = 1 / parts**2
    for market, contracts in markets_and_contracts:
        for x in contracts[:20]:
            gaps = market.values - x
            j = np.abs(gaps).argmax()
            steps = np.zeros_like(x)
            if abs(gaps[j]) >= 2 / parts:
                landing = np.ceil(x[j] * parts) + 1 if gaps[j] > 0 else np.floor(x[j] * parts) - 1
                share = (landing / parts - x[j]) / gaps[j]
                steps = np.floor((x + share * gaps) / step + 1e-9)
            assert steps[j] % parts == 0 and cl.Mesh(step, market.outcomes).includes(step * steps)
            assert market.utility(x) - market.utility(step * steps) <= 3 / parts


@pytest.mark.parametrize("parts", [2, 4, 5, 8, 10, 16, 20])
def test_no_contract_of_the_mesh_escapes_the_trap(parts):
    step = 1 / parts**2
    market, flat = trap(step), np.full(2, 1 / parts - step / 10)
    market.check_fosd()
    assert cl.optimal_contract(market, "any").utility == pytest.approx(market.utility(flat))
    loss = market.utility(flat) - market.utility(cl.Mesh(step).payments).max()
    # The hair makes up a tenth of the step that the beginner is short.
    assert 0.9 * (np.sqrt(step) / 4 - step / 2) <= loss <= 2 * np.sqrt(step)


def test_the_staircase_never_falls_and_its_area_is_the_highest_surplus():
    rng, shares = np.random.default_rng(1), np.linspace(0, 1, 2001)
    for _ in range(20):
        market = unruly_market(rng, types=3)
        staircase = market.value(np.outer(shares, market.values))
        assert np.diff(staircase).min() >= -1e-12
        surplus = np.mean([worker.payoffs(market.values).max() for worker in market.types])
        assert staircase[:-1].mean() - 1e-12 <= surplus <= staircase[1:].mean() + 1e-12


def test_a_linear_contract_keeps_within_both_limits():
    rng = np.random.default_rng(2)
    for market in [ladder(4, 0.1), ladder(6, 0.8), *(unruly_market(rng) for _ in range(15))]:
        linear, best = (cl.optimal_contract(market, kind).utility for kind in ("linear", "any"))
        assert best <= market.types[0].efforts * linear + 1e-9
        assert best - linear <= linear * np.log(1 / linear) + 1e-9 <= 1 / np.e


@pytest.mark.parametrize("rungs, ratio", [(1, 0.5), (2, 0.01), (4, 0.1), (6, 0.4), (9, 0.9)])
def test_a_ladder_matches_its_closed_form(rungs, ratio):
    market, lowest = ladder(rungs, ratio), ratio ** (rungs - 1)
    market.check_fosd()
    assert cl.optimal_contract(market, "linear").utility == pytest.approx(lowest)
    surplus = lowest * (1 + (rungs - 1) * (1 - ratio))
    assert cl.optimal_contract(market, "monotone").utility == pytest.approx(surplus)
