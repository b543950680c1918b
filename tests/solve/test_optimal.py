from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import contractlab as cl
from tests.support import fosd_markets, generators, outcome_counts


def brute_force(market, among):
    if among == "linear":
        return market.utility(np.linspace(0, 1, 5001)[:, None] * market.values).max()
    axis = np.linspace(0, 1.5, {1: 3001, 2: 151, 3: 31, 4: 13}[market.outcomes])
    grid = np.array(list(product(axis, repeat=market.outcomes)))
    return market.utility(np.sort(grid) if among == "monotone" else grid).max()


def assert_best(market, among):
    best = cl.optimal_contract(market, among)
    assert best.utility == market.utility(best.payments)
    assert best.utility >= brute_force(market, among) - 1e-6
    if among != "any":
        assert (np.diff(best.payments) >= -1e-12).all()
    if among == "linear":
        share = best.payments[-1] / market.values[-1]
        np.testing.assert_allclose(best.payments, share * market.values, atol=1e-12)


families = st.sampled_from(["any", "monotone", "linear"])


@given(fosd_markets(), families)
def test_no_grid_contract_beats_the_optimum(market, among):
    assert_best(market, among)


@given(generators, outcome_counts, families)
def test_nor_without_fosd_where_ties_abound(rng, outcomes, among):
    def worker():
        rows = rng.multinomial(4, np.full(outcomes, 1 / outcomes), size=3) / 4
        return cl.WorkerType(rng.integers(0, 4, 3) / 10, rows)

    values = np.sort(rng.integers(1, 11, outcomes)) / 10
    assert_best(cl.FiniteMarket(values, [worker(), worker()]), among)


@settings(max_examples=25)
@given(generators, families, st.booleans(), st.booleans())
def test_nor_in_high_low_and_pricing_markets(rng, among, atoms, accepts):
    cost = rng.uniform(0, 0.6, 3) if atoms else stats.beta(*rng.uniform(0.5, 4, 2))
    values = np.sort(rng.random(2))
    assert_best(cl.HighLowMarket(cost, rng.random(), values, accepts_zero_surplus=accepts), among)
    assert_best(cl.PricingMarket(cost, values[1]), among)


def test_the_uniform_optimum(uniform):
    for among in ("any", "monotone", cl.AllContracts(2), cl.Mesh(1e-6)):
        best = cl.optimal_contract(uniform, among)
        assert best.payments == pytest.approx([0, 0.35], abs=1e-9)
        assert best.utility == pytest.approx(0.3784, abs=1e-12)


@pytest.mark.parametrize(
    ("step", "utility"), [(0.08, 0.377824), (0.25, 0.372), (0.3, 0.3768), (0.35, 0.3784)]
)
def test_the_uniform_optimum_on_meshes(uniform, step, utility):
    assert cl.optimal_contract(uniform, cl.Mesh(step)).utility == pytest.approx(utility, abs=1e-12)


def test_a_minimum_wage_comes_straight_off_the_optimum(uniform):
    for among in (cl.AllContracts(2, minimum_wage=0.1), cl.Mesh(1e-6, minimum_wage=0.1)):
        assert cl.optimal_contract(uniform, among).payments == pytest.approx([0.1, 0.45])


@pytest.mark.parametrize("scale", [1e-6, 1, 100, 1e6])
def test_appendix_a_monotone_contracts_lose(appendix_a, scale):
    worker = cl.WorkerType(appendix_a.types[0].costs * scale, appendix_a.types[0].production)
    market = cl.FiniteMarket(appendix_a.values * scale, [worker])
    best = cl.optimal_contract(market, "any")
    assert best.payments / scale == pytest.approx([0, 0.2, 0])
    assert best.utility / scale == pytest.approx(0.7)
    assert cl.optimal_contract(market, "monotone").utility / scale == pytest.approx(0.6)


def test_cheapest_contracts_match_the_code_of_saig_et_al():
    binomials = stats.binom.pmf(range(4), 3, [[0.5], [0.8]])
    found = cl.cheapest_contract(cl.WorkerType([0, 1], binomials), effort=2)
    assert found == pytest.approx([0, 0, 0, 2.583979], abs=1e-6)
    rows = [[1 - success, success] for success in (0.335, 0.36, 0.53)]
    found = cl.cheapest_contract(cl.WorkerType([0.18165, 0.2415, 0.6405], rows), effort=3)
    assert found == pytest.approx([0, 2.353077], abs=1e-6)


