"""The best contract for a market that is known."""

import warnings
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, Ints
from contractlab.model.contracts import ROUNDING
from contractlab.model.markets import (
    FiniteMarket,
    HighLowMarket,
    Market,
    PricingMarket,
    check_market,
)
from contractlab.model.supply import atoms
from contractlab.solve.incentives import Family, best_for_known_types, solvable
from contractlab.solve.search import highest_point
from contractlab.space.candidates import ContractList

_FINEST = 2**42
_ATOMS_AT_ONCE = 100_000


@runtime_checkable
class CandidateSet(Protocol):
    """What this module needs to know of the candidate sets in `contractlab.space`."""

    outcomes: int
    minimum_wage: float
    listable: bool

    def includes(self, payments: ArrayLike) -> Any: ...


@dataclass(frozen=True, eq=False)
class Optimum:
    """A best contract's `payments` and its `utility`, OPT."""

    payments: Floats
    utility: float


def optimal_contract(market: Market, among: str | CandidateSet = "monotone") -> Optimum:
    """The contract with the highest expected utility for the requester.

    A finite market is solved by linear programs, the high-low and pricing markets by a
    search along one line, and a candidate set by trying every member. Three cases rest on a
    coarse-to-fine search that can miss a very narrow peak: a mesh too large to list; all contracts,
    if there are too many types for the linear programs; and a custom market, for which payments
    (increments, if monotone) up to the top value are tried.

    Where the best contract would need a tie to go the other way, the result lies just beside it.

    Args:
        market: Any market.
        among: ``"any"`` non-negative payments, ``"monotone"`` ones, ``"linear"`` ones
            (a fixed share of the value), or a candidate set. A mesh and ``AllContracts`` pay
            at most 1. If the values are higher and that cap costs you something, it warns.

    >>> from scipy import stats
    >>> best = optimal_contract(HighLowMarket(stats.uniform(), theta=0.8, values=(0.3, 1)))
    >>> best.payments, round(best.utility, 6)
    (array([0.  , 0.35]), 0.3784)
    """
    check_market(market)
    if isinstance(among, str):
        families = {
            "any": Family.free(market.outcomes),
            "monotone": Family.monotone(market.outcomes),
            "linear": Family.linear(market.values),
        }
        best = _best_in_family(market, families[check.choice("among", among, families)])
    elif isinstance(among, CandidateSet):
        check_market(market, among.outcomes, "the candidate set")
        best = _best_candidate(market, among)
        if market.values[-1] > 1 and _cap_binds(market, among, best):
            warnings.warn(
                f"{among} has a cap of 1 on what it pays, but the values reach "
                f"{market.values[-1]:g} and a contract above the cap earns more. Divide the values "
                f"and the costs by {market.values[-1]:g}, or pass 'monotone' for no cap",
                stacklevel=2,
            )
    else:
        raise TypeError(
            f"among must be 'any', 'monotone', 'linear' or a candidate set such as "
            f"Mesh or ContractList; got {check.brief(among)}"
        )
    return Optimum(check.read_only(best.copy()), market.utility(best))


def _best_candidate(market: Market, candidates: Any) -> Floats:
    if candidates.listable:
        return candidates.payments[np.argmax(market.utility(candidates.payments))]
    unrounded = best_between(market, candidates.minimum_wage, cap=1.0)
    if not (step := candidates.step):
        return unrounded

    def height(points: Ints) -> Floats:
        contracts = step * points.cumsum(axis=1)
        return np.where(candidates.includes(contracts), market.utility(contracts), -np.inf)

    hint = np.ceil(np.diff(unrounded, prepend=0) / step).astype(np.int64)
    return step * highest_point(height, round(1 / step), market.outcomes, hint).cumsum()


def _cap_binds(market: Market, candidates: Any, best: Floats) -> bool:
    """Whether a contract that pays too much to be a candidate does better. A list has no cap."""
    if isinstance(candidates, ContractList):
        return False
    top, floor = float(market.values[-1]), candidates.minimum_wage
    try:
        free = _search_family(market, Family.monotone(market.outcomes, floor, top), top - floor)
    except Exception:  # too many outcomes, or a custom market that is not defined above the cap
        return bool(best[-1] >= 1)
    bounded = getattr(candidates, "bounded", True)  # if not, the cap is on each increment
    capped = np.minimum(free, 1) if bounded else np.minimum(np.diff(free, prepend=0), 1).cumsum()
    return bool(market.utility(free) > market.utility([best, capped]).max() + 1e-9 * top)


def best_between(market: Market, floor: float, cap: float) -> Floats:
    """The best monotone contract with all its payments between these limits."""
    family = Family.monotone(market.outcomes, floor, cap)
    if isinstance(market, FiniteMarket) and not solvable(market):
        return _search_family(market, family, cap - floor)
    return _best_in_family(market, family)


def _best_in_family(market: Market, family: Family) -> Floats:
    if isinstance(market, FiniteMarket):
        return best_for_known_types(market, family)
    reach = float(market.values[-1])
    if isinstance(market, HighLowMarket) and family.basis.shape[1] == 2:
        # Base pay moves nobody's effort, so it is the least that gets the task taken.
        token = 0.0 if market.accepts_zero_surplus else 1e-9 * min(reach, 1.0)
        family = Family(np.array([[0.0], [1.0]]), max(family.floor, token), family.cap)
    elif not isinstance(market, HighLowMarket | PricingMarket) and family.cap < np.inf:
        reach = family.cap
    return _search_family(market, family, min(reach, family.cap - family.floor))


def _search_family(market: Market, family: Family, reach: float) -> Floats:
    def utility(z: Any) -> Any:
        contracts = family.contracts(z)
        return np.where(contracts[..., -1] <= family.cap, market.utility(contracts), -np.inf)

    unit: Any = reach / _FINEST
    z = unit * highest_point(lambda points: utility(unit * points), _FINEST, family.basis.shape[1])
    # The search may overlook one among many atoms in the costs.
    jumps = _jumps(market, family)
    for start in range(0, len(jumps), _ATOMS_AT_ONCE):
        some = jumps[start : start + _ATOMS_AT_ONCE, None]
        if (heights := utility(some)).max() > utility(z) + 2 * ROUNDING * reach:
            z = some[heights.argmax()]
    # Prefer 0.35 to 0.3500000041 where rounding error cannot tell them apart.
    enough = utility(z) - 2 * ROUNDING * reach
    for decimals in range(13):
        if utility(z.round(decimals)) >= enough:
            return family.contracts(z.round(decimals))
    return family.contracts(z)


def _jumps(market: Market, family: Family) -> Floats:
    """The points of a one-dimensional family at which some listed cost is first covered."""
    if not isinstance(market, HighLowMarket | PricingMarket) or not (listed := atoms(market.cost)):
        return np.empty(0)
    direction = family.basis[:, 0]
    if isinstance(market, PricingMarket):
        owed, rate = listed[0] - family.floor, direction[0]
    else:
        owed, rate = listed[0], market.theta * (direction[1] - direction[0])
        if not (market.accepts_zero_surplus or family.floor or direction[0]):
            owed = owed * (1 + 4 * ROUNDING)  # at the tie itself she would decline
    return owed[owed > 0] / rate if rate else np.empty(0)
