"""The twin of MonotoneZooming under its "theory" rules. It keeps the same state as the other."""

import numpy as np

from contractlab._checks import Floats, Ints
from contractlab.learners.monotone import proven
from contractlab.learners.monotone.learner import REVIEW_GROWTH
from contractlab.learners.monotone.proven import CAUTIOUS
from contractlab.simulation.compiled import monotone_zooming
from contractlab.simulation.compiled.basics import outcome_of
from contractlab.simulation.compiled.cell_table import (
    ACTIVATED,
    ATOMIC,
    CHILDREN,
    DUE,
    FIRST_CHILD,
    OVER_CAP,
)
from contractlab.simulation.compiled.compiler import uncounted
from contractlab.simulation.compiled.monotone_zooming import (
    NEXT_REVIEW,
    NEXT_SIDE,
    PLAYS_SEEN,
    POSTED,
    RETIRED,
    ROUNDS,
    SPLIT,
    State,
    best_case,
    upper_bound,
)
from contractlab.simulation.compiled.tournament import set_score

termwise_bound = uncounted(proven.termwise_bound)
sure_width = uncounted(proven.sure_width)
should_split = uncounted(proven.should_split)
anchor_to_post = uncounted(proven.anchor_to_post)


class Twin(monotone_zooming.Twin):
    def _run(self, draws: Floats, posted: Ints, state: State) -> int:
        # Here `confidence` holds the level, and `bounds` the cautious bounds, always up to date.
        return _play(draws, posted, state._replace(confidence=self.learner.level(1)))


@uncounted
def _bound(successes: float, trials: float, level: float, use_kl: bool) -> float:
    hoeffding = upper_bound(successes, trials, level, False)
    return min(hoeffding, upper_bound(successes, trials, level, use_kl))


@uncounted
def _borrow(s: State, arm: int) -> None:
    outcomes = len(s.scratch)
    for side in range(2):
        row, trials = s.row_of[2 * s.node_of[arm] + side], 0.0
        s.tallies[arm, PLAYS_SEEN + side] = -1
        for j in range(outcomes):
            s.scratch[j], s.tightest[arm, side, j] = 0, 1
        for k in range(s.clock[POSTED] if s.share else 0):
            other, j = s.posted_rows[k], 0
            while j < outcomes and (s.points[other, j] - s.points[row, j]) * (2 * side - 1) >= 0:
                j += 1
            if j < outcomes:
                continue
            trials += s.plays[other]
            for j in range(outcomes):
                s.scratch[j] += s.counts[other, side, j]
                if other != row:
                    borrowed = s.bounds[other, side, j]
                    s.tightest[arm, side, j] = min(s.tightest[arm, side, j], borrowed)
        for j in range(outcomes):
            pooled = _bound(s.scratch[j], trials, s.confidence, s.use_kl)
            s.tightest[arm, side, j] = min(s.tightest[arm, side, j], pooled)


@uncounted
def _refresh(s: State, arm: int) -> None:
    node, tails = s.node_of[arm], s.tails[arm]
    for side in range(2):
        row = s.row_of[2 * node + side]
        plays = s.plays[row]
        if s.tallies[arm, PLAYS_SEEN + side] == plays:
            continue
        s.tallies[arm, PLAYS_SEEN + side] = plays
        for j in range(len(s.scratch)):
            own = _bound(s.counts[row, side, j], plays, s.confidence, s.use_kl)
            outer = min(own, s.tightest[arm, side, j])
            inner = s.bounds[row, 1 - side, j] if plays else 1.0
            tails[side, j] = outer if side else 1 - outer
            tails[2 + side, j] = 1 - inner if side else inner
    gains = s.gains[2 * node]
    lower, upper, inner_upper, inner_lower = tails[0], tails[1], tails[2], tails[3]
    index = min(termwise_bound(gains, lower, upper), best_case(gains, lower, upper))
    set_score(s.indices, s.winners, arm, index)
    noise = index - termwise_bound(gains, inner_upper, inner_lower)  # less the sure part
    width = sure_width(gains, s.gains[2 * node + 1], inner_lower, inner_upper)
    wide = not s.links[node, ATOMIC] and should_split(width, noise)
    s.tallies[arm, SPLIT] = wide or s.links[node, OVER_CAP] > 0
    lower_plays, upper_plays = s.tallies[arm, PLAYS_SEEN], s.tallies[arm, PLAYS_SEEN + 1]
    s.tallies[arm, NEXT_SIDE] = anchor_to_post(lower_plays, upper_plays)


@uncounted
def _play(draws: Floats, posted: Ints, s: State) -> int:
    clock, cursor, t = s.clock, s.cursor, 0
    cautious = CAUTIOUS * s.confidence
    while t < len(draws):
        cursor[DUE] = arm = s.winners[1]
        node = s.node_of[arm]
        first = last = arm  # the cells to borrow for are those from `first` up to `last`
        if (
            s.tallies[arm, PLAYS_SEEN] != s.plays[s.row_of[2 * node]]
            or s.tallies[arm, PLAYS_SEEN + 1] != s.plays[s.row_of[2 * node + 1]]
        ):
            _refresh(s, arm)
        elif s.tallies[arm, SPLIT]:
            if not s.links[node, FIRST_CHILD]:
                return t
            s.tallies[arm, RETIRED] = 1
            set_score(s.indices, s.winners, arm, -np.inf)
            first = cursor[ACTIVATED]
            cursor[ACTIVATED] = last = first + s.links[node, CHILDREN]
            for new in range(first, last):
                s.node_of[new] = s.links[node, FIRST_CHILD] + new - first
        else:
            # The next pass refreshes this cell, which still leads and is now out of date.
            posted[t] = row = s.row_of[2 * node + int(s.tallies[arm, NEXT_SIDE])]
            outcome = outcome_of(s.thresholds, row, draws[t])
            if not s.plays[row]:
                s.posted_rows[clock[POSTED]] = row
                clock[POSTED] += 1
            s.plays[row] += 1
            for j in range(len(s.scratch)):
                s.counts[row, int(j < outcome), j] += 1
                for side in range(2):
                    count = s.counts[row, side, j]
                    s.bounds[row, side, j] = _bound(count, s.plays[row], cautious, s.use_kl)
            t += 1
            clock[ROUNDS] += 1
            if clock[ROUNDS] >= clock[NEXT_REVIEW]:
                clock[NEXT_REVIEW] = int(clock[ROUNDS] * REVIEW_GROWTH) + 1
                first, last = 0, cursor[ACTIVATED]
        for arm in range(first, last):
            if not s.tallies[arm, RETIRED]:
                _borrow(s, arm)
                _refresh(s, arm)
    return t