def test_the_cheapest_monotone_contract(appendix_a):
    found = cl.cheapest_contract(appendix_a.types[0], effort=2, monotone=True)
    assert found == pytest.approx([0, 0.2, 0.2])


def test_a_tie_that_goes_against_the_requester_is_stepped_off():
    worker = cl.WorkerType([0.1, 0], [[0, 1], [1, 0]])  # the lazy effort wins ties
    best = cl.optimal_contract(cl.FiniteMarket([0, 1], [worker]))
    assert worker.best_response(best.payments) == 1
    assert 0.9 - 1e-6 < best.utility < 0.9
    assert worker.best_response(cl.cheapest_contract(worker, 1)) == 1


def test_an_effort_that_cannot_be_bought_is_refused():
    worker = cl.WorkerType([0, 0.4, 0.5], [[1, 0], [0.5, 0.5], [0, 1]])
    with pytest.raises(ValueError, match="effort 2 cannot be bought"):
        cl.cheapest_contract(worker, 2)


def test_piecewise_uniform_costs_can_give_two_peaks():
    cost = cl.piecewise_uniform([0, 0.6, 0.7, 1], [0.5, 4, 1])
    market = cl.HighLowMarket(cost, theta=1, values=(0, 1))
    bonus = np.linspace(0, 1, 101)
    utility = market.utility(np.column_stack([0 * bonus, bonus]))
    peaks = bonus[1:-1][(utility[1:-1] > utility[:-2]) & (utility[1:-1] > utility[2:])]
    assert peaks == pytest.approx([0.5, 0.7])
    assert cl.optimal_contract(market).payments == pytest.approx([0, 0.7])


@settings(max_examples=15)
@given(fosd_markets(st.integers(1, 3)))
def test_the_search_of_an_unlisted_mesh_comes_near_the_linear_programs(market):
    exact = cl.optimal_contract(market, cl.AllContracts(market.outcomes)).utility
    mesh = cl.Mesh(1e-7, market.outcomes)
    found = cl.optimal_contract(market, mesh)
    assert mesh.includes(found.payments)
    assert exact - 1e-5 <= found.utility <= exact + 1e-9


def test_a_custom_market_is_searched(appendix_a):
    own = cl.CustomMarket(appendix_a.values, appendix_a.outcome_probabilities, vectorized=True)
    assert cl.optimal_contract(own, "any").utility == pytest.approx(0.7, abs=1e-6)
    assert cl.optimal_contract(own, "monotone").utility == pytest.approx(0.6, abs=1e-6)


def test_with_too_many_types_to_solve_all_contracts_are_searched():
    costs = np.random.default_rng(0).uniform(0, 0.5, 30)
    types = [cl.WorkerType([0, cost], [[1, 0], [0.2, 0.8]]) for cost in costs]
    found = cl.optimal_contract(cl.FiniteMarket([0.3, 1], types), cl.AllContracts(2))
    assert found.utility == pytest.approx(cl.optimal_contract(cl.HighLowMarket(costs)).utility)


@pytest.mark.parametrize(
    "market",
    [
        cl.HighLowMarket(stats.uniform(0, 5), 0.8, (0.5, 5)),
        cl.HighLowMarket(2, 0.8, (0.5, 5)),  # under the cap it is best to pay nothing
        cl.PricingMarket(stats.uniform(0, 4), value=3),
        cl.FiniteMarket([0, 9], [cl.WorkerType([0, 3], [[1, 0], [0, 1]])]),
    ],
)
@pytest.mark.parametrize("candidates", [cl.AllContracts, lambda m: cl.Mesh(0.3, m)])
def test_a_cap_that_binds_is_named_in_a_warning(market, candidates):
    with pytest.warns(UserWarning, match="cap of 1"):
        capped = cl.optimal_contract(market, candidates(market.outcomes))
    assert capped.utility < cl.optimal_contract(market).utility


@pytest.mark.filterwarnings("error")
def test_high_values_alone_bring_no_warning():
    for market in (cl.HighLowMarket(0.4, 0.8, (0.5, 5)), cl.PricingMarket(1, value=3)):
        for candidates in (cl.AllContracts(market.outcomes), cl.Mesh(0.3, market.outcomes)):
            assert cl.optimal_contract(market, candidates).payments.max() <= 1
