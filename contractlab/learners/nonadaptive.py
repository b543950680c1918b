"""NonAdaptive (chapter 2; Section 4.1): every candidate is an arm of a bandit algorithm."""

from abc import abstractmethod
from typing import Any

import numpy as np

from contractlab._checks import Floats, Ints, read_only
from contractlab._settings import refuse
from contractlab.learners.base import BaseLearner, Choice, Chosen, surest


class NonAdaptive(BaseLearner):
    """The base of :class:`UCB1` and :class:`ThompsonSampling`.

    The arms are shuffled at each reset, so the order of the candidates gives nothing away.
    If the candidates are changed, those that stay keep their results.
    """

    _sums: tuple[str, ...] = ("_plays", "_totals")

    @property
    def plays(self) -> Ints:
        """How often each candidate has been played, in the order of ``candidates.payments``."""
        return np.array(self._plays)[np.argsort(self._order)]

    @property
    def mean_utility(self) -> Floats:
        """Each candidate's average utility, in the same order; NaN if it was never played."""
        plays = self.plays
        return np.array(self._totals)[np.argsort(self._order)] / np.where(plays, plays, np.nan)

    def recommend(self) -> Floats:
        """The candidate whose average utility less 1/√n is highest; at first, the cheapest."""
        if not any(self._plays):
            return self._arms[self._arms.sum(axis=1).argmin()].copy()
        return self._arms[surest(np.array(self._totals), np.array(self._plays))].copy()

    def _start(self) -> None:
        listed = self.candidates.payments
        self._order = self.rng.permutation(len(listed))
        self._arms = read_only(listed[self._order])
        self._plays = [0] * len(listed)
        self._waiting = [0] * len(listed)
        self._totals = [0.0] * len(listed)

    def _change(self, name: str, value: Any) -> None:
        if name != "candidates" or not vars(self).get("_asked") or value is self.candidates:
            return super()._change(name, value)
        if self._open:
            refuse(self, name, "tell the open offers first, or call reset()")
        listed, before = value.payments, dict(vars(self))
        vars(self)[name] = value
        self._start()
        place = {tuple(row): arm for arm, row in enumerate(listed[self._order].round(12))}
        for old, row in enumerate(before["_arms"].round(12)):
            if (arm := place.get(tuple(row))) is not None:
                for sums in self._sums:
                    vars(self)[sums][arm] = before[sums][old]
        self._reconsider()

    def _reconsider(self) -> None:
        for arm in range(len(self._arms)):
            self._refresh(arm)

    def _choose(self) -> Chosen:
        arm = self._best_arm()
        self._waiting[arm] += 1
        return arm, 0, self._arms[arm], None

    def _learn(self, arm: int, anchor: int, outcome: int, value: float, paid: float) -> None:
        self._waiting[arm] -= 1
        self._plays[arm] += 1
        self._totals[arm] += value - paid
        self._refresh(arm)

    def _take_back(self, choice: Choice) -> None:
        self._waiting[choice.arm] -= 1
        self._refresh(choice.arm)

    @abstractmethod
    def _best_arm(self) -> int:
        """The bandit algorithm's choice."""
