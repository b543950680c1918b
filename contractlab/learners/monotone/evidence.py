"""The record of every contract posted, and what one contract can borrow from the others."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from contractlab._checks import Floats
from contractlab.learners.monotone.bounds import Numbers
from contractlab.learners.partition import LOWER, UPPER


def lattice_points(contracts: Floats) -> Floats:
    """Increments as whole numbers, so that rounding error cannot upset their order."""
    return np.rint(np.diff(contracts, prepend=0.0) * 1e12) + 0.0  # never −0, whose bytes differ


class PastResults(NamedTuple):
    """A contract's results that came from no offer of this learner, counted by outcome."""

    payments: Floats
    counts: list[int]


class Borrowed(NamedTuple):
    """The other contracts' pool of `plays` and `counts`, and the `tightest` of their bounds."""

    plays: float
    counts: list[float]
    tightest: list[float]


class Evidence:
    """The outcomes of every contract posted. Each contract has a row, and each row has two sides.

    A lower bound on a tail is 1 less an upper bound on the chance of falling short. So both sides
    hold upper bounds. The side UPPER counts the workers who reached each outcome, and the side
    LOWER counts those who fell short of it.
    """

    def __init__(self, outcomes: int) -> None:
        self.rows: dict[bytes, int] = {}
        self._at_point: dict[bytes, int] = {}
        self.past: dict[int, PastResults] = {}
        self.plays: list[int] = []
        self.waiting: list[int] = []
        self.posted = np.zeros(0, dtype=np.int64)  # with many outcomes, most anchors never are
        self.points = np.zeros((1, outcomes))
        self.counts = np.zeros((1, 2, outcomes))
        self.bounds = np.ones((1, 2, outcomes))

    def row(self, payments: Floats) -> int:
        """An anchor's row. It takes over any past results at that contract."""
        if (key := payments.tobytes()) not in self.rows:
            point = lattice_points(payments)
            row = self._at_point.get(point.tobytes())
            self.rows[key] = self._new_row(point) if row is None or row not in self.past else row
        return self.rows[key]

    def observe(self, payments: Floats, outcome: int) -> None:
        """Add a past result. Its payments may differ from an anchor's by rounding error."""
        if (row := self.find(payments)) is None:
            row = self._new_row(lattice_points(payments))
        self.past.setdefault(row, PastResults(payments, [0] * (len(payments) + 1)))
        self.past[row].counts[outcome] += 1
        self.waiting[row] += 1  # which `add` takes off again
        self.add(row, outcome)

    def find(self, payments: Floats) -> int | None:
        nearly = self._at_point.get(lattice_points(payments).tobytes())
        return self.rows.get(payments.tobytes(), nearly)

    def outcome_counts(self, row: int) -> Floats:
        """How many workers had each of the outcomes 0..m."""
        return -np.diff([self.plays[row], *self.counts[row, UPPER], 0])

    def _new_row(self, point: Floats) -> int:
        row = len(self.plays)
        self.plays.append(0)
        self.waiting.append(0)
        if row == len(self.points):  # doubling the room keeps the copying cheap
            self.points = np.vstack([self.points, self.points])
            self.counts = np.vstack([self.counts, np.zeros_like(self.counts)])
            self.bounds = np.vstack([self.bounds, np.ones_like(self.bounds)])
        self.points[row] = point
        self._at_point.setdefault(point.tobytes(), row)
        return row

    def add(self, row: int, outcome: int) -> None:
        if not self.plays[row]:
            self.posted = np.append(self.posted, row)
        self.waiting[row] -= 1
        self.plays[row] += 1
        self.counts[row, UPPER, :outcome] += 1
        self.counts[row, LOWER, outcome:] += 1

    def renew_bounds(self, row: int, bound: Callable[[Numbers, float], list[float]]) -> None:
        """Work out the bounds that this contract lends to others."""
        if plays := self.plays[row]:
            self.bounds[row] = [bound(side, plays) for side in self.counts[row].tolist()]

    def sample(self, row: int, side: int, guess: Numbers) -> tuple[int, list[float]]:
        """A contract's number of offers, and how many of them count for this side.

        It pretends that open offers have come back as expected, so that a batch spreads out.
        Until there is a result, it expects the chances in `guess`.
        """
        plays, counts = self.plays[row], self.counts[row, side].tolist()
        if not self.waiting[row]:
            return plays, counts
        offers = plays + self.waiting[row]
        expected = [count / plays for count in counts] if plays else guess
        return offers, [chance * offers for chance in expected]

    def borrow(self, row: int, side: int) -> Borrowed:
        """Chapter 12, "Borrowing from other contracts": from those above, or from those below."""
        gaps = (self.points[self.posted] - self.points[row]) * (1 if side == UPPER else -1)
        beyond = self.posted[(gaps >= 0).all(axis=1) & (self.posted != row)]
        counts = self.counts[beyond].sum(axis=0)
        tightest = self.bounds[beyond, side].min(axis=0, initial=1.0)
        return Borrowed(float(counts[:, 0].sum()), counts[side].tolist(), tightest.tolist())
