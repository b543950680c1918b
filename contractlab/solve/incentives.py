"""Linear programs: the least a requester must pay for given efforts from known types."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab._libraries import needed
from contractlab.model.markets import FiniteMarket
from contractlab.model.workers import WorkerType
from contractlab.solve.search import TooManyContracts

MAX_PROFILES = 100_000
_NEVER_BINDS = 1e15
_SOLVER_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(frozen=True)
class Family:
    """The contracts `floor + basis @ z` with z ≥ 0 that pay at most `cap`."""

    basis: Floats
    floor: float = 0.0
    cap: float = math.inf

    @classmethod
    def free(cls, outcomes: int) -> "Family":
        return cls(np.eye(outcomes))

    @classmethod
    def monotone(cls, outcomes: int, floor: float = 0.0, cap: float = math.inf) -> "Family":
        return cls(np.tri(outcomes), floor, cap)

    @classmethod
    def linear(cls, values: Floats) -> "Family":
        return cls(values[:, None] / (values[-1] or 1.0))

    def contracts(self, z: Floats) -> Floats:
        return self.floor + z @ self.basis.T


class _Program:
    """The constraints under which each type picks the effort named for it."""

    def __init__(
        self, types: Sequence[WorkerType], efforts: Sequence[int], family: Family, worth: float
    ) -> None:
        self.types, self.efforts, self.family = types, efforts, family
        # The solver's tolerances are absolute, so money is measured in units of what must be
        # paid: the costs of the efforts wanted. Those of the others may be of any size.
        wanted = [worker.costs[e - 1] for worker, e in zip(types, efforts, strict=True) if e]
        others = [cost for worker in types for cost in worker.costs if cost]
        self.unit = max([family.floor, *wanted]) or min([worth or 1.0, *others])
        rows, limits, strict = [], [], []
        for worker, effort in zip(types, efforts, strict=True):
            production, costs = _with_null_effort(worker)
            for rival in range(len(costs)):
                if rival != effort:
                    temptation = production[rival] - production[effort]
                    rows.append(temptation @ family.basis)
                    limits.append(costs[rival] - costs[effort] - family.floor * temptation.sum())
                    strict.append(rival > effort)  # a tie goes to the later effort
        if family.cap < math.inf:
            rows.append(family.basis[-1])
            limits.append(family.cap - family.floor)
            strict.append(False)
        self.rows = np.array(rows)
        self.limits = np.minimum(limits, _NEVER_BINDS * self.unit) / self.unit
        self.strict = np.array(strict, dtype=float)

    def cheapest(self, chances: Floats) -> Floats | None:
        """The contract of least expected payment, were all ties to go the requester's way."""
        found = _minimise(chances @ self.family.basis, self.rows, self.limits)
        return self._contract(found.x) if found.success else None

    def off_the_ties(self, contract: Floats) -> Floats | None:
        """A contract at or just beside this one under which the efforts really are chosen."""
        if self._obeyed(contract):
            return contract
        size = self.rows.shape[1]
        widest = _minimise(
            np.append(np.zeros(size), -1),
            np.column_stack([self.rows, self.strict]),
            self.limits,
            # Far from the contract, even the least share of the step would cost too much.
            bounds=[(0, 2 * contract.max() / self.unit + 1)] * size + [(0, 1)],
        )
        if not widest.success:
            return None
        inside = self._contract(widest.x[:-1])
        for share in 10.0 ** np.arange(-12, 1):
            if self._obeyed(nudged := (1 - share) * contract + share * inside):
                return nudged
        return None

    def _contract(self, z: Floats) -> Floats:
        return np.minimum(self.family.contracts(np.maximum(z, 0) * self.unit), self.family.cap)

    def _obeyed(self, contract: Floats) -> bool:
        return [worker.best_response(contract) for worker in self.types] == list(self.efforts)


