"""An interval for a contract's utility that holds however the sample was chosen or stopped."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from contractlab._checks import Floats

# The shares of her wealth that each of several gamblers stakes. Small ones suit long samples.
_STAKES = np.array([1.0, 0.9, 0.7, *0.5 ** np.arange(1, 10)])


class PrintsAsInterval:
    """Prints the attributes `mean`, `low` and `high` as "mean [low, high]"."""

    def __format__(self: Any, spec: str) -> str:
        spec = spec or ".3f"
        return f"{self.mean:{spec}} [{self.low:{spec}}, {self.high:{spec}}]"

    def __str__(self) -> str:
        return format(self)


@dataclass(frozen=True, eq=False)
class Assessment(PrintsAsInterval):
    """What one contract earns a worker, as far as its results show.

    Attributes:
        payments: The contract.
        plays: How many results it has.
        mean: Their average utility, or NaN if there are none. For a contract that was picked
            because it looked good, it tends to flatter.
        low: The lower end of the interval for its expected utility.
        high: The upper end.
    """

    payments: Floats
    plays: int
    mean: float
    low: float
    high: float


def assessment(payments: Floats, gains: Floats, counts: Floats, risk: float) -> Assessment:
    """From the utility and the count of each outcome. It ever misses with chance at most `risk`."""
    plays = int(counts.sum())
    mean = float(gains @ counts / plays) if plays else math.nan
    low, high = _lower_end(gains, counts, risk / 2), -_lower_end(-gains, counts, risk / 2)
    return Assessment(payments, plays, mean, low, high)


def _lower_end(gains: Floats, counts: Floats, risk: float) -> float:
    """Rule out an expected utility if gamblers who bet on more than it have become rich.

    Measure gains from the least. A stake returns gain/μ times itself, which is fair if μ is the
    truth. By Ville's inequality, fair bets ever multiply wealth by 1/risk with chance at most risk.
    """
    least, seen = float(gains.min()), counts > 0
    above, counts = gains[seen] - least, counts[seen]
    if not above.any() or not risk:
        return least
    ruled_out, plausible = 0.0, float(above @ counts / counts.sum())
    for _ in range(50):
        middle = (ruled_out + plausible) / 2
        with np.errstate(divide="ignore"):  # she who stakes everything can lose it
            log_wealth = np.log1p(_STAKES[:, None] * (above / middle - 1)) @ counts
        if np.logaddexp.reduce(log_wealth) >= math.log(len(_STAKES) / risk):
            ruled_out = middle
        else:
            plausible = middle
    return least + ruled_out
