"""AgnosticZooming: chapter 4, "The two rules", and Algorithm 1 of the paper."""

import math
from typing import Any

from numpy.typing import ArrayLike

from contractlab._checks import Seed
from contractlab._settings import Spent, dependent_setting
from contractlab.learners.base import Chosen, untried_index
from contractlab.learners.partition import LOWER, UPPER, PartitionLearner, Tally
from contractlab.learners.rules import Rules, as_rules
from contractlab.space.candidates import Candidates


class AgnosticZooming(PartitionLearner):
    """Play the cell with the highest index, and split it once its width outweighs the noise.

    Of cells with equal indices the oldest is chosen. Only the ``"theory"`` rules carry a guarantee.
    The others can give up the best cell after a few unlucky rounds, above all where utility is
    steep, and on a very fine mesh a long run can make a great many cells.

    Args:
        values: The requester's values for the outcomes 1..m, in [0, 1].
        candidates: Any candidate set. It is never listed.
        rules: ``"practical"``, ``"theory"``, ``"published"``, or your own :class:`Rules`.
        horizon: The number of rounds T. Only ``"theory"`` needs it.
        max_depth: After so many halvings, at most 32, a cell counts as atomic, with its upper
            anchor as its one contract. Without a limit, zooming on a jump would never end.
        seed: A seed or generator for the choice between anchors.

    >>> from contractlab import Mesh
    >>> learner = AgnosticZooming([1.0], Mesh(0.1, outcomes=1), seed=0)
    >>> for _ in range(500):
    ...     offer = learner.ask()
    ...     learner.tell(offer, outcome=int(offer.payments[0] >= 0.25))
    >>> learner.recommend()
    array([0.3])
    """

    rules = dependent_setting(lambda self, rules: as_rules(rules, self._rules_horizon))
    horizon = Spent("set rules = Rules.theory(horizon)")

    def __init__(
        self,
        values: ArrayLike,
        candidates: Candidates,
        rules: str | Rules = "practical",
        *,
        horizon: int | None = None,
        max_depth: int = 20,
        seed: Seed = None,
    ) -> None:
        self._rules_horizon = horizon
        self.rules = rules
        super().__init__(values, candidates, max_depth)
        self.reset(seed)

    def _choose(self) -> Chosen:
        """Step 1, the selection rule: the active cell with the highest index. Step 2: an anchor."""
        tally = self._tallies[self._indices.argmax()]
        if tally.node.atomic:
            anchor = LOWER  # its only one
        elif self.rules.alternate:
            anchor = UPPER if 2 * tally.upper_offers <= tally.offers else LOWER
        else:
            anchor = UPPER if self.rng.random() < 0.5 else LOWER
        return tally.post(anchor)

    def _learn(self, arm: int, anchor: int, outcome: int, value: float, paid: float) -> None:
        """The rest of step 2: add the outcome to the cell's record. Step 3: the zooming rule."""
        tally = self._tallies[arm]
        tally.add(anchor, value, paid)
        if tally.active:  # in a batch, the cell may have been split while this offer was open
            width = self._width(tally)
            self._indices[arm] = index(tally, width, self.rules)
            if should_split(tally, width, self.rules):
                self._zoom(arm)

    def _refresh(self, arm: int) -> None:
        if (tally := self._tallies[arm]).active:
            self._indices[arm] = index(tally, self._width(tally), self.rules)

    def _width(self, tally: Tally) -> float | None:
        """W, or None for an atomic cell and until both anchors have been posted."""
        return tally.width_estimate()

    @property
    def _rounds_anchors(self) -> bool:
        return self.rules.anchors == "rounded"

    def _needs_restart(self, name: str, value: Any) -> bool:
        other_anchors = name == "rules" and value.anchors != self.rules.anchors
        return other_anchors or super()._needs_restart(name, value)


def index(tally: Tally, width: float | None, rules: Rules) -> float:
    """I = U + W + radius: chapter 4, "Which cell to play", and the paper's Equation 4."""
    atomic = tally.node.atomic
    if not tally.plays or (width is None and rules.alternate and not atomic):
        return untried_index(tally.offers - tally.plays)
    average = tally.utility / tally.plays
    constant = rules.atomic_bonus if atomic else rules.composite_bonus
    # Open offers count as plays here, so that a batch spreads out.
    return average + (width or 0.0) + radius(constant, tally.offers, rules)


def should_split(tally: Tally, width: float | None, rules: Rules) -> bool:
    """W > threshold: chapter 4, "When to zoom in"."""
    return width is not None and width > radius(rules.zoom_threshold, tally.plays, rules)


def radius(constant: float, plays: int, rules: Rules) -> float:
    """constant/√n. The threshold has this form too, with another constant."""
    return constant * (1 / math.sqrt(plays)) if rules.shrinks else constant
