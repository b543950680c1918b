"""Sets of candidate contracts, X_cand (Section 2)."""

import copy
import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, product
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab._settings import refuse
from contractlab.model.contracts import ROUNDING, as_contracts, unwrap
from contractlab.space.cells import MAX_OUTCOMES, Cell, check_cell, contract_at, exact

MAX_LISTED = 1_000_000
MIN_STEP = 1e-9


class Candidates(ABC):
    """What every candidate set can do. A set never changes once it is made."""

    listable: bool
    step = 0.0  # of the mesh, if it is one

    def __init__(self, outcomes: int, minimum_wage: float) -> None:
        self.outcomes = check.whole("outcomes", outcomes, 1, MAX_OUTCOMES)
        self.minimum_wage = check.number("minimum_wage", minimum_wage, 0, 1)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __setattr__(self, name: str, value: Any) -> None:
        settings = ("outcomes", "minimum_wage", "step", "bounded", "size")
        if name == "payments" or (name in settings and name in vars(self)):
            refuse(self, name, "learners may share it, so make a new one")
        super().__setattr__(name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                check.read_only(value)
        vars(self).update(state)

    @property
    def root(self) -> Cell:
        """The whole increment space, which is the unit cube less base pay below the minimum."""
        return Cell([self.minimum_wage] + [0] * (self.outcomes - 1), [1] * self.outcomes)

    @property
    @abstractmethod
    def payments(self) -> Floats:
        """Every candidate, one a row."""

    @abstractmethod
    def count(self, cell: Cell) -> float:
        """How many candidates the cell holds: 0, 1 (atomic) or more (composite)."""

    def count_up_to_two(self, cell: Cell) -> float:
        """All that zooming needs of the count."""
        return min(self.count(cell), 2)

    @abstractmethod
    def first(self, cell: Cell) -> Floats:
        """The payments of one candidate in a cell that holds any."""

    @abstractmethod
    def rounded_anchors(self, cell: Cell) -> Floats:
        """The cell's corners moved inward as far as the candidates allow, as payments."""

    @abstractmethod
    def includes(self, payments: ArrayLike) -> Any:
        """Whether each contract is a candidate, up to rounding error."""

    def nearest(self, contract: Floats) -> Floats:
        """The nearest contract of the list, or the nearest multiples of the mesh's step."""
        return contract

    @abstractmethod
    def capped(self, max_payment: float) -> "Candidates":
        """The candidates that never pay more than this. It is an error if there are none."""

    def edge_size(self) -> int:
        """How many contracts of a mesh pay its highest amount. For other sets it is 0."""
        return 0

    def _refuse_cap(self, max_payment: float, cheapest: float) -> NoReturn:
        raise ValueError(
            f"max_payment {max_payment:g} leaves no candidate: the cheapest in {self} "
            f"can pay {cheapest:g}"
        )

    def _admissible(self, contracts: Floats, cap: float = 1.0) -> Any:
        steps = np.diff(contracts, prepend=self.minimum_wage)
        return (steps >= -ROUNDING).all(axis=-1) & (contracts[..., -1] <= cap + ROUNDING)


def check_candidates(candidates: Any) -> None:
    if not isinstance(candidates, Candidates):
        raise TypeError(
            f"candidates must be a Mesh, a ContractList or AllContracts; "
            f"got {check.brief(candidates)}"
        )


class Mesh(Candidates):
    """The uniform mesh X_cand(ψ): monotone contracts that pay multiples of ψ, up to 1.

    Only :attr:`payments` lists the mesh, so a very fine one costs nothing to make or to zoom on.

    Args:
        step: ψ, between 1e-9 and 1. Whole cents of a dollar are ``step=0.01``.
        outcomes: m, at most 12.
        minimum_wage: Keep only contracts that pay at least this for every non-null outcome.
        bounded: If False, the mesh is instead the whole cube of increments 0, ψ, 2ψ, ...
            below 1, so that payments may exceed 1.

    >>> len(Mesh(0.08, outcomes=2))
    91
    >>> Mesh(0.5, outcomes=2, minimum_wage=0.25).payments.tolist()
    [[0.5, 0.5], [0.5, 1.0], [1.0, 1.0]]
    """

    _max_payment: float | None = None  # set only on the copy that a capped learner keeps

    def __init__(
        self, step: float, outcomes: int = 2, *, minimum_wage: float = 0.0, bounded: bool = True
    ) -> None:
        super().__init__(outcomes, minimum_wage)
        self.step = check.number("step", check.positive("step", step), MIN_STEP, 1)
        self.bounded = check.flag("bounded", bounded)
        # From here on a payment or an increment is a whole number of steps.
        self._step = exact(self.step)
        self._least_base = math.ceil(exact(self.minimum_wage) / self._step)
        self._largest = math.floor(1 / self._step) if bounded else math.ceil(1 / self._step) - 1
        self._budget = self._largest if bounded else self._largest * self.outcomes
        self.size = self.count(self.root)
        self.listable = self.size <= MAX_LISTED
        if not self.size:
            raise ValueError(
                f"minimum_wage {minimum_wage} leaves no contract: with step {step} "
                f"the highest base pay is {float(self._largest * self._step)}"
            )

    def __repr__(self) -> str:
        wage = f", minimum_wage={self.minimum_wage}" if self.minimum_wage else ""
        cube = "" if self.bounded else ", bounded=False"
        cap = "" if self._max_payment is None else f" up to {self._max_payment:g}"
        return f"Mesh({self.step}, outcomes={self.outcomes}{wage}{cube}){cap}"

    def capped(self, max_payment: float) -> "Mesh":
        budget = min(self._budget, math.floor(exact(max_payment) / self._step))
        if budget < self._least_base:
            self._refuse_cap(max_payment, float(self._least_base * self._step))
        mesh = copy.copy(self)
        vars(mesh).pop("payments", None)
        mesh._budget, mesh._largest = budget, min(self._largest, budget)
        mesh._max_payment = float(budget * self._step)
        vars(mesh)["size"] = mesh.count(mesh.root)
        mesh.listable = mesh.size <= MAX_LISTED
        return mesh

    def edge_size(self) -> int:
        return math.comb(self._budget - self._least_base + self.outcomes - 1, self.outcomes - 1)

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        return True  # len() overflows on the largest meshes

    @cached_property
    def payments(self) -> Floats:
        """Every candidate, one a row. Refused for more than a million."""
        if not self.listable:
            raise ValueError(
                f"{self} is too large to list: it has {self.size:,} contracts and the limit is "
                f"{MAX_LISTED:,}. Use a larger step, or a zooming learner, which lists nothing"
            )
        rows = np.arange(self._least_base, self._largest + 1)[:, None]
        for _ in range(self.outcomes - 1):
            choices = np.minimum(self._largest, self._budget - rows[:, -1]) + 1
            added = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices)
            rows = np.repeat(rows, choices, axis=0)
            rows = np.column_stack([rows, rows[:, -1] + added])
        return check.read_only(rows * float(self._step.numerator) / self._step.denominator)

    def _box(self, cell: Cell) -> tuple[list[int], list[int]]:
        """The least and the most steps that each increment can take inside the cell."""
        check_cell(cell, self.outcomes)
        top, bottom = self._step.numerator, self._step.denominator

        def steps_to_reach(edge: Fraction) -> int:
            return -(-edge.numerator * bottom // (edge.denominator * top))

        least = [steps_to_reach(low) for low in cell.exact_low]
        least[0] = max(least[0], self._least_base)
        most = [
            self._largest if high >= 1 else steps_to_reach(high) - 1 for high in cell.exact_high
        ]
        return least, most

    def _contract(self, steps: list[int]) -> Floats:
        top, bottom = self._step.numerator, self._step.denominator
        return np.array([total * top / bottom for total in accumulate(steps)])

    def count(self, cell: Cell) -> int:
        least, most = self._box(cell)
        sizes = [high - low + 1 for low, high in zip(least, most, strict=True)]
        if min(sizes) <= 0:
            return 0
        if sum(most) <= self._budget:
            return math.prod(sizes)
        # Stars and bars, with inclusion-exclusion over the increments that overshoot the cell.
        total = 0
        for overshoots in product(*[(0, size) for size in sizes]):
            spare = self._budget - sum(least) - sum(overshoots)
            if spare >= 0:
                sign = (-1) ** sum(map(bool, overshoots))
                total += sign * math.comb(spare + self.outcomes, self.outcomes)
        return total

    def count_up_to_two(self, cell: Cell) -> int:
        least, most = self._box(cell)
        if sum(least) > self._budget or any(map(int.__gt__, least, most)):
            return 0
        return 1 if sum(least) == self._budget or least == most else 2

    def first(self, cell: Cell) -> Floats:
        return self._contract(self._box(cell)[0])

    def rounded_anchors(self, cell: Cell) -> Floats:
        least, most = self._box(cell)
        if self._max_payment is not None:
            # No increment of a candidate can rise by more than the cap leaves to spare.
            spare = self._budget - sum(least)
            most = [min(high, low + spare) for low, high in zip(least, most, strict=True)]
        return np.array([self._contract(least), self._contract(most)])

    def nearest(self, contract: Floats) -> Floats:
        return np.rint(contract / self.step) * float(self._step.numerator) / self._step.denominator

    def includes(self, payments: ArrayLike) -> Any:
        contracts = as_contracts(payments, self.outcomes)
        steps = np.rint(contracts / self.step)
        on_mesh = np.abs(contracts - steps * self.step) <= ROUNDING
        in_cube = np.diff(steps, prepend=0) <= self._largest
        cap = 1.0 if self.bounded else self.outcomes
        allowed = on_mesh & in_cube & (steps <= self._budget)
        return unwrap(allowed.all(axis=-1) & self._admissible(contracts, cap))


class ContractList(Candidates):
    """A finite list of monotone contracts with payments in [0, 1]. Repeats count once.

    Args:
        payments: One contract a row.
        minimum_wage: The least payment allowed, which also bounds the corners of cells.

    >>> len(ContractList([[0, 0.3], [0.1, 0.5]]))
    2
    """

    listable = True

    def __init__(self, payments: ArrayLike, *, minimum_wage: float = 0.0) -> None:
        rows = check.non_negative_array("payments", payments, ndim=2)
        super().__init__(rows.shape[1], minimum_wage)
        check.whole("the number of contracts in payments", len(rows), 1, MAX_LISTED)
        if (refused := np.flatnonzero(~self._admissible(rows))).size:
            raise ValueError(
                f"payments must be monotone (never less for a better outcome) and lie between "
                f"{self.minimum_wage:g} and 1; row {refused[0] + 1} is {rows[refused[0]].tolist()}"
            )
        distinct = np.unique(self._keys(rows), axis=0, return_index=True)[1]
        self._payments = check.read_only(rows[np.sort(distinct)])
        self._increments = np.maximum(np.diff(self._payments, prepend=0.0), 0.0)

    def __repr__(self) -> str:
        wage = f", minimum_wage={self.minimum_wage}" if self.minimum_wage else ""
        return f"ContractList({check.brief(self.payments)}{wage})"

    def __len__(self) -> int:
        return len(self._payments)

    def capped(self, max_payment: float) -> "ContractList":
        top = self._payments[:, -1]
        if not (kept := top <= max_payment + ROUNDING).any():
            self._refuse_cap(max_payment, top.min())
        return ContractList(self._payments[kept], minimum_wage=self.minimum_wage)

    @staticmethod
    def _keys(contracts: Floats) -> Floats:
        return np.rint(contracts / MIN_STEP)

    @property
    def payments(self) -> Floats:
        return self._payments

    def count(self, cell: Cell) -> int:
        check_cell(cell, self.outcomes)
        return int(cell.contains(self._increments).sum())

    def first(self, cell: Cell) -> Floats:
        return self._payments[cell.contains(self._increments).argmax()]

    def rounded_anchors(self, cell: Cell) -> Floats:
        inside = cell.contains(self._increments)
        corners = self._increments[inside].min(axis=0), self._increments[inside].max(axis=0)
        anchors = np.array([contract_at(map(exact, corner)) for corner in corners])
        # Adding the increments up again can change a candidate's last digits.
        for anchor in anchors:
            listed = _nearest(self._payments[inside], anchor)
            if np.abs(listed - anchor).max() <= ROUNDING:
                anchor[:] = listed
        return anchors

    def nearest(self, contract: Floats) -> Floats:
        return _nearest(self._payments, contract)

    def includes(self, payments: ArrayLike) -> Any:
        keys = self._keys(as_contracts(payments, self.outcomes))
        members = set(map(tuple, self._keys(self._payments).tolist()))
        found = [tuple(key) in members for key in keys.reshape(-1, self.outcomes).tolist()]
        return unwrap(np.array(found, dtype=bool).reshape(keys.shape[:-1]))


def _nearest(contracts: Floats, contract: Floats) -> Floats:
    return contracts[np.abs(contracts - contract).max(axis=1).argmin()].copy()


class AllContracts(Candidates):
    """X: every monotone contract with payments between the minimum wage and 1.

    >>> AllContracts(outcomes=2).count(Cell([0.5, 0.5], [1, 1]))  # only (0.5, 1) is bounded
    1
    """

    listable = False

    def __init__(self, outcomes: int = 2, *, minimum_wage: float = 0.0) -> None:
        super().__init__(outcomes, minimum_wage)

    def __repr__(self) -> str:
        wage = f", minimum_wage={self.minimum_wage}" if self.minimum_wage else ""
        return f"AllContracts(outcomes={self.outcomes}{wage})"

    @property
    def payments(self) -> Floats:
        """Always refused: there are infinitely many."""
        raise ValueError(
            f"{self} is infinite and cannot be listed. Use a Mesh, or a zooming learner"
        )

    def capped(self, max_payment: float) -> Mesh:
        if max_payment < self.minimum_wage:
            self._refuse_cap(max_payment, self.minimum_wage)
        # The finest mesh stands in for all contracts, to nine decimal places.
        return Mesh(MIN_STEP, self.outcomes, minimum_wage=self.minimum_wage).capped(max_payment)

    def _lowest(self, cell: Cell) -> list[Fraction]:
        check_cell(cell, self.outcomes)
        return [max(cell.exact_low[0], exact(self.minimum_wage)), *cell.exact_low[1:]]

    def count(self, cell: Cell) -> float:
        lowest = self._lowest(cell)
        empty = any(low >= high != 1 for low, high in zip(lowest, cell.exact_high, strict=True))
        if empty or sum(lowest) > 1:
            return 0
        return 1 if sum(lowest) == 1 else math.inf

    def first(self, cell: Cell) -> Floats:
        return contract_at(self._lowest(cell))

    def rounded_anchors(self, cell: Cell) -> Floats:
        return np.array([self.first(cell), cell.anchors[1]])

    def includes(self, payments: ArrayLike) -> Any:
        return unwrap(self._admissible(as_contracts(payments, self.outcomes)))
