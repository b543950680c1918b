"""The course of a tour: one hidden market after another, each played batch by batch."""

from typing import NamedTuple

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Seed
from contractlab.display.tour.markets import CROWDS, VALUES, Crowd

START = (20, 20)  # where the controls stand at first: base pay and bonus, in cents


class Batch(NamedTuple):
    """A posted contract, in cents, and what came back."""

    base: int
    bonus: int
    declined: int
    rough: int
    clean: int

    @property
    def earned(self) -> float:
        """In dollars."""
        gains = VALUES - np.array([self.base, self.base + self.bonus]) / 100
        return float(gains @ [self.rough, self.clean])


class Tour:
    """The game in progress. Every market comes once before any comes again."""

    def __init__(
        self, seed: Seed, batches: int, workers: int, crowds: tuple[Crowd, ...] = CROWDS
    ) -> None:
        self.batches = check.whole("batches", batches, 1, 100)
        self.workers = check.whole("workers", workers, 1, 1000)
        self._rng = check.generator(seed)
        self._crowds, self._to_come = crowds, list(crowds)
        self.move_on()

    def move_on(self) -> None:
        """Start afresh in another market."""
        choices = self._to_come
        if not choices:
            self._to_come = list(self._crowds)
            choices = [crowd for crowd in self._crowds if crowd is not self.crowd]
        self.crowd: Crowd = choices[self._rng.integers(len(choices))]
        self._to_come.remove(self.crowd)
        self.number = len(self._crowds) - len(self._to_come)
        self.posted: list[Batch] = []

    @property
    def left(self) -> int:
        return self.batches - len(self.posted)

    def post(self, base: int, bonus: int) -> None:
        payments = np.array([base, base + bonus]) / 100
        outcomes = self.crowd.market.sample(payments, self._rng, self.workers)
        self.posted.append(Batch(base, bonus, *np.bincount(outcomes, minlength=3).tolist()))

    def worth(self, base: int, bonus: int) -> float:
        """What a contract earns from a batch on average, in dollars."""
        return self.workers * float(self.crowd.market.utility([base / 100, (base + bonus) / 100]))
