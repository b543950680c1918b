"""The twin of AgnosticZooming, and of MetricZooming, which differs only in being told W."""

import math
from typing import Any

import numpy as np

from contractlab._checks import Floats, Ints
from contractlab.learners.metric_zooming import MetricZooming
from contractlab.simulation.compiled.basics import outcome_of
from contractlab.simulation.compiled.cell_table import (
    ACTIVATED,
    ATOMIC,
    CHILDREN,
    DUE,
    FIRST_CHILD,
    CellTwin,
)
from contractlab.simulation.compiled.compiler import kernel
from contractlab.simulation.compiled.tournament import set_score

# Columns of the tallies. The last three are pairs, the minimal anchor first.
PLAYS, UTILITY, ANCHOR_PLAYS, VALUE, PAID = 0, 1, 2, 4, 6


class Twin(CellTwin):
    tally_columns = 8

    def __init__(self, learner: Any) -> None:
        super().__init__(learner)
        self.told = np.zeros(0)

    def advance(self, draws: Floats, posted: Ints) -> int:
        rules, table = self.learner.rules, self.table
        if isinstance(self.learner, MetricZooming):
            new_nodes = table.nodes[len(self.told) :]
            self.told = np.append(self.told, list(map(self.learner.told_width, new_nodes)))
        return _play(
            draws,
            posted,
            self.rng,
            (table.links, table.thresholds, table.paid, self.values, self.told),
            (self.cursor, self.node_of, self.tallies, *self.tournament),
            (rules.atomic_bonus, rules.composite_bonus, rules.zoom_threshold),
            rules.alternate,
            rules.shrinks,
        )


@kernel
def _play(
    draws: Floats,
    posted: Ints,
    rng: np.random.Generator,
    table: tuple[Ints, Floats, Floats, Floats, Floats],
    state: tuple[Ints, Ints, Floats, Floats, Ints],
    constants: tuple[float, float, float],
    alternate: bool,
    shrinks: bool,
) -> int:
    links, thresholds, payments, values, told = table
    cursor, node_of, tallies, indices, winners = state
    atomic_bonus, composite_bonus, zoom_threshold = constants
    for t in range(len(draws)):
        if cursor[DUE] >= 0:
            parent = node_of[cursor[DUE]]
            if not links[parent, FIRST_CHILD]:
                return t
            set_score(indices, winners, cursor[DUE], -np.inf)
            for child in range(links[parent, CHILDREN]):
                node_of[cursor[ACTIVATED]] = links[parent, FIRST_CHILD] + child
                set_score(indices, winners, cursor[ACTIVATED], np.inf)
                cursor[ACTIVATED] += 1
            cursor[DUE] = -1

        arm = winners[1]
        atomic = links[node_of[arm], ATOMIC]
        if atomic:
            anchor = 0
        elif alternate:
            anchor = 1 - int(tallies[arm, PLAYS]) % 2
        else:
            anchor = int(rng.random() < 0.5)
        posted[t] = contract = 2 * node_of[arm] + anchor
        outcome = outcome_of(thresholds, contract, draws[t])
        value, paid = values[outcome], payments[contract, outcome]

        tallies[arm, PLAYS] += 1
        tallies[arm, UTILITY] += value - paid
        mean = tallies[arm, UTILITY] / tallies[arm, PLAYS]
        shrinkage = 1 / math.sqrt(tallies[arm, PLAYS]) if shrinks else 1.0
        if atomic:
            index = mean + atomic_bonus * shrinkage
        else:
            tallies[arm, ANCHOR_PLAYS + anchor] += 1
            tallies[arm, VALUE + anchor] += value
            tallies[arm, PAID + anchor] += paid
            low, high = tallies[arm, ANCHOR_PLAYS], tallies[arm, ANCHOR_PLAYS + 1]
            if len(told) or (low and high):
                if len(told):
                    width = told[node_of[arm]]
                else:
                    above = (tallies[arm, VALUE + 1] + tallies[arm, PAID + 1]) / high
                    width = above - (tallies[arm, VALUE] + tallies[arm, PAID]) / low
                index = mean + width + composite_bonus * shrinkage
                if width > zoom_threshold * shrinkage:
                    cursor[DUE] = arm
            else:
                index = np.inf if alternate else mean + composite_bonus * shrinkage
        set_score(indices, winners, arm, index)
    return len(draws)
