"""The tree of feasible cells (Section 4), grown only where somebody looks."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from contractlab._checks import Floats, read_only
from contractlab.model.contracts import ROUNDING
from contractlab.space.candidates import Candidates
from contractlab.space.cells import Cell

MAX_DEPTH = 32


@dataclass(frozen=True)
class Layout:
    """What decides the cells and their anchors."""

    candidates: Candidates
    rounded: bool
    max_depth: int
    max_payment: float = math.inf
    candidate_leaves: bool = False  # whether a cell at the last depth must post a candidate

    def root(self) -> "Node":
        cell = self.candidates.root
        return Node(self, cell, 0, self.candidates.count_up_to_two(cell))


class Node:
    """A relevant cell and its anchors. It is pure geometry, so runs and copies share it.

    `anchors` holds payments: the lower and the upper anchor, or one row if `atomic`.
    If `over_cap`, the upper anchor pays too much to be posted. An atomic cell never is.
    """

    over_cap = False  # for a pickle from before there were caps

    def __init__(self, layout: Layout, cell: Cell, depth: int, count: float) -> None:
        self.layout, self.cell, self.depth = layout, cell, depth
        self.atomic = count == 1 or depth == layout.max_depth
        anchors: Floats
        if count == 1:
            anchors = np.array([layout.candidates.first(cell)])
        else:
            anchors = layout.candidates.rounded_anchors(cell) if layout.rounded else cell.anchors
        self.over_cap = bool(anchors[-1, -1] > layout.max_payment + ROUNDING)
        if self.atomic and (self.over_cap or layout.candidate_leaves):
            anchors, self.over_cap = np.array([layout.candidates.first(cell)]), False
        # A cell around a jump keeps its virtual width however small it gets. At the last depth
        # it becomes one arm, the anchor beyond the jump; otherwise it would be chosen for ever.
        self.anchors = read_only(anchors[-1:] if self.atomic else anchors)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    @cached_property
    def children(self) -> tuple["Node", ...]:
        """The relevant quadrants."""
        count = self.layout.candidates.count_up_to_two
        counted = ((quadrant, count(quadrant)) for quadrant in self.cell.quadrants())
        return tuple(Node(self.layout, cell, self.depth + 1, n) for cell, n in counted if n)
