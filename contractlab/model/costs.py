"""Distributions of workers' costs.

They are SciPy's. Where SciPy is missing, two small classes stand in, with the same `cdf`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab._checks import SUM_TOLERANCE, Floats, brief, non_negative_array, number, shares
from contractlab._libraries import optional


def one_cost(cost: float) -> Any:
    """Every worker has this cost. A market also takes the bare number.

    >>> one_cost(0.3).cdf([0.2, 0.3])
    array([0., 1.])
    """
    return few_costs([number("cost", cost)])


def few_costs(costs: ArrayLike, weights: ArrayLike | None = None) -> Any:
    """A worker has one of these costs. A market also takes the bare list, with equal weights.

    >>> few_costs([0.2, 0.6], weights=[0.25, 0.75]).cdf([0.1, 0.2, 0.6])
    array([0.  , 0.25, 1.  ])
    """
    listed = non_negative_array("costs", costs, ndim=1)
    distinct, position = np.unique(listed, return_inverse=True)
    merged: Any = np.bincount(position, shares(weights, len(listed), "costs"))
    stats = optional("scipy.stats")
    return stats.rv_discrete(values=(distinct, merged)) if stats else ListedCosts(distinct, merged)


def piecewise_uniform(edges: ArrayLike, densities: ArrayLike) -> Any:
    """Costs with a constant density between each two neighbouring edges (Section 8).

    >>> piecewise_uniform([0, 0.6, 0.7, 1], densities=[0.5, 4, 1]).cdf([0.6, 0.7])
    array([0.3, 0.7])
    """
    cuts = non_negative_array("edges", edges, ndim=1)
    heights = non_negative_array("densities", densities, ndim=1)
    if len(cuts) != len(heights) + 1:
        raise ValueError(
            f"edges needs one more entry than densities; got {len(cuts)} and {len(heights)}"
        )
    if (np.diff(cuts) <= 0).any():
        raise ValueError(f"edges must be in strictly increasing order; got {brief(cuts)}")
    total = heights @ np.diff(cuts)
    if abs(total - 1) > SUM_TOLERANCE:
        raise ValueError(f"densities times widths must sum to 1; they sum to {total:.12g}")
    if stats := optional("scipy.stats"):
        return stats.rv_histogram((heights, cuts), density=True)
    return PiecewiseUniform(cuts, heights)


def uniform_costs() -> Any:
    """Costs that are uniform between 0 and 1."""
    stats = optional("scipy.stats")
    return stats.uniform() if stats else piecewise_uniform([0, 1], [1])


class _StandIn:
    def __getattr__(self, name: str) -> Any:
        raise AttributeError(
            f"without the library scipy these costs have only a cdf, and no {name}. "
            f"Install it with: pip install scipy"
        )


@dataclass(frozen=True, eq=False)
class ListedCosts(_StandIn):
    """The sorted costs `xk` and their chances `pk`, under SciPy's names."""

    xk: Floats
    pk: Floats

    def cdf(self, amount: ArrayLike) -> Any:
        return listed_cdf(self.xk, self.pk, amount)


def listed_cdf(costs: Floats, chances: Floats, amount: Any) -> Any:
    totals = np.concatenate([[0.0], np.minimum(np.cumsum(chances[:-1]), 1), [1.0]])
    return totals[np.searchsorted(costs, amount, side="right")]


@dataclass(frozen=True, eq=False)
class PiecewiseUniform(_StandIn):
    """It does SciPy's arithmetic in SciPy's order, so that seeded results are the same."""

    edges: Floats
    densities: Floats

    def cdf(self, amount: Any) -> Any:
        widths = np.diff(self.edges)
        totals = np.cumsum(self.densities / np.sum(self.densities * widths) * widths)
        inside = np.interp(amount, self.edges, np.append(0.0, totals))
        return np.where(np.asarray(amount) < self.edges[-1], inside, 1.0)[()]
