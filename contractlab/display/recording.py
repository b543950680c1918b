"""A run of AgnosticZooming, written down so that it can be shown from any round."""

import copy
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab.learners.partition import CellStatistics
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.markets import Market, check_market
from contractlab.solve.optimal import optimal_contract
from contractlab.space.cells import Cell

MAX_ROUNDS = 10_000


@dataclass(frozen=True)
class Life:
    """A cell, and the rounds after which it became active and was split."""

    cell: Cell
    anchors: Floats
    born: int
    split: int | None


@dataclass(frozen=True)
class Standing:
    """A cell's index, which is −∞ once it is split. `radius` is its whole confidence term."""

    plays: int = 0
    mean: float | None = None
    width: float | None = None
    radius: float | None = None
    index: float = math.inf


@dataclass(frozen=True)
class Round:
    """One round. `after` and `threshold` are what the zooming rule saw."""

    cell: int
    anchor: int
    outcome: int
    paid: float
    gain: float
    after: Standing
    threshold: float
    regret: float


def lives(learner: AgnosticZooming) -> list[Life]:
    """Every cell that has been active, oldest first. A cell is known by its place in this list."""
    born = {learner.candidates.root: 0}
    born |= {child: zoom.round for zoom in learner.zooms for child in zoom.children}
    split = {zoom.parent.cell: zoom.round for zoom in learner.zooms}
    return [Life(c, learner.statistics(c).anchors, t, split.get(c)) for c, t in born.items()]


class RecordedRun:
    """Plays a copy of a new learner, with workers drawn from `seed`. Rounds count from 1."""

    def __init__(
        self, learner: AgnosticZooming, market: Market, rounds: int, seed: check.Seed
    ) -> None:
        _check_pair(learner, market)
        rounds, workers = check.whole("rounds", rounds, 2, MAX_ROUNDS), check.generator(seed)
        learner = copy.deepcopy(learner)
        self.market, self.rules = market, learner.rules
        self.best = optimal_contract(market, learner.candidates).utility

        played = []
        for _ in range(rounds):
            offer = learner.ask()
            outcome = market.sample(offer.payments, workers)
            learner.tell(offer, outcome)
            assert offer.cell is not None
            played.append((offer.payments, outcome, learner.statistics(offer.cell)))

        self.cells = lives(learner)
        number = {life.cell: k for k, life in enumerate(self.cells)}
        regret = np.cumsum(self.best - market.utility([payments for payments, *_ in played]))
        self.rounds = [
            self._round(number[after.cell], payments, outcome, after, lost)
            for (payments, outcome, after), lost in zip(played, regret, strict=True)
        ]

    def active(self, t: int) -> dict[int, Standing]:
        """The active cells after round t, highest index first, and of equals the oldest."""
        latest = {each.cell: each.after for each in self.rounds[:t]}
        standings = [
            (k, latest.get(k, Standing()))
            for k, life in enumerate(self.cells)
            if life.born <= t < (life.split or math.inf)
        ]
        return dict(sorted(standings, key=lambda pair: -pair[1].index))

    def children(self, t: int) -> list[int]:
        """The cells made by a split in round t."""
        return [k for k, life in enumerate(self.cells) if life.born == t]

    def _round(
        self, cell: int, payments: Floats, outcome: int, after: CellStatistics, regret: float
    ) -> Round:
        rules = self.rules
        shrinkage = 1 / math.sqrt(after.plays) if rules.shrinks else 1.0
        radius = shrinkage * (rules.atomic_bonus if after.atomic else rules.composite_bonus)
        paid = payments[outcome - 1] if outcome else 0.0
        return Round(
            cell=cell,
            anchor=int((payments != after.anchors[0]).any()),
            outcome=outcome,
            paid=paid,
            gain=self.market.values[outcome - 1] - paid if outcome else 0.0,
            after=Standing(
                after.plays, after.mean_utility, after.width_estimate, radius, after.index
            ),
            threshold=shrinkage * rules.zoom_threshold,
            regret=regret,
        )


def _check_pair(learner: Any, market: Any) -> None:
    # A subclass may build its index from other terms than those that are shown.
    if type(learner) is not AgnosticZooming:
        raise TypeError(
            f"learner must be an AgnosticZooming(...), and no subclass; got {check.brief(learner)}"
        )
    check_market(market, 2, "a map of the cells")
    if len(learner.values) != 2 or np.abs(learner.values - market.values).max() > 1e-9:
        raise ValueError(
            f"the learner was given the values {learner.values.tolist()} "
            f"but the market has the values {market.values.tolist()}"
        )
    if copy.deepcopy(learner).ask().number:
        raise ValueError("learner has already made offers; call its reset(seed) first")
