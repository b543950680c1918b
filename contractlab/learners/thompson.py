"""Thompson sampling: draw from a belief about each arm. Chapter 9, "Three learners"."""

import math

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Seed
from contractlab._settings import setting
from contractlab.learners.base import untried_index
from contractlab.learners.nonadaptive import NonAdaptive
from contractlab.learners.normal_race import NormalRace
from contractlab.space.candidates import Candidates


class ThompsonSampling(NonAdaptive):
    """NonAdaptive with Thompson sampling from normal distributions.

    Args:
        values: The requester's values for the outcomes 1..m, in [0, 1].
        candidates: A set that can be listed.
        noise: The standard deviation assumed for one round's utility. The default is the
            most that a quantity with range 1 can have.
        spread: ``"posterior"`` draws from each arm's posterior under a standard normal prior.
            ``"sample"`` plays each arm twice and then draws with its sample mean and sample
            standard deviation. That spread never shrinks, and `noise` plays no part.
        seed: A seed or generator for the shuffle and the draws.

    >>> from contractlab import Mesh
    >>> ThompsonSampling([0.3, 1.0], Mesh(0.1, outcomes=2), seed=0).ask().payments.shape
    (2,)
    """

    noise = setting(check.positive)
    spread = setting(check.choice, ("posterior", "sample"))
    _sums = (*NonAdaptive._sums, "_squares")

    def __init__(
        self,
        values: ArrayLike,
        candidates: Candidates,
        noise: float = 0.5,
        *,
        spread: str = "posterior",
        seed: Seed = None,
    ) -> None:
        super().__init__(values, candidates)
        self.noise, self.spread = noise, spread
        self.reset(seed)

    def _best_arm(self) -> int:
        """Draw one number for every arm from its belief, and play the arm with the highest draw."""
        return self._race.winner(self.rng)

    def _learn(self, arm: int, anchor: int, outcome: int, value: float, paid: float) -> None:
        self._squares[arm] += (value - paid) * (value - paid)
        super()._learn(arm, anchor, outcome, value, paid)

    def _refresh(self, arm: int) -> None:
        """Update the belief about one arm, whose result `NonAdaptive._learn` has counted."""
        plays, total = self._plays[arm], self._totals[arm]
        if self.spread == "posterior":
            mean, deviation = belief(plays, total, self.noise)
        elif plays < 2:
            mean, deviation = untried_index(self._waiting[arm]), 0.0
        else:
            mean, deviation = sample_belief(plays, total, self._squares[arm])
        self._race.set(arm, mean, deviation)

    def _start(self) -> None:
        super()._start()
        self._squares: list[float] = [0.0] * len(self._arms)
        self._race: NormalRace = starting_race(len(self._arms), self.spread)


def belief(plays: int, total: float, sigma: float) -> tuple[float, float]:
    """The mean n ū/(n + σ²) and the standard deviation σ/√(n + σ²), for the total n ū."""
    weight = plays + sigma * sigma
    return total / weight, sigma / math.sqrt(weight)


def sample_belief(plays: int, total: float, squares: float) -> tuple[float, float]:
    """The sample's mean and standard deviation, which chapter 10 tries in their place."""
    mean = total / plays
    return mean, math.sqrt(max(squares - total * mean, 0.0) / (plays - 1))


def starting_race(arms: int, spread: str) -> NormalRace:
    """The prior; or, for the sample spread, infinite means until an arm has been played twice."""
    if spread == "posterior":
        return NormalRace(np.zeros(arms), np.ones(arms))
    return NormalRace(np.full(arms, math.inf), np.zeros(arms))
