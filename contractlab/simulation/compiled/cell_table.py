"""The tree of cells as flat arrays. A kernel returns to Python when it needs more of the tree."""

from typing import Any

import numpy as np

from contractlab._checks import Floats, Ints
from contractlab.model.markets import Market
from contractlab.simulation.compiled.basics import with_null
from contractlab.simulation.compiled.tournament import new_tournament
from contractlab.simulation.rounds import tabulate
from contractlab.space.tree import Node

# Columns of CellTable.links. The first child is 0 until the node has been expanded.
ATOMIC, FIRST_CHILD, CHILDREN, OVER_CAP = range(4)
# Entries of CellTwin.cursor: the cells activated so far, and the one due for a zoom, or -1.
ACTIVATED, DUE = range(2)


def grown(array: Any, rows: int) -> Any:
    larger = np.zeros((rows, *array.shape[1:]), dtype=array.dtype)
    larger[: len(array)] = array
    return larger


class CellTable:
    """The nodes that any run has reached. Node k's anchors are the contracts 2k and 2k + 1."""

    def __init__(self, root: Node) -> None:
        outcomes = root.cell.outcomes
        self.nodes: list[Node] = []
        self.links = np.zeros((0, 4), dtype=np.int64)
        self.paid, self.thresholds = np.zeros((0, outcomes + 1)), np.zeros((0, outcomes))
        self.utilities = np.zeros(0)
        self.market: Any = None
        self._add((root,))

    def use(self, market: Market) -> None:
        if market is not self.market:
            self.market = market
            self._tabulate_from(0)

    def expand(self, node: int) -> None:
        first, children = len(self.nodes), self.nodes[node].children
        self._add(children)
        self.links[node, [FIRST_CHILD, CHILDREN]] = first, len(children)
        self._tabulate_from(first)

    def _add(self, nodes: tuple[Node, ...]) -> None:
        if (needed := len(self.nodes) + len(nodes)) > len(self.links):
            room = 1 << (needed - 1).bit_length()
            self.links = grown(self.links, room)
            self.paid, self.thresholds, self.utilities = (
                grown(array, 2 * room) for array in (self.paid, self.thresholds, self.utilities)
            )
        for number, node in enumerate(nodes, start=len(self.nodes)):
            self.links[number, ATOMIC], self.links[number, OVER_CAP] = node.atomic, node.over_cap
            self.paid[2 * number : 2 * number + 2, 1:] = node.anchors
        self.nodes += nodes

    def _tabulate_from(self, node: int) -> None:
        rows = slice(2 * node, 2 * len(self.nodes))
        self.thresholds[rows], self.utilities[rows] = tabulate(self.market, self.paid[rows, 1:])


class CellTwin:
    """The base of the zooming twins. `tallies` has a row for each cell activated in this run."""

    tally_columns: int

    def __init__(self, learner: Any) -> None:
        self.learner = learner
        self.values = with_null(learner.values)
        self.table = CellTable(learner.root)

    def start(self, market: Market, seed: int) -> None:
        self.table.use(market)
        self.rng = np.random.default_rng(seed)
        self.cursor = np.array([1, -1])
        self.node_of = np.zeros(1, dtype=np.int64)
        self.tallies = np.zeros((1, self.tally_columns))
        self._make_room(np.array([np.inf]))

    def play(self, draws: Floats, record: Floats | None) -> Floats:
        posted = np.empty(len(draws), dtype=np.int64)
        played = self.advance(draws, posted)
        while played < len(draws):
            self.table.expand(self.node_of[self.cursor[DUE]])
            if len(self.table.links) > len(self.node_of):
                scores = self.tournament[0]
                self._make_room(scores[len(scores) // 2 :])
            played += self.advance(draws[played:], posted[played:])
        if record is not None:
            record[:] = self.table.paid[posted, 1:]
        return self.table.utilities[posted]

    def _make_room(self, indices: Floats) -> None:
        room = max(len(self.table.links), 2)
        self.node_of, self.tallies = grown(self.node_of, room), grown(self.tallies, room)
        self.tournament: tuple[Floats, Ints] = new_tournament(indices, room)

    def advance(self, draws: Floats, posted: Ints) -> int:
        """Play until the draws run out or a zoom needs new nodes. Return the rounds played."""
        raise NotImplementedError
