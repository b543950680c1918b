"""What MonotoneZooming asks of its rules, and what the practical and the proven ones share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from contractlab.learners.monotone.bounds import Numbers, upper_bound
from contractlab.learners.monotone.evidence import Borrowed, Evidence
from contractlab.learners.partition import UPPER

DEFAULT_CAUTION = 0.2


class Verdict(NamedTuple):
    """A cell's index and the bounds behind it, and what to do if the cell is chosen."""

    cell_index: float
    lower: Numbers
    upper: Numbers
    split: bool = False
    post: int = UPPER  # the anchor to post, if the cell is not split
    pages: tuple[int, ...] = ()  # how many offers each anchor had at the time, if that matters


@dataclass
class Anchor:
    """One anchor of a cell, with its `row` in the evidence and its `gains` for outcomes 0..m."""

    side: int  # LOWER or UPPER
    row: int
    gains: list[float]
    borrowed: Borrowed = field(init=False)


class TailRules(ABC):
    """Turns the evidence into a verdict on a cell. It reads the learner's present settings."""

    candidate_leaves = False  # whether a cell at the depth limit must post one of its candidates

    def __init__(self, learner: Any, evidence: Evidence) -> None:
        self.learner, self.evidence = learner, evidence
        self.t = 1.0  # the round that followed the last review

    @abstractmethod
    def level(self, n: float) -> float:
        """The level β for a sample of n offers."""

    @abstractmethod
    def judge(self, lower_anchor: Anchor, upper_anchor: Anchor, atomic: bool) -> Verdict:
        """The steps of the algorithm, for one cell."""

    def upper_bounds(self, counts: Numbers, n: float, factor: int = 1) -> list[float]:
        """The greatest plausible chance for each count out of n, at `factor` times the level."""
        # This asks the learner, so that a subclass of it can change the level.
        level, use_kl = factor * self.learner.level(n), self.learner.bounds == "kl"
        return [upper_bound(count, n, level, use_kl) for count in counts]

    def lent_bounds(self, counts: Numbers, n: float) -> list[float]:
        """The bounds that a contract lends to others."""
        return self.upper_bounds(counts, n)

    def borrow(self, anchor: Anchor) -> Borrowed:
        if self.learner.share:
            return self.evidence.borrow(anchor.row, anchor.side)
        outcomes = len(self.learner.values)
        return Borrowed(0.0, [0.0] * outcomes, [1.0] * outcomes)

    def is_out_of_date(self, verdict: Verdict, lower_anchor: Anchor, upper_anchor: Anchor) -> bool:
        """Whether a chosen cell must be judged again before it is split or played."""
        return False

    def check_settings(self) -> None:  # noqa: B027
        """Refuse settings that do not suit these rules."""
