"""The numbers and claims in Assignment 4's text, model answers and rubrics."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

import contractlab as cl
from tests.course.classroom import reference_names

V, JUMP = 0.7, 0.3375
EPSILONS = 0.16 / 4.0 ** np.arange(5) + 1e-9  # with the notebook's HAIR


@pytest.fixture(scope="module")
def hw():
    return reference_names("hw4", upto="hw4-exponents")


@pytest.fixture(scope="module")
def cells(hw):
    return cache(lambda name, K, eps: hw["wide_cells"](hw[name], V, K, eps, eps))


def counts(cells, name, K, epsilons=EPSILONS):
    return np.array([len(cells(name, K, eps)) for eps in epsilons])


def slopes(cells, name, K, epsilons=EPSILONS):
    return np.diff(np.log(counts(cells, name, K, epsilons))) / np.log(4)


def virtual_width(S, depth, row):
    """Straight from the definition, for a cell on the left edge. Base pay drops out."""
    side = 2.0**-depth
    low, high = row * side, (row + 1) * side
    return (V * S(high) - low * S(low)) - (V * S(low) - (side + high * S(high)))


def test_the_three_curves_are_what_their_descriptions_say(hw):
    p = np.linspace(0, 1, 801)
    for name, cost in [("hill", stats.uniform()), ("cliff", 0.27)]:
        assert hw[name](p) == pytest.approx(cl.HighLowMarket(cost, 0.8, (0, V)).high_probability(p))
    gain = hw["plateau"](p) * (V - p)
    assert gain[p <= 0.45] == pytest.approx(0.2) and (gain[p > 0.451] < 0.2).all()


def test_the_worked_examples_and_hints(hw):
    column = cl.Cell([0.25, 0], [0.5, 0.25])
    assert [i for i in range(11) if column.contains([i / 10, 0])] == [3, 4]
    assert len(cl.Mesh(1 / 1000)) == pytest.approx(500_000, rel=0.01)
    widths = [virtual_width(hw["hill"], *place) for place in [(0, 0), (1, 0), (1, 1)]]
    assert widths == pytest.approx([2.088, 0.884, 1.204])
    market = cl.HighLowMarket(0.27, 0.8, (0, V))
    best, on_mesh = (cl.optimal_contract(market, among) for among in ("monotone", cl.Mesh(0.1)))
    assert (best.payments[1], on_mesh.payments[1]) == pytest.approx((JUMP, 0.4))
    assert best.utility - on_mesh.utility == pytest.approx(0.05)


@pytest.mark.parametrize("d", [0, 0.5, 1, 2])
def test_the_multiplier_enters_the_envelope_as_task_6_says(hw, d):
    def least(alpha, T):
        return optimize.minimize_scalar(
            lambda x: alpha * np.exp(-x * (d + 1)) + np.exp(x) * T, bounds=(-20, 0)
        ).fun

    assert least(1000, 1e8) / least(1, 1e8) == pytest.approx(1000 ** (1 / (d + 2)))
    epsilons = np.array([1 / 4, 1 / 8])
    _, (exponent,) = hw["local_exponents"](epsilons, epsilons**-d)
    assert least(1, 1e9) / least(1, 1e8) == pytest.approx(10**exponent)


def test_the_two_markets_of_task_6_differ_only_in_the_multiplier(hw):
    epsilons = 1 / np.array([4, 8, 16])
    for alpha, found in [(1, [4, 8, 16]), (1000, [4000, 8000, 16000])]:
        dimensions, exponents = hw["local_exponents"](epsilons, np.array(found))
        assert (*dimensions, *exponents) == pytest.approx((1, 1, 2 / 3, 2 / 3))
        assert found * epsilons == pytest.approx(alpha)


def test_rounding_cannot_move_the_counts(cells):
    for name, K in [("hill", 960), ("plateau", 960), ("cliff", 960), ("cliff", 240)]:
        below, above = (counts(cells, name, K, EPSILONS + nudge) for nudge in (-1e-12, 1e-12))
        assert below.tolist() == above.tolist()


def test_7a_the_dimensions_are_near_a_half_and_one(cells):
    assert slopes(cells, "hill", 960)[:3] == pytest.approx(0.5, abs=0.15)
    assert slopes(cells, "plateau", 960)[:2] == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("eps", EPSILONS[1:4])
def test_7a_the_shapes_of_the_near_optimal_sets_and_the_sizes_of_their_cells(hw, cells, eps):
    hill, plateau = (hw["near_optimal"](hw[name], V, 960, eps) for name in ("hill", "plateau"))
    assert np.ptp(hill, axis=0) / 960 == pytest.approx([eps, 2.5 * eps**0.5], abs=2 / 960)
    assert np.ptp(plateau, axis=0) / 960 == pytest.approx([eps, 0.45 + eps / 0.8], abs=1 / 960)
    for name in ("hill", "plateau"):
        found = cells(name, 960, eps)
        assert all(1 < virtual_width(hw[name], d, row) * 2**d < 6 for d, _, row in found)
        assert eps / 6 < 2.0 ** -max(found)[0] < eps


def test_7b_the_plateau_is_lipschitz_but_its_gain_does_not_bend(hw):
    p, step = np.linspace(0, 1, 1001, retstep=True)
    S = hw["plateau"](p)
    assert 0 <= np.diff(S).min() <= np.diff(S).max() <= 3.2 * step
    assert np.diff((S * (V - p))[p < 0.45], 2) == pytest.approx(0, abs=1e-12)


def test_7c_the_drop_comes_from_the_mesh_and_reaches_the_plateau_first(hw, cells):
    hill, plateau = slopes(cells, "hill", 960), slopes(cells, "plateau", 960)
    assert hill[3] < 0 and plateau[3] < 0
    assert plateau[2] < 0.6 * plateau[1] and hill[2] == pytest.approx(hill[1], abs=0.05)
    assert max(virtual_width(hw["plateau"], 9, row) * 2**9 for row in range(231)) > 5
    assert slopes(cells, "hill", 3840, EPSILONS[2:]) == pytest.approx(0.5, abs=0.05)
    assert slopes(cells, "plateau", 3840, EPSILONS[2:4]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("eps", EPSILONS[:2])
def test_8ab_each_level_has_a_row_of_cells_on_the_jump_that_stay_wide(hw, cells, eps):
    small = [cell for cell in cells("cliff", 960, eps) if 2.0 ** -cell[0] < eps / 2]
    assert all(row < JUMP * 2**depth < row + 1 for depth, _, row in small)
    assert all(virtual_width(hw["cliff"], depth, row) > 0.83 for depth, _, row in small)
    levels = Counter(depth for depth, _, _ in small)
    assert all(count == np.ceil(eps * 2**depth) for depth, count in levels.items())
    assert 1 < 960 / 2 ** max(levels) < 2


def test_8bc_the_cliffs_count_grows_with_the_mesh_although_its_slopes_are_negative(cells):
    assert pytest.approx((81, 324)) == (JUMP * 240, JUMP * 960)
    coarse, fine = counts(cells, "cliff", 240), counts(cells, "cliff", 960)
    assert round(fine[0] / coarse[0], 1) == 3.4 and (fine > coarse).all()
    assert (np.diff(fine) < 0).all() and (np.diff(coarse) <= 0).all()
    assert set(cells("cliff", 240, 0.16)) < set(cells("cliff", 960, 0.16))
    for K, eps in [(960, 0.16), (1920, 0.16), (3840, 0.04)]:
        assert len(cells("cliff", K, eps)) / (eps * K) == pytest.approx(1.1, abs=0.1)


def test_8b_with_all_contracts_the_cell_on_the_jump_is_wide_at_every_depth():
    market = cl.HighLowMarket(0.27, 0.8, (0, V))
    for side in 2.0 ** -np.arange(1, 30):
        low = np.array([0, JUMP // side * side])
        assert cl.virtual_width(market, cl.Cell(low, low + side)) > 0.83
