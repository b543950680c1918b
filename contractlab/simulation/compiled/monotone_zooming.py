"""The twin of MonotoneZooming."""

import math
from typing import Any, NamedTuple

import numpy as np

from contractlab._checks import Floats, Ints
from contractlab.learners.monotone import bounds as tail_bounds
from contractlab.learners.monotone.evidence import lattice_points
from contractlab.learners.monotone.learner import REVIEW_GROWTH
from contractlab.model.markets import Market
from contractlab.simulation.compiled.basics import outcome_of
from contractlab.simulation.compiled.cell_table import (
    ACTIVATED,
    ATOMIC,
    CHILDREN,
    DUE,
    FIRST_CHILD,
    OVER_CAP,
    CellTwin,
    grown,
)
from contractlab.simulation.compiled.compiler import inlined, uncounted
from contractlab.simulation.compiled.tournament import set_score

upper_bound = uncounted(tail_bounds.upper_bound)
best_case = uncounted(tail_bounds.best_case)

# Columns of the tallies. The last two are pairs, one entry a side.
RETIRED, NEXT_SIDE, SPLIT, OTHER_PLAYS, PLAYS_SEEN = 0, 1, 2, 3, 5
# Entries of the clock: rounds played, the last review, the next one, and contracts posted.
ROUNDS, REVIEWED, NEXT_REVIEW, POSTED = range(4)


class State(NamedTuple):
    """All that the kernels see. A contract's evidence is in the first row that holds it."""

    confidence: float
    use_kl: bool
    share: bool
    clock: Ints
    cursor: Ints
    # By node of the tree, and by row, two to a node
    links: Ints
    thresholds: Floats
    gains: Floats
    points: Floats
    row_of: Ints
    # The evidence, by row
    posted_rows: Ints
    plays: Floats
    counts: Floats
    bounds: Floats
    bounded: Any  # whether `bounds` is up to date; it is worked out only when it is read
    # By cell
    node_of: Ints
    tallies: Floats
    indices: Floats
    winners: Ints
    other_counts: Floats
    tightest: Floats
    tails: Floats  # the lower and upper bounds, and then the two estimates
    scratch: Floats


class Twin(CellTwin):
    tally_columns = 7

    def __init__(self, learner: Any) -> None:
        super().__init__(learner)
        self.first_rows: dict[bytes, int] = {}
        self.row_of = np.zeros(0, dtype=np.int64)

    def start(self, market: Market, seed: int) -> None:
        super().start(market, seed)
        pairs = np.zeros((1, 2, market.outcomes))
        self.clock = np.array([0, 1, 1, 0])
        self.tallies[0, NEXT_SIDE], self.tallies[0, PLAYS_SEEN:] = 1, -1
        self.tallies[0, SPLIT] = self.table.links[0, OVER_CAP]
        self.growing: dict[str, Any] = {
            "posted_rows": np.zeros(1, dtype=np.int64),
            "plays": np.zeros(1),
            "counts": pairs,
            "bounds": pairs,
            "bounded": np.zeros((1, 2), dtype=bool),
            "other_counts": pairs,
            "tightest": pairs + 1,
            "tails": np.zeros((1, 4, market.outcomes)),
        }

    def advance(self, draws: Floats, posted: Ints) -> int:
        learner, table = self.learner, self.table
        if (known := len(self.row_of)) < 2 * len(table.nodes):
            new = enumerate(table.paid[known : 2 * len(table.nodes)], start=known)
            rows = [self.first_rows.setdefault(paid.tobytes(), row) for row, paid in new]
            self.row_of = np.append(self.row_of, rows)
            self.points = lattice_points(table.paid[:, 1:])
            self.gains = self.values - table.paid
        if len(self.growing["plays"]) < len(table.paid):
            self.growing = {name: grown(old, len(table.paid)) for name, old in self.growing.items()}
        state = State(
            confidence=learner.confidence,
            use_kl=learner.bounds == "kl",
            share=learner.share,
            clock=self.clock,
            cursor=self.cursor,
            links=table.links,
            thresholds=table.thresholds,
            gains=self.gains,
            points=self.points,
            row_of=self.row_of,
            node_of=self.node_of,
            tallies=self.tallies,
            indices=self.tournament[0],
            winners=self.tournament[1],
            scratch=np.empty(len(learner.values)),
            **self.growing,
        )
        return self._run(draws, posted, state)

    def _run(self, draws: Floats, posted: Ints, state: State) -> int:
        return _play(draws, posted, state)


@inlined
def _level(s: State, trials: float) -> float:
    ratio = s.clock[REVIEWED] / trials
    return s.confidence * (1 + math.log(ratio)) if ratio > 1 else s.confidence


@inlined
def _bound(s: State, row: int, side: int) -> None:
    if not s.bounded[row, side]:
        s.bounded[row, side], plays = True, s.plays[row]
        level = _level(s, plays)
        for j in range(len(s.scratch)):
            s.bounds[row, side, j] = upper_bound(s.counts[row, side, j], plays, level, s.use_kl)


@uncounted
def _borrow(s: State, arm: int) -> None:
    outcomes = len(s.scratch)
    for side in range(2):
        s.tallies[arm, OTHER_PLAYS + side], s.tallies[arm, PLAYS_SEEN + side] = 0, -1
        for j in range(outcomes):
            s.other_counts[arm, side, j], s.tightest[arm, side, j] = 0, 1
        row = s.row_of[2 * s.node_of[arm] + side]
        for k in range(s.clock[POSTED] if s.share else 0):
            other, j = s.posted_rows[k], 0
            while j < outcomes and (s.points[other, j] - s.points[row, j]) * (2 * side - 1) >= 0:
                j += 1
            if j < outcomes or other == row:
                continue
            _bound(s, other, side)
            s.tallies[arm, OTHER_PLAYS + side] += s.plays[other]
            for j in range(outcomes):
                s.other_counts[arm, side, j] += s.counts[other, side, j]
                s.tightest[arm, side, j] = min(s.tightest[arm, side, j], s.bounds[other, side, j])


