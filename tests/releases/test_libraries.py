"""The package imports a library only when it needs it, and then says which."""

import copy
import pickle
import re

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from tests.releases.numpy_alone import LIBRARIES
from tests.releases.processes import in_new_python, with_numpy_alone

needs_normal = pytest.mark.skipif(not hasattr(stats, "Normal"), reason="this SciPy has no Normal")


def test_importing_the_package_loads_no_library_but_numpy():
    loaded = in_new_python("import sys, contractlab; print(*sys.modules)").split()
    assert "numpy" in loaded
    assert not set(loaded) & set(LIBRARIES)


def test_the_hidden_libraries_cannot_be_imported():
    printed = with_numpy_alone(f"""
        for library in {LIBRARIES}:
            try:
                __import__(library)
            except ModuleNotFoundError as error:
                print(error.name)
    """)
    assert tuple(printed.split()) == LIBRARIES


@pytest.mark.parametrize(
    ("statement", "library"),
    [
        ("cl.optimal_contract(market)", "scipy"),
        ("cl.cheapest_contract(market.types[0], 2)", "scipy"),
        ("cl.theory.kinked_high_low(0.1)", "scipy"),
        ("cl.simulate(learner, market, 10, 2, n_jobs=2)", "joblib"),
        ("cl.paper.sweep([0.5], rounds=10, runs=2, n_jobs=2)", "joblib"),
        ("cl.simulate(learner, market, 10, 2, engine='compiled')", "numba"),
        ("from contractlab import display; display.panels()", "matplotlib|ipywidgets|IPython"),
    ],
)
def test_what_needs_a_missing_library_names_it(statement, library):
    message = with_numpy_alone(f"""
        import contractlab as cl
        from tests.releases.cases import proofreaders
        market = proofreaders()
        learner = cl.UCB1(market.values, cl.Mesh(0.5))
        try:
            {statement}
        except (ImportError, ValueError) as error:
            print(error)
    """)
    assert re.search(rf"\b({library})\b", message, re.IGNORECASE)


def listed(costs, chances):
    return stats.rv_discrete(values=(costs, chances))


def histogram():
    return stats.rv_histogram(([0.5, 4, 1], [0, 0.6, 0.7, 1]), density=True)


def piecewise():
    return cl.piecewise_uniform([0, 0.6, 0.7, 1], [0.5, 4, 1])


COSTS = {
    "one_cost": (lambda: cl.one_cost(0.3), listed([0.3], [1.0])),
    "few_costs": (lambda: cl.few_costs([0.6, 0.2], [0.75, 0.25]), listed([0.2, 0.6], [0.25, 0.75])),
    "piecewise_uniform": (piecewise, histogram()),
    "a market's number": (lambda: cl.PricingMarket(0.3).cost, listed([0.3], [1.0])),
    "a market's list": (lambda: cl.HighLowMarket([0.6, 0.2]).cost, listed([0.2, 0.6], [0.5, 0.5])),
    "a market's pieces": (lambda: cl.PricingMarket(piecewise()).cost, histogram()),
    "the paper's uniform": (lambda: cl.paper.STATED.market("uniform").cost, stats.uniform()),
    "a pickled market's list": (
        lambda: pickle.loads(pickle.dumps(cl.PricingMarket([0.6, 0.2]))).cost,
        listed([0.2, 0.6], [0.5, 0.5]),
    ),
}


@pytest.mark.parametrize(("make", "expected"), COSTS.values(), ids=COSTS)
def test_with_scipy_a_cost_is_scipys_own_object(make, expected):
    cost, points = make(), [0.1, 0.3, 0.65, 0.9]
    assert isinstance(cost, type(expected))
    for use in (
        lambda each: each.rvs(size=20, random_state=0),
        lambda each: [each.mean(), each.var(), *each.support()],
        lambda each: [each.cdf(points), each.sf(points), each.ppf(points)],
    ):
        np.testing.assert_array_equal(use(cost), use(expected))


@pytest.mark.parametrize("make", [stats.uniform, piecewise, lambda: cl.few_costs([0.2, 0.6])])
def test_a_market_keeps_the_distribution_that_it_is_given(make):
    cost, market = make(), cl.PricingMarket(0.9)
    assert cl.HighLowMarket(cost).cost is cost
    market.cost = cost
    assert market.cost is cost
    assert market.utility([0.5]) == 0.5 * cost.cdf(0.5)


def test_a_market_gives_the_same_cost_each_time():
    market = cl.PricingMarket([0.2, 0.6])
    assert market.cost is market.cost


@needs_normal
@pytest.mark.parametrize("copied", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_normal_cost_survives_copying(copied):
    market = copied(cl.PricingMarket(stats.Normal(mu=0.3, sigma=0.03)))
    assert market.utility([0.3]) == pytest.approx(0.35)


@needs_normal
def test_a_normal_cost_survives_in_a_process_that_only_unpickled_it():
    saved = pickle.dumps(cl.PricingMarket(stats.Normal(mu=0.3, sigma=0.03)))
    printed = in_new_python(f"""
        import copy, pickle
        market = pickle.loads({saved!r})
        print(pickle.loads(pickle.dumps(copy.deepcopy(market))).utility([0.3]))
    """)
    assert float(printed) == pytest.approx(0.35)


@needs_normal
def test_a_normal_cost_survives_two_processes():
    printed = in_new_python("""
        from scipy import stats
        import contractlab as cl
        market = cl.PricingMarket(stats.Normal(mu=0.3, sigma=0.03))
        learner = cl.UCB1([1.0], cl.ContractList([[0.3]]))
        print(*cl.simulate(learner, market, 10, 2, n_jobs=2, engine="readable").average_utility)
    """)
    assert [float(each) for each in printed.split()] == pytest.approx([0.35, 0.35])


@needs_normal
def test_importing_the_package_does_not_change_how_scipy_pickles():
    printed = in_new_python("""
        import pickle
        from scipy import stats
        normal = stats.Normal(mu=0.3, sigma=0.03)
        before = pickle.dumps(normal)
        import contractlab
        print(pickle.dumps(normal) == before)
    """)
    assert printed.strip() == "True"
