"""Badness, and the near-optimal candidates X_ε (Section 4)."""

import math
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab.model.contracts import ROUNDING
from contractlab.model.markets import FiniteMarket, HighLowMarket, Market, PricingMarket
from contractlab.solve.optimal import optimal_contract
from contractlab.space.candidates import Candidates, check_candidates
from contractlab.space.cells import Cell

_HALVINGS = 40
_BOXES_KEPT = 256


def badness(market: Market, candidates: Candidates, payments: ArrayLike) -> Any:
    """Δ(x) = OPT(X_cand) − U(x). It is negative for a contract that beats every candidate.

    >>> from contractlab import Mesh, PricingMarket
    >>> badness(PricingMarket(0.5), Mesh(0.25, outcomes=1), [0.75])
    0.25
    """
    check_candidates(candidates)
    return optimal_contract(market, candidates).utility - market.utility(payments)


def near_optimal(market: Market, candidates: Candidates, max_badness: float) -> Floats:
    """X_ε: the payments of the candidates whose badness is at most ε, from a listable set.

    >>> from contractlab import Mesh, PricingMarket
    >>> near_optimal(PricingMarket(0.5), Mesh(0.25, outcomes=1), 0.25).tolist()
    [[0.5], [0.75]]
    """
    check_candidates(candidates)
    listed = candidates.payments
    return listed[badness(market, candidates, listed) <= _allowance(max_badness)]


def _allowance(max_badness: float) -> float:
    unlimited = isinstance(max_badness, float) and max_badness == math.inf
    return math.inf if unlimited else check.number("max_badness", max_badness) + ROUNDING


def tails_rise(market: Market) -> bool:
    """Whether Claim 3.2 is known to hold: no tail falls when an increment rises."""
    if isinstance(market, FiniteMarket):
        return not any(worker.fosd_violation() for worker in market.types)
    return isinstance(market, HighLowMarket | PricingMarket)


def round_up(increments: Floats, step: float) -> Floats:
    """To the mesh of this step; a step of 0 stands for all contracts."""
    return step * np.ceil(increments / step - 1e-6) if step else increments


def halve(lows: Floats, sides: Floats) -> tuple[Floats, Floats]:
    """The quadrants of many boxes of one size, as minimal corners and sides."""
    offsets = np.array(list(product((0, 0.5), repeat=len(sides))))
    return (lows[:, None] + offsets * sides).reshape(-1, len(sides)), sides / 2


class NearOptimalSet:
    """Tells which cells hold a member of X_ε, even when the candidates cannot be listed."""

    def __init__(self, market: Market, candidates: Candidates, max_badness: float) -> None:
        check_candidates(candidates)
        self.market, self.candidates = market, candidates
        best = optimal_contract(market, candidates)
        self.bar = best.utility - _allowance(max_badness)
        if candidates.listable:
            known = candidates.payments[market.utility(candidates.payments) >= self.bar]
        elif tails_rise(market):
            known = best.payments[None]
        else:
            raise ValueError(
                f"{candidates} cannot be listed, and searching it needs a market known to satisfy "
                f"FOSD; use a Mesh of at most a million contracts"
            )
        self.known_increments = np.diff(known, prepend=0.0)

    def members_in(self, cell: Cell, known: Floats) -> Floats:
        """Increments of members in the cell: those of `known`, else one found, else none."""
        inside = known[cell.contains(known)]
        return inside if len(inside) or self.candidates.listable else self._search(cell)

    def _search(self, cell: Cell) -> Floats:
        """Branch and bound: halve the boxes that could still reach the bar, best corners first."""
        step = self.candidates.step
        gains = np.diff(self.market.values, prepend=0.0)
        lows, sides = cell.low[None], cell.high - cell.low
        for _ in range(_HALVINGS):
            points = round_up(lows, step)
            lowest, highest = self.market.tails(np.cumsum([points, lows + sides], axis=-1))
            # U = Σ (gain − increment) × tail, and each tail lies between its values at the corners.
            margins = gains - points
            utility = (margins * lowest).sum(axis=1)
            ceiling = np.maximum(margins * lowest, margins * highest).sum(axis=1)
            allowed = self.candidates.includes(points.cumsum(axis=1)) & cell.contains(points)
            if (found := allowed & (utility >= self.bar)).any():
                return points[found][:1]
            alive = np.flatnonzero(allowed & (ceiling >= self.bar))
            if not alive.size or sides.max() < step / 2:
                break
            alive = alive[np.argsort(-(utility + ceiling)[alive], kind="stable")[:_BOXES_KEPT]]
            lows, sides = halve(lows[alive], sides)
        return lows[:0]
