"""What all zooming learners share: the active cells, their tallies and the zooms so far."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab._settings import setting
from contractlab.learners.base import BaseLearner, Choice, Chosen, surest
from contractlab.space.candidates import Candidates
from contractlab.space.cells import Cell
from contractlab.space.tree import MAX_DEPTH, Layout, Node

LOWER, UPPER = 0, 1  # a cell's two anchors


@dataclass(frozen=True, eq=False)
class CellStatistics:
    """What a zooming learner knew of one cell at one moment.

    Attributes:
        cell: The cell C.
        depth: How many zooms lie between the whole space and this cell.
        atomic: Whether it is played as a single contract.
        anchors: The payments posted for it: lower and upper, or one row if atomic.
        plays: n_t(C).
        anchor_plays: The plays of each anchor.
        mean_utility: U_t(C), or None before the first play.
        width_estimate: W_t(C), or None if atomic or until both anchors have been played.
        index: I_t(C).
    """

    cell: Cell
    depth: int
    atomic: bool
    anchors: Floats
    plays: int
    anchor_plays: tuple[int, ...]
    mean_utility: float | None
    width_estimate: float | None
    index: float


@dataclass(frozen=True, eq=False)
class Zoom:
    """One zoom.

    Attributes:
        round: The round after which it happened, counted from 1.
        parent: The cell that was split, with its statistics at that moment.
        children: The relevant quadrants that took its place.
    """

    round: int
    parent: CellStatistics
    children: tuple[Cell, ...]


class Tally:
    """A cell's record (chapter 4, "What a cell records"). Each list has an entry per anchor."""

    def __init__(self, node: Node, arm: int) -> None:
        self.node, self.arm = node, arm
        self.active = True
        self.plays = self.offers = 0  # an offer counts as a play once its outcome is told
        self.upper_offers = 0
        self.utility = 0.0
        self.anchor_plays, self.value, self.paid = [0, 0], [0.0, 0.0], [0.0, 0.0]

    def post(self, anchor: int) -> Chosen:
        self.offers += 1
        self.upper_offers += anchor
        return self.arm, anchor, self.node.anchors[anchor], self.node.cell

    def add(self, anchor: int, value: float, paid: float) -> None:
        self.plays += 1
        self.utility += value - paid
        self.anchor_plays[anchor] += 1
        self.value[anchor] += value
        self.paid[anchor] += paid

    def width_estimate(self) -> float | None:
        """W = (V⁺ − P⁻) − (V⁻ − P⁺), the paper's Equation 2, with each anchor's terms gathered."""
        lower_plays, upper_plays = self.anchor_plays
        if not (lower_plays and upper_plays):
            return None
        upper = (self.value[UPPER] + self.paid[UPPER]) / upper_plays
        lower = (self.value[LOWER] + self.paid[LOWER]) / lower_plays
        return upper - lower


class PartitionLearner(BaseLearner):
    """A learner whose arms are cells, numbered in the order in which they became active."""

    max_depth = setting(check.whole, 1, MAX_DEPTH)
    root: Node  # of the tree of cells, which the compiled twins share

    def __init__(self, values: ArrayLike, candidates: Candidates, max_depth: int) -> None:
        super().__init__(values, candidates)
        self.max_depth = max_depth

    @property
    def _rounds_anchors(self) -> bool:
        return True

    def _layout(self) -> Layout:
        return Layout(self.candidates, self._rounds_anchors, self.max_depth)

    @property
    def active_cells(self) -> list[CellStatistics]:
        """A snapshot of the active cells, oldest first."""
        return [self._snapshot(arm) for arm, tally in enumerate(self._tallies) if tally.active]

    @property
    def zooms(self) -> list[Zoom]:
        """Every zoom so far, in order."""
        return list(self._zooms)

    def statistics(self, cell: Cell) -> CellStatistics:
        """A snapshot of one cell that is or was active, such as ``offer.cell``."""
        if cell not in self._arm_of:
            raise ValueError(f"cell must be one that has been active; got {check.brief(cell)}")
        return self._snapshot(self._arm_of[cell])

    def recommend(self) -> Floats:
        """Of the candidates posted so far, the one whose average utility less 1/√n is highest.

        Until an anchor that is a candidate has been posted, a candidate of the most played cell.
        """
        pooled = self._results()
        contracts = np.array(list(pooled))
        totals, plays = np.array(list(pooled.values())).T
        plays = plays * self.candidates.includes(contracts)
        if plays.any():
            return contracts[surest(totals, plays)]
        busiest = max(self._tallies, key=lambda tally: (tally.active, tally.plays))
        return self.candidates.first(busiest.node.cell).copy()

    def _results(self) -> dict[tuple[float, ...], Any]:
        """Each contract's total utility and its number of plays."""
        pooled: dict[tuple[float, ...], Any] = {}
        for tally in self._tallies:
            for anchor, payments in enumerate(tally.node.anchors.tolist()):
                sums = np.array(
                    [tally.value[anchor] - tally.paid[anchor], tally.anchor_plays[anchor]]
                )
                pooled[tuple(payments)] = pooled.get(tuple(payments), 0) + sums
        return pooled

    def _start(self) -> None:
        layout = self._layout()
        if "root" not in vars(self) or self.root.layout != layout:
            self.root = layout.root()
        self._tallies = [Tally(self.root, 0)]
        self._arm_of = {self.root.cell: 0}
        self._indices = np.array([math.inf])
        self._zooms: list[Zoom] = []

    def _needs_restart(self, name: str, value: Any) -> bool:
        return name == "max_depth" or super()._needs_restart(name, value)

    def _reconsider(self) -> None:
        for arm in range(len(self._tallies)):
            self._refresh(arm)

    def _take_back(self, choice: Choice) -> None:
        tally = self._tallies[choice.arm]
        tally.offers -= 1
        tally.upper_offers -= choice.anchor
        self._refresh(choice.arm)

    def _zoom(self, arm: int) -> None:
        """Replace a cell by its relevant quadrants, each with no record and an infinite index."""
        tally = self._tallies[arm]
        if not tally.active:  # a late result, for a cell that has been split in the meantime
            return
        children = tally.node.children
        self._zooms.append(Zoom(self.rounds, self._snapshot(arm), tuple(c.cell for c in children)))
        tally.active = False
        self._indices[arm] = -math.inf
        for new, child in enumerate(children, len(self._tallies)):
            self._arm_of[child.cell] = new
            self._tallies.append(Tally(child, new))
        self._indices = np.append(self._indices, [math.inf] * len(children))

    def _snapshot(self, arm: int) -> CellStatistics:
        tally = self._tallies[arm]
        node = tally.node
        return CellStatistics(
            cell=node.cell,
            depth=node.depth,
            atomic=node.atomic,
            anchors=node.anchors,
            plays=tally.plays,
            anchor_plays=tuple(tally.anchor_plays[: len(node.anchors)]),
            mean_utility=tally.utility / tally.plays if tally.plays else None,
            width_estimate=tally.width_estimate(),
            index=self._indices.item(arm),
        )
