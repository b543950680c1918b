"""Gives a learner that an earlier release has pickled the attributes that it has today."""

from typing import Any

import numpy as np

from contractlab.learners.base import PICKLE_FORMAT
from contractlab.learners.monotone.evidence import Borrowed
from contractlab.learners.monotone.learner import RULES, MonotoneZooming
from contractlab.learners.monotone.rules import Anchor, Verdict
from contractlab.learners.ucb1 import UCB1


class Outlook:
    """Receives what MonotoneZooming used to know about a cell."""


def upgrade(learner: Any) -> None:
    state = vars(learner)
    state["_pickle_format"] = PICKLE_FORMAT
    if "_asked" not in state:  # a subclass that has not been reset yet
        return
    if "_first_seed" not in state:
        _from_the_first_release(learner, state)
    if "_root" in state:
        state["root"] = state.pop("_root")
    if isinstance(learner, UCB1):
        level, slope = state.pop("_level"), state.pop("_slope")
        state.update(_indices=level.copy(), _averages=level, _radii=slope, _changed=set())
    if isinstance(learner, MonotoneZooming):
        _read_outlooks(learner, state)


def _read_outlooks(learner: Any, state: dict[str, Any]) -> None:
    rules = RULES[learner.rules](learner, state["_evidence"])
    rules.t = state.pop("_reviewed")
    state.update(_rules=rules, _anchors=[], _verdicts={})
    for arm, old in enumerate(state.pop("_outlooks")):
        anchors = tuple(Anchor(side, old.rows[side], old.gains[side]) for side in (0, 1))
        for anchor, borrowed in zip(anchors, old.borrowed, strict=True):
            anchor.borrowed = Borrowed(*borrowed)
        state["_anchors"].append(anchors)
        (lower, upper), pages = old.tails, tuple(getattr(old, "offers_seen", ()))
        index = state["_indices"].item(arm)
        state["_verdicts"][arm] = Verdict(index, lower, upper, old.ripe, old.next_side, pages)


def _from_the_first_release(learner: Any, state: dict[str, Any]) -> None:
    tallies = state.get("_tallies", [])
    state.update(_first_seed=state["rng"], _rules_horizon=None)
    for arm, tally in enumerate(tallies):
        tally.arm, tally.offers = arm, tally.plays + vars(tally).pop("waiting")
        tally.upper_offers = tally.anchor_plays[1]
    for number, (payments, arm, anchor) in state["_open"].items():
        state["_open"][number] = arm, anchor, payments, tallies[arm].node.cell if tallies else None
        if tallies:
            tallies[arm].upper_offers += anchor
    if isinstance(learner, MonotoneZooming):
        state.update(rules="practical", horizon=None, max_payment=None, _cap_applied=None)
        state.update(_given=learner.candidates, _within_cap=learner.candidates, _behind=False)
        evidence = state["_evidence"]
        points = {point.tobytes(): row for row, point in enumerate(evidence.points + 0.0)}
        vars(evidence).update(past={}, posted=np.flatnonzero(evidence.plays), _at_point=points)
