"""Means over independent runs, with their uncertainty."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab.learners.monotone.intervals import PrintsAsInterval


@dataclass(frozen=True)
class Estimate(PrintsAsInterval):
    """A `mean`, its `standard_error`, and a confidence interval from `low` to `high`."""

    mean: float
    standard_error: float
    low: float
    high: float


def standard_error(samples: Floats) -> Floats:
    """Of the mean along the first axis. One run tells nothing of it, so that gives NaN."""
    if len(samples) < 2:
        return np.full(samples.shape[1:], np.nan)
    return samples.std(axis=0, ddof=1) / np.sqrt(len(samples))


def estimate(samples: ArrayLike, level: float = 0.95) -> Estimate:
    """The mean of one number a run, with a Student t interval.

    To compare two learners, simulate both with one seed and pass the differences, run by run.
    The luck of the market's draw then largely cancels.

    >>> print(estimate([0.30, 0.32, 0.34]))
    0.320 [0.270, 0.370]
    """
    array = check.finite_array("samples", samples, ndim=1)
    if len(array) < 2:
        raise ValueError("samples needs at least two runs to give an interval; got 1")
    level = check.positive("level", level, high=1)
    return student_interval(array.mean(), float(standard_error(array)), len(array) - 1, level)


def student_interval(mean: float, error: float, freedom: int, level: float = 0.95) -> Estimate:
    centre, margin = float(mean), error * student_quantile(freedom, level)
    return Estimate(centre, error, centre - margin, centre + margin)


@lru_cache
def student_quantile(freedom: int, level: float) -> float:
    """The t for which Student's distribution has the share `level` between −t and t."""
    # With t = √freedom × tan(angle), the density is in proportion to cos(angle)^(freedom − 1).
    nodes, weights = np.polynomial.legendre.leggauss(64)
    last = min(math.pi / 2, 12 / math.sqrt(freedom))  # beyond it the density is negligible

    def area_beyond(start: float) -> float:
        angles = start + (last - start) * (nodes + 1) / 2
        log_cosines = -np.log1p(np.tan(angles) ** 2) / 2
        return (last - start) * float(weights @ np.exp((freedom - 1) * log_cosines))

    low, high, wanted = 0.0, last, (1 - level) * area_beyond(0.0)
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if area_beyond(middle) > wanted else (low, middle)
    return math.sqrt(freedom) * math.tan(low) if level < 1 else math.inf
