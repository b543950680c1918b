"""What a learner is, and the bookkeeping of offers that the built-in ones share."""

import math
import uuid
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, Seed
from contractlab._settings import Configurable, Spent, dependent_setting, refuse
from contractlab.model.contracts import as_values
from contractlab.space.candidates import Candidates, check_candidates
from contractlab.space.cells import Cell

PICKLE_FORMAT = 1  # raise it, and extend `_old_pickles`, when a learner's attributes change


@dataclass(eq=False, slots=True)
class Offer:
    """A contract that has been posted and awaits its outcome.

    A learner of your own needs only ``Offer(payments)``.

    Attributes:
        payments: The payments for the outcomes 1..m.
        cell: The cell that a zooming learner chose.
        number: How many offers the learner made before this one.
    """

    payments: Floats
    cell: Cell | None = None
    number: int = 0
    _issuer: int = field(default=0, repr=False)


class Learner(Protocol):
    """The three methods that :func:`simulate` calls. A class needs no base to qualify."""

    def reset(self, seed: int) -> None:
        """Forget everything, and take all randomness from this seed."""

    def ask(self) -> Any:
        """Return an offer: any object with the attribute ``payments``."""

    def tell(self, offer: Any, outcome: int) -> None:
        """Take note of the offer's outcome, from 0 (declined) to m."""


class Choice(NamedTuple):
    """The arm to play, which of its anchors, the payments, and the cell if there is one."""

    arm: int
    anchor: int
    payments: Floats
    cell: Cell | None = None


Chosen = tuple[int, int, Floats, Cell | None]  # a Choice, or a plain tuple, which is made sooner


