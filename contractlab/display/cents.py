"""Contracts in whole cents, for the figures that a reader drags."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, brief
from contractlab.model.contracts import payments

CENTS = 100  # in one unit of money


def pair_in_cents(name: str, pair: Any, lowest: int = 0) -> tuple[int, int]:
    """A base pay and a bonus as whole numbers of cents, each at most one unit of money."""
    amounts = check.finite_array(name, pair)
    if amounts.shape != (2,):
        raise ValueError(f"{name} needs two numbers, a base pay and a bonus; got {brief(pair)}")
    if amounts.min() < lowest / CENTS or amounts.max() > 1:
        raise ValueError(f"{name} must be between {lowest / CENTS:g} and 1; got {brief(pair)}")
    base, bonus = cents = np.rint(amounts * CENTS)
    if np.abs(cents - amounts * CENTS).max() > 1e-6:
        raise ValueError(f"{name} must be in whole cents, such as 0.25; got {brief(pair)}")
    return int(base), int(bonus)


def contracts_at(bases: ArrayLike, bonuses: ArrayLike) -> Floats:
    """The payments for every base pay and bonus, given in cents: one row a base pay."""
    return payments(np.stack(np.meshgrid(bases, bonuses, indexing="ij"), axis=-1)) / CENTS
