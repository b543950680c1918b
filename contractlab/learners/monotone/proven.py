"""MonotoneZooming's theory rules: chapter 15, "Rules that we can prove things about".

`TheoryRules.judge` takes the algorithm's three steps in order, and `MonotoneZooming._choose` acts
on the verdict of the best cell. The functions at the end are the chapter's formulas. They use plain
arithmetic only, so that `simulation/compiled` can run this very code.
"""

import math

from contractlab.learners.monotone.bounds import Numbers, best_case, upper_bound
from contractlab.learners.monotone.evidence import Borrowed
from contractlab.learners.monotone.rules import DEFAULT_CAUTION, Anchor, TailRules, Verdict
from contractlab.learners.partition import LOWER, UPPER

CAUTIOUS = 2  # a cautious bound has this many times the level of a plain one


class TheoryRules(TailRules):
    candidate_leaves = True

    def judge(self, lower_anchor: Anchor, upper_anchor: Anchor, atomic: bool) -> Verdict:
        # The four bounds. Two face out of the cell. The two that face in are the chapter's h, an
        # upper bound at the lower anchor, and its ℓ, a lower bound at the upper anchor.
        lower, inner_upper = self.outer_and_inner_bounds(lower_anchor)
        upper, inner_lower = self.outer_and_inner_bounds(upper_anchor)
        pages = self.pages(lower_anchor), self.pages(upper_anchor)

        # Step 1: the index, by which the learner chooses a cell.
        gains = lower_anchor.gains
        index = min(termwise_bound(gains, lower, upper), best_case(gains, lower, upper))

        # Step 2: test for a split.
        noise = index - sure_part(gains, inner_lower, inner_upper)
        width = sure_width(gains, upper_anchor.gains, inner_lower, inner_upper)
        split = not atomic and should_split(width, noise)

        # Step 3: otherwise post an anchor.
        return Verdict(index, lower, upper, split, anchor_to_post(*pages), pages)

    def level(self, n: float) -> float:
        """β = ln T, for every sample."""
        return math.log(self.learner.horizon)

    def upper_bounds(self, counts: Numbers, n: float, factor: int = 1) -> list[float]:
        """Plain bounds. Newton's method errs on the wide side, so Hoeffding's bound caps it."""
        level, use_kl = factor * self.learner.level(n), self.learner.bounds == "kl"
        return [
            min(upper_bound(count, n, level, use_kl), upper_bound(count, n, level, False))
            for count in counts
        ]

    def cautious_bounds(self, counts: Numbers, n: float) -> list[float]:
        return self.upper_bounds(counts, n, CAUTIOUS)

    lent_bounds = cautious_bounds  # what a contract lends must hold for every contract posted

    def borrow(self, anchor: Anchor) -> Borrowed:
        """Bound the pool now. The proof covers whole pools, not old ones with a few new pages."""
        others = super().borrow(anchor)
        if not self.learner.share:
            return others
        n = others.plays + self.evidence.plays[anchor.row]
        pool = (self.evidence.counts[anchor.row, anchor.side] + others.counts).tolist()
        return Borrowed(n, pool, list(map(min, others.tightest, self.upper_bounds(pool, n))))

    def outer_and_inner_bounds(self, anchor: Anchor) -> tuple[Numbers, Numbers]:
        """Two rows of the chapter's table. With offers open they are no longer confidence bounds.

        The outer bounds are the tightest of the anchor's plain bounds and what it has borrowed.
        The inner bounds are the anchor's own cautious ones, from the other side.
        """
        guess = [0.5] * len(self.learner.values)
        n, outward = self.evidence.sample(anchor.row, anchor.side, guess)
        n, inward = self.evidence.sample(anchor.row, 1 - anchor.side, guess)
        outer = list(map(min, self.upper_bounds(outward, n), anchor.borrowed.tightest))
        inner = self.cautious_bounds(inward, n)
        if anchor.side == UPPER:
            return outer, [1 - short for short in inner]
        return [1 - short for short in outer], inner

    def pages(self, anchor: Anchor) -> int:
        return self.evidence.plays[anchor.row] + self.evidence.waiting[anchor.row]

    def is_out_of_date(self, verdict: Verdict, lower_anchor: Anchor, upper_anchor: Anchor) -> bool:
        """Cells can share an anchor, and the proof needs the chosen one to be up to date."""
        return verdict.pages != (self.pages(lower_anchor), self.pages(upper_anchor))

    def check_settings(self) -> None:
        if self.learner.horizon is None:
            raise ValueError("rules='theory' needs horizon, the number of rounds; got None")
        if self.learner.confidence != DEFAULT_CAUTION:
            raise ValueError(
                f"rules='theory' takes its level from the horizon, so confidence must be left "
                f"at {DEFAULT_CAUTION}; got {self.learner.confidence:g}"
            )


def termwise_bound(gains: Numbers, lower: Numbers, upper: Numbers) -> float:
    """Each weight a_j, the step from one gain to the next, gets the outer bound that suits it."""
    total = 0.0
    for j in range(len(lower)):
        weight = gains[j + 1] - gains[j]
        total += weight * (upper[j] if weight >= 0 else lower[j])
    return total


def sure_part(gains: Numbers, inner_lower: Numbers, inner_upper: Numbers) -> float:
    """S: each weight a_j gets the inner bound ℓ_j, or h_j if the weight is negative."""
    return termwise_bound(gains, lower=inner_upper, upper=inner_lower)


def sure_width(
    gains: Numbers, upper_gains: Numbers, inner_lower: Numbers, inner_upper: Numbers
) -> float:
    """w = Σ s_j ℓ_j + Σ |a_j| max(ℓ_j − h_j, 0), where s_j is the cell's side."""
    total = 0.0
    for j in range(len(inner_lower)):
        weight = gains[j + 1] - gains[j]
        side = weight - (upper_gains[j + 1] - upper_gains[j])
        total += side * inner_lower[j] + abs(weight) * max(inner_lower[j] - inner_upper[j], 0.0)
    return total


def should_split(width: float, noise: float) -> bool:
    """Step 2: w > (I − S)/8."""
    return width > noise / 8


def anchor_to_post(lower_pages: float, upper_pages: float) -> int:
    """Step 3: the lower anchor gets one page for every 16 of the upper anchor's."""
    return LOWER if 16 * lower_pages < upper_pages else UPPER