class BaseLearner(Configurable, ABC):
    """Checks arguments and tracks open offers, so that a subclass holds only its algorithm.

    A subclass chooses among numbered arms. A zooming learner's arms are its cells.
    """

    def __init__(self, values: ArrayLike, candidates: Candidates) -> None:
        self.values, self.candidates = values, candidates
        self._pickle_format = PICKLE_FORMAT

    def _checked_values(self, values: ArrayLike) -> Floats:
        values = as_values(values)
        if (top := values[-1]) > 1:
            raise ValueError(
                f"values must lie in [0, 1] for a learner; got up to {top:g}. To rescale, divide "
                f"values, costs and the step by {top:g}, and multiply each offer's payments by it"
            )
        if "candidates" in vars(self):
            _check_outcomes(values, self.candidates)
        return values

    def _checked_candidates(self, candidates: Candidates) -> Candidates:
        check_candidates(candidates)
        _check_outcomes(self.values, candidates)
        return candidates

    values = dependent_setting(_checked_values)
    candidates = dependent_setting(_checked_candidates)
    seed = Spent("call reset(seed)")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {self.candidates}, after {self.rounds} rounds>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if state.get("_pickle_format", 0) < PICKLE_FORMAT:
            import_module("contractlab._old_pickles").upgrade(self)

    def reset(self, seed: Seed = None) -> None:
        """Forget all outcomes and open offers, and start again from this seed or generator."""
        self.rng, self._first_seed = check.generator(seed), seed
        self.rounds = 0
        self._value_of = [0.0, *self.values.tolist()]
        self._issuer = uuid.uuid4().int
        self._asked = 0
        self._open: dict[int, Chosen] = {}
        self._start()

    def ask(self) -> Offer:
        """Choose the next contract. Several offers may be open at once."""
        if self._open:
            # An open offer counts towards its arm's plays, so that a batch spreads out.
            last_arm, *_ = next(reversed(self._open.values()))
            self._refresh(last_arm)
        number, choice = self._asked, self._choose()
        if len(choice) == 3:  # a subclass may leave out the cell
            choice = Choice(*choice)
        _, _, payments, cell = self._open[number] = choice
        self._asked = number + 1
        return Offer(payments, cell, number, self._issuer)

    def tell(self, offer: Offer, outcome: int) -> None:
        """Report an offer's outcome, from 0 (declined) to m: once, and in any order."""
        if type(outcome) is not int or not 0 <= outcome < len(self._value_of):
            outcome = check.whole("outcome", outcome, 0, len(self.values))
        arm, anchor, payments, _ = self._close(offer)
        self.rounds += 1
        paid = payments.item(outcome - 1) if outcome else 0.0
        self._learn(arm, anchor, outcome, self._value_of[outcome], paid)

    def withdraw(self, offer: Offer) -> None:
        """Take back an open offer that no worker saw, so that it counts for nothing.

        An offer that a worker declined is not withdrawn: tell it, with outcome 0.
        """
        self._take_back(Choice(*self._close(offer)))

    def open_offers(self) -> list[Offer]:
        """The offers that have been neither told nor withdrawn, oldest first."""
        return [
            Offer(payments, cell, number, self._issuer)
            for number, (_, _, payments, cell) in self._open.items()
        ]

    def _close(self, offer: Offer) -> Chosen:
        if not isinstance(offer, Offer):
            raise TypeError(f"offer must be the Offer that ask() gave; got {check.brief(offer)}")
        if offer._issuer != self._issuer or offer.number >= self._asked:
            raise ValueError("offer was not made by this learner since its last reset")
        if offer.number not in self._open:
            raise ValueError(
                f"offer {offer.number} has already been told or withdrawn; "
                f"it cannot be told twice, nor withdrawn now"
            )
        # A copy of the learner holds equal payments, not the same array.
        _, _, payments, _ = self._open[offer.number]
        if offer.payments is not payments and not np.array_equal(offer.payments, payments):
            raise ValueError(
                f"offer {offer.number} was made with payments {payments.tolist()}; "
                f"got {check.brief(offer.payments)}"
            )
        return self._open.pop(offer.number)

    def _change(self, name: str, value: Any) -> None:
        old = getattr(self, name)
        if "_asked" not in vars(self) or np.array_equal(old, value):
            return super()._change(name, value)
        restarts = self._needs_restart(name, value)
        if restarts and (self._asked or self.rounds):
            refuse(self, name, "its results rest on the old one. Call reset() first")
        before = dict(vars(self))
        try:
            super()._change(name, value)
            if restarts:
                BaseLearner.reset(self, self._first_seed)
            else:
                self._reconsider()
        except Exception:
            vars(self).update(before)
            raise

    def _needs_restart(self, name: str, value: Any) -> bool:
        return name in ("values", "candidates")

    def _reconsider(self) -> None:
        """Apply a new setting to all that has been learnt."""

    def _take_back(self, choice: Choice) -> None:
        """Undo what :meth:`_choose` noted of an open offer."""
        self._refresh(choice.arm)

    @abstractmethod
    def recommend(self) -> Floats:
        """The payments of the best candidate so far."""

    @abstractmethod
    def _start(self) -> None:
        """Set up the state before the first round."""

    @abstractmethod
    def _choose(self) -> Chosen:
        """Decide the next offer."""

    @abstractmethod
    def _learn(self, arm: int, anchor: int, outcome: int, value: float, paid: float) -> None:
        """Take in one result."""

    @abstractmethod
    def _refresh(self, arm: int) -> None:
        """Recompute what the choice of this arm depends on."""


def _check_outcomes(values: Floats, candidates: Candidates) -> None:
    if candidates.outcomes != len(values):
        raise ValueError(
            f"values has {len(values)} outcomes but candidates has {candidates.outcomes}"
        )


def untried_index(waiting: int) -> float:
    """An untried arm goes before all tried ones, and first if no offer of it is open."""
    return 1e12 / waiting if waiting else math.inf


def surest(totals: Floats, plays: Any) -> int:
    """The position with the best average less 1/√n, so that one lucky draw does not win."""
    tried = np.maximum(plays, 1)
    return int(np.where(plays > 0, totals / tried - 1 / np.sqrt(tried), -np.inf).argmax())
