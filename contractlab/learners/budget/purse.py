"""Accounts that keep a learner within its budget, whatever its open offers turn out to cost."""

import math
from typing import Any

# Every float is a whole multiple of 2^−1074, so accounts kept in that unit are exact.
_BITS = 1074
_UNITS_IN_ONE = 2**_BITS


class NoOfferError(ValueError):
    """A learner can make no offer now: its money covers none, or its horizon is over."""


class Purse:
    """Money that has been paid, and money that is reserved for open offers.

    In floating point 0.1 + 0.1 + 0.1 exceeds 0.3. So unless all sums are exact, the purse keeps
    back a hair for each addition, and the payments fit the budget in whatever order they are added.
    """

    def __init__(self) -> None:
        self._spent = self._reserved = 0
        self._terms = 0  # the payments and reserves that are not zero
        self._bits = 0  # has a 1 wherever any of them has had one

    @property
    def spent(self) -> float:
        return self._spent / _UNITS_IN_ONE

    @property
    def reserved(self) -> float:
        return self._reserved / _UNITS_IN_ONE

    def left(self, budget: float) -> float:
        return max(_units(budget) - self._spent - self._reserved, 0) / _UNITS_IN_ONE

    def covers(self, budget: float, amount: Any) -> Any:
        """Whether this amount can be reserved as well; for an array, whether each one could."""
        left, hair = self.left(budget), math.ulp(budget)
        fits = (amount == 0) | (amount <= left - self._terms * 2 * hair)
        if fits is True or self._bits % _units(hair):
            return fits
        return fits | ((amount <= left) & (amount % hair == 0))  # sums of whole hairs are exact

    def reserve(self, amount: float) -> None:
        if amount:
            units = _units(amount)
            self._reserved += units
            self._terms += 1
            self._bits |= units

    def settle(self, reserved: float, paid: float) -> None:
        """Release an offer's reserve, and pay what its outcome has earned."""
        if reserved:
            self._reserved -= _units(reserved)
            self._terms -= 1
        if paid:
            units = _units(paid)
            self._spent += units
            self._terms += 1
            self._bits |= units


def _units(amount: float) -> int:
    numerator, denominator = amount.as_integer_ratio()
    return numerator << (_BITS + 1 - denominator.bit_length())
