"""Zooming that is told how similar contracts are: the point of comparison of Section 4.1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Seed
from contractlab._settings import setting
from contractlab.learners.partition import Tally
from contractlab.learners.rules import Rules
from contractlab.learners.zooming import AgnosticZooming
from contractlab.space.candidates import Candidates
from contractlab.space.cells import Cell
from contractlab.space.tree import Node


class MetricZooming(AgnosticZooming):
    """AgnosticZooming with a known bound on each cell's width in place of the estimate W.

    The bound defines the paper's metric: the distance between two contracts is the bound for
    the smallest feasible cell that holds both. All else is unchanged, so a comparison of the
    two learners shows what the knowledge is worth. With no noise in W to allow for, the theory
    needs one radius where AgnosticZooming needs five: ``Rules(r, r, r, "corners")``.

    Args:
        values: The requester's values for the outcomes 1..m, in [0, 1].
        candidates: Any candidate set.
        width_bound: From a :class:`Cell` to an upper bound on its width. It is given the box
            between the two anchors, which is the whole cell if they are its corners.
        rules: As for :class:`AgnosticZooming`, like the other arguments.

    >>> from contractlab import AllContracts
    >>> learner = MetricZooming([1.0], AllContracts(1), lambda cell: 2 * cell.side, seed=0)
    >>> learner.tell(learner.ask(), outcome=0)
    >>> len(learner.active_cells)
    2
    """

    width_bound = setting(check.function, "a cell")

    def __init__(
        self,
        values: ArrayLike,
        candidates: Candidates,
        width_bound: Callable[[Cell], float],
        rules: str | Rules = "practical",
        *,
        horizon: int | None = None,
        max_depth: int = 20,
        seed: Seed = None,
    ) -> None:
        self.width_bound = width_bound
        self._told: dict[Node, float] = {}
        super().__init__(values, candidates, rules, horizon=horizon, max_depth=max_depth, seed=seed)
        self.told_width(self.root)

    def _reconsider(self) -> None:
        self._told = {}
        # If the new bound fails on some cell, it does so before any index has changed.
        for tally in self._tallies:
            self.told_width(tally.node)
        super()._reconsider()

    def _width(self, tally: Tally) -> float | None:
        return None if tally.node.atomic else self.told_width(tally.node)

    def told_width(self, node: Node) -> float:
        """The bound for one cell of the tree. Each is asked for only once."""
        if node.atomic:
            return 0.0
        if node not in self._told:
            low, high = np.diff(node.anchors, prepend=0.0).clip(0)
            bound = self.width_bound(Cell(low, np.maximum(low, high)))
            self._told[node] = check.number("the result of width_bound", bound, low=-1e-9)
        return self._told[node]
