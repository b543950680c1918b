"""From counts of cells to exponents and regret bounds (Section 4)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, Ints
from contractlab._libraries import needed
from contractlab.model.markets import Market
from contractlab.simulation.estimates import Estimate, student_interval
from contractlab.space.candidates import Candidates
from contractlab.theory.counting import narrow_cover, wide_cells

# At coarser scales the few large cells outnumber the rest, and flatten the slope.
_SCALES = tuple(2.0**-j for j in range(8, 15))


@dataclass(frozen=True, eq=False)
class Dimension:
    """Counts of cells at several scales, and how fast they grow.

    Attributes:
        scales: The values of ε.
        counts: The count at each.
        slope: The least-squares slope of log count against log 1/ε. The counts are exact, so
            its interval shows only how far they stray from a line.
    """

    scales: Floats
    counts: Ints
    slope: Estimate

    def for_multiplier(self, alpha: float) -> float:
        """The least d with count ≤ α ε^(−d) at these scales: the paper's definition."""
        ratios = self.counts / check.positive("alpha", alpha)
        return max(0.0, float((np.log(ratios) / -np.log(self.scales)).max()))


def _scales(scales: ArrayLike) -> Floats:
    array = check.finite_array("scales", scales, ndim=1)
    if len(set(array)) < 3 or array.min() <= 0 or array.max() >= 1:
        raise ValueError(
            f"scales needs three or more different numbers in (0, 1); got {check.brief(array)}"
        )
    return array


def _fit(scales: Floats, counts: list[int]) -> Dimension:
    if 0 in counts:
        raise ValueError(
            f"no cell is wide at the scale {scales[counts.index(0)]:g}; use smaller ones"
        )
    line = needed("scipy.stats", "Fitting a dimension").linregress(-np.log(scales), np.log(counts))
    error = float(np.nan_to_num(line.stderr))  # equal counts give NaN
    return Dimension(scales, np.array(counts), student_interval(line.slope, error, len(counts) - 2))


def width_dimension(
    market: Market, candidates: Candidates, scales: ArrayLike = _SCALES, slack: float = 1.0
) -> Dimension:
    """Estimate the width dimension from N_{εβ}(X_ε), at ε = 2^−8, ..., 2^−14 by default.

    `slack` is β, the constant that the paper calls β₀ and leaves open. On a mesh the counts stop
    growing once ε is below the step, so keep the scales above it.

    >>> from scipy import stats
    >>> from contractlab import AllContracts, PricingMarket
    >>> round(width_dimension(PricingMarket(stats.uniform()), AllContracts(1)).slope.mean, 1)
    0.5
    """
    chosen, slack = _scales(scales), check.positive("slack", slack)
    return _fit(chosen, [len(wide_cells(market, candidates, slack * e, e)) for e in chosen])


def zooming_dimension(
    market: Market, candidates: Candidates, scales: ArrayLike = _SCALES[:3]
) -> Dimension:
    """Estimate the zooming dimension from N*_{ε/8}(X_ε), at ε = 2^−8, 2^−9, 2^−10 by default.

    The factor 8 makes these counts large: with two outcomes, expect some seconds a scale.
    """
    chosen = _scales(scales)
    return _fit(chosen, [len(narrow_cover(market, candidates, e / 8, e)) for e in chosen])


@dataclass(frozen=True, eq=False)
class RegretBound:
    """The right-hand side of Theorem 4.1, with the scales above 1 that its proof needs.

    Attributes:
        total: Its least value.
        delta: The δ that gives it.
        deltas: The values of δ that were tried: 1, 1/2, 1/4, ...
        totals: The bound at each.
    """

    total: float
    delta: float
    deltas: Floats
    totals: Floats


def regret_bound(
    market: Market, candidates: Candidates, horizon: int, slack: float = 1.0, constant: float = 1.0
) -> RegretBound:
    """δT + c ln T × Σ N_{εβ}(X_ε)/ε over the powers of two ε above δ, at the best δ.

    With m outcomes a badness can be as large as m + 1, so the sum starts at the first power of two
    that is at least m + 1. The paper starts it at 1, which leaves out the worst cells.

    The paper leaves `slack` (β) and `constant` (c) open, so this shows the bound's shape and is no
    guarantee. The sum changes only at powers of two, so the best δ is one of them.
    """
    log_horizon = math.log(check.whole("horizon", horizon, low=2))
    slack, constant = check.positive("slack", slack), check.positive("constant", constant)

    def term(scale: float) -> float:
        count = len(wide_cells(market, candidates, slack * scale, scale))
        return constant * log_horizon * count / scale

    # Every market needs the scale 2. Counting it first also checks the market and the candidates.
    exploration = term(2.0)
    exploration += sum(term(2.0**j) for j in range(2, market.outcomes.bit_length() + 1))
    deltas, totals = [1.0], [horizon + exploration]
    # The sum only grows, so no smaller δ can win once it alone exceeds the best total.
    while exploration < min(totals) and deltas[-1] * horizon > 1:
        scale = deltas[-1]
        exploration += term(scale)
        deltas.append(scale / 2)
        totals.append(horizon * scale / 2 + exploration)
    best = int(np.argmin(totals))
    return RegretBound(totals[best], deltas[best], np.array(deltas), np.array(totals))


def growth_exponent(horizons: ArrayLike, regrets: ArrayLike) -> Estimate:
    """The slope of log mean regret against log T, with a 95% jackknife interval over the runs.

    Args:
        horizons: The values of T.
        regrets: One row a run and one column a horizon, like ``result.total_regret``.

    >>> print(growth_exponent([100, 10_000], [[10, 100], [20, 200]]))
    0.500 [0.500, 0.500]
    """
    rounds = check.finite_array("horizons", horizons, ndim=1)
    table = check.finite_array("regrets", regrets, ndim=2)
    if len(set(rounds)) < 2 or rounds.min() <= 0:
        raise ValueError(f"horizons needs two or more positive numbers; got {check.brief(rounds)}")
    if (runs := len(table)) < 2 or table.shape[1] != len(rounds):
        raise ValueError(
            f"regrets needs two or more rows of {len(rounds)} numbers; got shape {table.shape}"
        )
    means = np.vstack([table.mean(axis=0), (table.sum(axis=0) - table) / (runs - 1)])
    if means.min() <= 0:
        raise ValueError(f"regrets must be positive on average; got a mean of {means.min():g}")
    slope, *leaving_one_out = np.polyfit(np.log(rounds), np.log(means).T, 1)[0]
    return student_interval(slope, math.sqrt((runs - 1) * np.var(leaving_one_out)), runs - 1)
