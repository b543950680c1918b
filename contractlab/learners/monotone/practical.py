"""MonotoneZooming's practical rules: the algorithm in chapter 12, "The rest of the learner".

`PracticalRules.judge` takes the six steps in order, and the functions below it are their formulas.
In the chapter a round bounds every cell, and then takes steps 3 to 6 for the chosen one. Here each
cell keeps its verdict until its data change, and `MonotoneZooming._choose` acts on the best cell's.
"""

import math

from contractlab.learners.monotone.bounds import Numbers, best_case
from contractlab.learners.monotone.rules import Anchor, TailRules, Verdict
from contractlab.learners.partition import LOWER, UPPER


class PracticalRules(TailRules):
    def judge(self, lower_anchor: Anchor, upper_anchor: Anchor, atomic: bool) -> Verdict:
        # Step 1: bound the tails. A lower bound on reaching an outcome is 1 less an upper bound on
        # missing it, so at the lower anchor the evidence counts the workers who missed it.
        upper_for_missing, fractions_missing = self.bounds_and_fractions(lower_anchor)
        upper, fractions_upper = self.bounds_and_fractions(upper_anchor)
        lower = [1 - chance for chance in upper_for_missing]
        fractions_lower = [1 - fraction for fraction in fractions_missing]

        # Step 2: the index, by which the learner chooses a cell.
        gains = lower_anchor.gains
        index = best_case(gains, lower, upper)

        # Step 3: post the upper anchor if the cell is atomic, or if it has never been posted.
        if atomic or not fractions_upper:
            return Verdict(index, lower, upper, post=UPPER)

        # Step 4: estimate the tails.
        estimate_upper = estimate_at_upper_anchor(fractions_upper, upper)
        estimate_lower = estimate_at_lower_anchor(fractions_lower, lower, estimate_upper)

        # Step 5: test for a split. With exact tails, the best case is simply the utility.
        settled = best_case(gains, estimate_lower, estimate_upper)
        earned = best_case(upper_anchor.gains, estimate_upper, estimate_upper)
        if should_split(size=settled - earned, noise=index - settled):
            return Verdict(index, lower, upper, split=True)

        # Step 6: post the anchor whose pages would lower the index more.
        after_lower = best_case(gains, estimate_lower, upper)
        after_upper = best_case(gains, lower, estimate_upper)
        return Verdict(index, lower, upper, post=anchor_to_post(after_lower, after_upper))

    def level(self, n: float) -> float:
        """Step 1: β = κ (1 + ln(t/n)). Between two reviews t stands still, so n can pass it."""
        caution = self.learner.confidence
        return caution * (1 + math.log(max(self.t / n, 1.0)))

    def bounds_and_fractions(self, anchor: Anchor) -> tuple[list[float], list[float]]:
        """Step 1 at one anchor: the tightest bounds, and the fractions seen there, if any.

        The samples are the anchor's own, each other contract beyond it, and the pool of them all.
        `bounds.upper_bound` finds the greatest chance that one sample leaves plausible.
        """
        evidence, others = self.evidence, anchor.borrowed
        n, counts = evidence.sample(anchor.row, anchor.side, [x / 2 for x in others.tightest])
        if evidence.waiting[anchor.row]:
            own = self.upper_bounds(counts, n)
        else:
            own = evidence.bounds[anchor.row, anchor.side].tolist()  # already worked out
        bounds = list(map(min, own, others.tightest))
        if others.plays:
            pool = [mine + other for mine, other in zip(counts, others.counts, strict=True)]
            bounds = list(map(min, bounds, self.upper_bounds(pool, n + others.plays)))
        return bounds, [count / n for count in counts] if n else []


def estimate_at_upper_anchor(fractions: Numbers, upper: Numbers) -> Numbers:
    """Step 4: each fraction seen, but no more than its upper bound."""
    return list(map(min, fractions, upper))


def estimate_at_lower_anchor(fractions: Numbers, lower: Numbers, at_upper: Numbers) -> Numbers:
    """Step 4: each fraction seen, kept between its lower bound and the upper anchor's estimate."""
    if not fractions:  # the lower anchor has never been posted
        return at_upper
    return list(map(min, map(max, fractions, lower), at_upper))


def should_split(size: float, noise: float) -> bool:
    """Step 5: S − E > I − S. More pages shrink the noise, but only a split shrinks the size."""
    return size > noise


def anchor_to_post(index_after_lower: float, index_after_upper: float) -> int:
    """Step 6: compare what the index would be if the tails at one anchor were known."""
    return LOWER if index_after_lower < index_after_upper else UPPER