def _minimise(objective: Floats, rows: Floats, limits: Floats, bounds: Any = (0, None)) -> Any:
    solver = needed("scipy.optimize", "An exact optimum for known types, unlike one over a Mesh,")
    return solver.linprog(objective, rows, limits, bounds=bounds, options=_SOLVER_OPTIONS)


def _with_null_effort(worker: WorkerType) -> tuple[Floats, Floats]:
    return np.vstack([np.zeros(worker.outcomes), worker.production]), np.append(0, worker.costs)


def cheapest_contract(worker: WorkerType, effort: int, monotone: bool = False) -> Floats:
    """The payments that get this effort from this worker at the least expected cost.

    Where a tie would go to another effort, the result lies just beside the tie.

    Args:
        worker: A known type.
        effort: The effort wanted, counted from 1.
        monotone: Whether a better outcome must never pay less.

    Raises:
        ValueError: If no contract makes her choose that effort.

    >>> worker = WorkerType(costs=[0, 0.1], production=[[0.5, 0, 0.5], [0, 0.5, 0.5]])
    >>> cheapest_contract(worker, effort=2)
    array([0. , 0.2, 0. ])
    """
    if not isinstance(worker, WorkerType):
        raise TypeError(f"worker must be a WorkerType; got {check.brief(worker)}")
    effort = check.whole("effort", effort, 1, worker.efforts)
    family = Family.monotone if check.flag("monotone", monotone) else Family.free
    program = _Program([worker], [effort], family(worker.outcomes), worth=1.0)
    contract = program.cheapest(worker.production[effort - 1])
    if contract is None or (contract := program.off_the_ties(contract)) is None:
        raise ValueError(
            f"effort {effort} cannot be bought: under every {'monotone ' * monotone}contract "
            f"this worker chooses another effort"
        )
    return contract


def _distinct_types(market: FiniteMarket) -> tuple[list[WorkerType], Floats]:
    """The types that occur, each once, and their shares."""
    found: dict[bytes, tuple[WorkerType, float]] = {}
    for worker, weight in zip(market.types, market.weights, strict=True):
        if weight:
            key = worker.costs.tobytes() + worker.production.tobytes()
            found[key] = worker, weight + found.get(key, (worker, 0.0))[1]
    types, weights = zip(*found.values(), strict=True)
    return list(types), np.array(weights)


def solvable(market: FiniteMarket) -> bool:
    return math.prod(worker.efforts + 1 for worker in _distinct_types(market)[0]) <= MAX_PROFILES


def best_for_known_types(market: FiniteMarket, family: Family) -> Floats:
    """Try the ways to assign efforts to types, dropping those that cannot win."""
    if not solvable(market):
        raise TooManyContracts(
            f"the market's {len(market.types)} types can choose efforts in more than "
            f"{MAX_PROFILES:,} ways, the limit for an exact optimum. For a numerical search pass "
            f"AllContracts({market.outcomes}), which pays at most 1, or a Mesh"
        )
    types, weights = _distinct_types(market)
    tables = [_with_null_effort(worker) for worker in types]
    # No type yields more than the whole surplus of its best effort.
    surplus = weights * [(rows @ market.values - costs).max() for rows, costs in tables]
    best = np.full(market.outcomes, family.floor)
    best_utility = market.utility(best)

    def extend(efforts: list[int], chances: Floats) -> None:
        nonlocal best, best_utility
        placed = len(efforts) + 1
        for effort, row in enumerate(tables[placed - 1][0]):
            mixed = chances + weights[placed - 1] * row
            program = _Program(types[:placed], [*efforts, effort], family, market.values[-1])
            contract = program.cheapest(mixed)
            if contract is None:
                continue
            if mixed @ (market.values - contract) + surplus[placed:].sum() <= best_utility:
                continue
            if placed < len(tables):
                extend([*efforts, effort], mixed)
                continue
            for option in (contract, program.off_the_ties(contract)):
                if option is not None and (utility := market.utility(option)) > best_utility:
                    best, best_utility = option, utility

    extend([], np.zeros(market.outcomes))
    return best