@inlined
def _roughly(successes: float, trials: float, level: float) -> float:
    return (
        successes + level + math.sqrt(2 * level * successes * (1 - successes / trials))
    ) / trials


@uncounted
def _tighten(bound: float, successes: float, trials: float, level: float, use_kl: bool) -> float:
    """The lesser of `bound` and :func:`upper_bound`, which is solved only if it might be less."""
    mean = successes / trials
    gap = bound + 1e-9 - mean
    # KL(mean, bound) is at most gap² over twice the smaller of their variances.
    if gap < 0 or gap * gap * trials < 2 * level * min(mean * (1 - mean), bound * (1 - bound)):
        return bound
    return min(bound, upper_bound(successes, trials, level, use_kl))


@inlined
def _update_side(s: State, arm: int, side: int) -> None:
    row = s.row_of[2 * s.node_of[arm] + side]
    plays, other_plays = s.plays[row], s.tallies[arm, OTHER_PLAYS + side]
    if s.tallies[arm, PLAYS_SEEN + side] == plays:
        return
    s.tallies[arm, PLAYS_SEEN + side] = plays
    trials = plays + other_plays
    own_level, pooled_level = _level(s, max(plays, 1)), _level(s, max(trials, 1))
    for j in range(len(s.scratch)):
        bound, own = s.tightest[arm, side, j], s.counts[row, side, j]
        pooled = own + s.other_counts[arm, side, j]
        # The order does not change the least, but a good first bound spares solving the second.
        pool_first = other_plays > 0 and (
            not plays or _roughly(pooled, trials, pooled_level) < _roughly(own, plays, own_level)
        )
        if pool_first:
            bound = _tighten(bound, pooled, trials, pooled_level, s.use_kl)
        if plays:
            bound = _tighten(bound, own, plays, own_level, s.use_kl)
        if other_plays and not pool_first:
            bound = _tighten(bound, pooled, trials, pooled_level, s.use_kl)
        guess = min(bound, s.counts[row, side, j] / plays) if plays else 0.0
        s.tails[arm, side, j] = bound if side else 1 - bound
        s.tails[arm, 2 + side, j] = guess if side else 1 - guess


@uncounted
def _refresh(s: State, arm: int) -> None:
    for side in range(2):
        _update_side(s, arm, side)
    node, low, high = s.node_of[arm], s.tails[arm, 0], s.tails[arm, 1]
    least_paid, most_paid = s.gains[2 * node], s.gains[2 * node + 1]
    index = best_case(least_paid, low, high)
    set_score(s.indices, s.winners, arm, index)
    s.tallies[arm, NEXT_SIDE], s.tallies[arm, SPLIT] = 1, s.links[node, OVER_CAP]
    if s.links[node, ATOMIC] or not s.plays[s.row_of[2 * node + 1]]:
        return
    low_guess, high_guess = s.scratch, s.tails[arm, 3]
    for j in range(len(low)):
        low_guess[j] = min(s.tails[arm, 2, j], high_guess[j])
    if best_case(least_paid, low_guess, high) < best_case(least_paid, low, high_guess):
        s.tallies[arm, NEXT_SIDE] = 0
    settled = best_case(least_paid, low_guess, high_guess)
    s.tallies[arm, SPLIT] = settled - best_case(most_paid, high_guess, high_guess) > index - settled


@uncounted
def _play(draws: Floats, posted: Ints, s: State) -> int:
    clock, cursor = s.clock, s.cursor
    for t in range(len(draws)):
        while s.tallies[s.winners[1], SPLIT]:
            cursor[DUE] = arm = s.winners[1]
            parent = s.node_of[arm]
            if not s.links[parent, FIRST_CHILD]:
                return t
            s.tallies[arm, RETIRED] = 1
            set_score(s.indices, s.winners, arm, -np.inf)
            for child in range(s.links[parent, CHILDREN]):
                s.node_of[cursor[ACTIVATED]] = s.links[parent, FIRST_CHILD] + child
                _borrow(s, cursor[ACTIVATED])
                _refresh(s, cursor[ACTIVATED])
                cursor[ACTIVATED] += 1

        arm = s.winners[1]
        posted[t] = row = s.row_of[2 * s.node_of[arm] + int(s.tallies[arm, NEXT_SIDE])]
        outcome = outcome_of(s.thresholds, row, draws[t])
        if not s.plays[row]:
            s.posted_rows[clock[POSTED]] = row
            clock[POSTED] += 1
        s.plays[row] += 1
        s.bounded[row, 0] = s.bounded[row, 1] = False
        for j in range(len(s.scratch)):
            s.counts[row, int(j < outcome), j] += 1

        clock[ROUNDS] += 1
        if clock[ROUNDS] < clock[NEXT_REVIEW]:
            _refresh(s, arm)
            continue
        clock[REVIEWED] = clock[ROUNDS] + 1
        clock[NEXT_REVIEW] = int(clock[ROUNDS] * REVIEW_GROWTH) + 1
        for k in range(clock[POSTED]):
            s.bounded[s.posted_rows[k], 0] = s.bounded[s.posted_rows[k], 1] = False
        for arm in range(cursor[ACTIVATED]):
            if not s.tallies[arm, RETIRED]:
                _borrow(s, arm)
                _refresh(s, arm)
    return len(draws)
