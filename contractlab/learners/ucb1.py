"""UCB1: play the arm with the highest index. Chapter 2, "The index"."""

import math

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, Seed
from contractlab._settings import setting
from contractlab.learners.base import untried_index
from contractlab.learners.nonadaptive import NonAdaptive
from contractlab.space.candidates import Candidates


class UCB1(NonAdaptive):
    """NonAdaptive with UCB1: an arm's index is its average utility plus a radius.

    Args:
        values: The requester's values for the outcomes 1..m, in [0, 1].
        candidates: A set that can be listed.
        confidence: The confidence constant γ.
        bonus: The radius. ``"constant"`` is γ/√n, as in the paper's Section 7.
            ``"logarithmic"`` is γ √(2 ln t / n) after t rounds, the textbook form.
        seed: A seed or generator for shuffling the arms.

    >>> from contractlab import ContractList
    >>> learner = UCB1([1.0], ContractList([[0.2], [0.6]]), seed=0)
    >>> for _ in range(50):
    ...     offer = learner.ask()
    ...     learner.tell(offer, outcome=int(offer.payments[0] >= 0.5))
    >>> learner.recommend()
    array([0.6])
    """

    confidence = setting(check.number)
    bonus = setting(check.choice, ("constant", "logarithmic"))
    _indices: Floats
    _averages: Floats
    _radii: Floats

    def __init__(
        self,
        values: ArrayLike,
        candidates: Candidates,
        confidence: float = 1.0,
        *,
        bonus: str = "constant",
        seed: Seed = None,
    ) -> None:
        super().__init__(values, candidates)
        self.confidence, self.bonus = confidence, bonus
        self.reset(seed)

    def _best_arm(self) -> int:
        """Give each arm an index, its average plus its radius, and play the highest."""
        radii_grow = self.bonus == "logarithmic"
        while self._changed:  # every other arm's record is as it was
            arm = self._changed.pop()
            plays, waiting = self._plays[arm], self._waiting[arm]
            if plays:
                average = self._totals[arm] / plays
                arm_radius = radius(self.confidence, plays + waiting)
            else:
                average, arm_radius = untried_index(waiting), 0.0
            self._indices[arm] = average + arm_radius
            if radii_grow:
                self._averages[arm], self._radii[arm] = average, arm_radius
        if radii_grow:  # then every index changes in every round
            self._indices = self._averages + growth(self.rounds) * self._radii
        return int(self._indices.argmax())

    def _refresh(self, arm: int) -> None:
        self._changed.add(arm)

    def _start(self) -> None:
        super()._start()
        self._changed: set[int] = set()
        self._indices = np.full(len(self._arms), math.inf)  # so that each arm is played once
        self._averages, self._radii = self._indices.copy(), np.zeros(len(self._arms))


def radius(confidence: float, plays: int) -> float:
    """γ/√n."""
    return confidence / math.sqrt(plays)


def growth(rounds: int) -> float:
    """√(2 ln t), by which the textbook's UCB1 multiplies every radius after t rounds."""
    return math.sqrt(2 * math.log(max(rounds, 1)))
