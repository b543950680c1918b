"""The rules of the requester's game. `RequesterGame` and the tour both play by them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Floats, Seed
from contractlab.learners.base import Learner
from contractlab.model.contracts import payments
from contractlab.model.markets import Market
from contractlab.simulation.experiment import simulate
from contractlab.space.candidates import Mesh

VALUES = (0.3, 1.0)  # of a rough page and a clean one
WHOLE_CENTS = Mesh(0.01)


class Batch(NamedTuple):
    """A posted contract, in the game's units, and what came back. `earned` is in dollars."""

    base: float
    bonus: float
    declined: int
    rough: int
    clean: int
    earned: float


class Hiring:
    """Contracts posted to one market, batch by batch. A subclass chooses the market."""

    units_per_dollar = 1  # the units in which the player states a contract
    hidden_market: Market

    def __init__(self, seed: Seed, batches: int, workers: int) -> None:
        self.batches = check.whole("batches", batches, 1, 100)
        self.workers = check.whole("workers", workers, 1, 1000)
        self.rng = check.generator(seed)
        self.posted: list[Batch] = []

    @property
    def left(self) -> int:
        return self.batches - len(self.posted)

    @property
    def contracts(self) -> Floats:
        """The base pay and the bonus of each batch so far."""
        return np.array([(batch.base, batch.bonus) for batch in self.posted])

    def hire(self, base: float, bonus: float) -> Batch:
        """Offer this base pay and bonus to the next batch."""
        offered = np.array([base, base + bonus]) / self.units_per_dollar
        outcomes = self.hidden_market.sample(offered, self.rng, self.workers)
        declined, rough, clean = np.bincount(outcomes, minlength=3).tolist()
        earned = float((VALUES - offered) @ [rough, clean])
        self.posted.append(Batch(base, bonus, declined, rough, clean, earned))
        return self.posted[-1]

    def players_utility(self) -> float:
        """What the posted contracts earn from a worker on average, without luck."""
        offered = payments(self.contracts) / self.units_per_dollar
        return float(self.hidden_market.utility(offered).mean())


def rivals_utility(
    kind: Callable[..., Learner], market: Market, batches: int, workers: int, runs: int, seed: int
) -> float:
    """What a learner earns from a worker on average, in games as long as the player's."""
    # In so short a game, whole cents would swamp most of the learners.
    learner = kind(VALUES, Mesh(0.1))
    result = simulate(learner, market, batches * workers, runs, seed, batch=workers)
    return float(result.average_utility.mean())
