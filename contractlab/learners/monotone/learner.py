"""MonotoneZooming: zooming on confidence bounds for the outcome tails. It is not in the paper.

This file holds the round, which both sets of rules share. The formulas are in `practical.py`
(chapter 12) and in `proven.py` (chapter 15).
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, Seed
from contractlab._settings import setting
from contractlab.learners.base import Choice, Chosen
from contractlab.learners.monotone.evidence import Evidence
from contractlab.learners.monotone.intervals import Assessment, assessment
from contractlab.learners.monotone.logs import as_meant, checked_results
from contractlab.learners.monotone.practical import PracticalRules
from contractlab.learners.monotone.proven import TheoryRules
from contractlab.learners.monotone.rules import DEFAULT_CAUTION, Anchor, TailRules, Verdict
from contractlab.learners.partition import LOWER, UPPER, CellStatistics, PartitionLearner
from contractlab.model.contracts import as_contracts
from contractlab.space.candidates import Candidates
from contractlab.space.cells import Cell, exact
from contractlab.space.tree import Layout

RULES: dict[str, type[TailRules]] = {"practical": PracticalRules, "theory": TheoryRules}
REVIEW_GROWTH = 1.25  # all cells are reviewed whenever the rounds have grown by this factor
_SLOW_OUTCOMES, _SLOW_CANDIDATES = 5, 10_000
_LONG_EDGE = 500


def _check_horizon(name: str, horizon: Any) -> int | None:
    return None if horizon is None else check.whole(name, horizon, low=2)


def _check_cap(name: str, cap: Any) -> float | None:
    return None if cap is None else float(exact(check.number(name, cap)))


class MonotoneZooming(PartitionLearner):
    """Zooming that bounds each tail F_j, the one thing unknown, and shares samples between cells.

    Under FOSD no tail falls when an increment rises (Claim 3.2). So throughout a cell the tails lie
    between their values at its two anchors, and the payments are at least the lower anchor's.
    The index is the best utility that these limits allow. It is an upper bound on the cell's
    candidates whenever the confidence bounds hold. The default bounds are narrow and often do not
    hold, and no regret theorem is claimed for them.

    By default it posts the anchor whose uncertainty adds more to the index, and splits a cell when
    the cell's size adds more than all the uncertainty. Anchors are rounded inward to the mesh.
    From five outcomes on it is slow on a fine mesh, and warns of that.

    Under ``rules="theory"`` the book proves regret of order T^((d+1)/(d+2)), up to logarithms, for
    the width dimension d. That is for T ≥ 3, one offer at a time, no ``max_payment``, and a mesh or
    list that ``max_depth`` halvings separate. Its chapter says what holds in other cases. Choose
    these rules if giving up on the best contract is worse than about four times the mean regret.

    Args:
        values: The requester's values for the outcomes 1..m, in [0, 1].
        candidates: Any candidate set. It is never listed.
        confidence: The caution κ, which scales :meth:`level`. The theory rules have none.
        rules: ``"practical"`` or ``"theory"``.
        horizon: The number of rounds T. Only ``"theory"`` needs it, and promises nothing later.
        max_payment: No offer pays more for any outcome. The candidates that would are dropped from
            ``learner.candidates``, and so from :func:`simulate`'s default benchmark. Nothing may
            be posted above those that pay just the cap, so each may need a trial of its own,
            however poor it is. With two or more outcomes use a coarse mesh: it warns of a fine
            one, on which regret can grow linearly. ``AllContracts`` becomes a mesh of step 1e-9.
        bounds: ``"kl"``, or ``"hoeffding"``, which is wider for chances near 0 or 1.
        share: Whether samples at other contracts, above or below an anchor, may bound its tails.
        max_depth: As for :class:`AgnosticZooming`. Under the theory rules, or over the cap, the
            one contract of a cell at this depth is one of its candidates.
        seed: Kept for subclasses and a common interface. The learner draws no random numbers.

    >>> from contractlab import Mesh
    >>> learner = MonotoneZooming([1.0], Mesh(0.01, outcomes=1))
    >>> for _ in range(100):
    ...     offer = learner.ask()
    ...     learner.tell(offer, outcome=int(offer.payments[0] >= 1 / 3))
    >>> learner.recommend()
    array([0.34])
    """

    confidence = setting(check.positive)
    bounds = setting(check.choice, ("kl", "hoeffding"))
    share = setting(check.flag)
    rules = setting(check.choice, RULES)
    horizon = setting(_check_horizon)
    max_payment = setting(_check_cap)

    def __init__(
        self,
        values: ArrayLike,
        candidates: Candidates,
        confidence: float = DEFAULT_CAUTION,
        *,
        rules: str = "practical",
        horizon: int | None = None,
        max_payment: float | None = None,
        bounds: str = "kl",
        share: bool = True,
        max_depth: int = 20,
        seed: Seed = None,
    ) -> None:
        super().__init__(values, candidates, max_depth)
        self.confidence, self.bounds, self.share = confidence, bounds, share
        self.rules, self.horizon, self.max_payment = rules, horizon, max_payment
        self._given = self._within_cap = candidates
        self._cap_applied: float | None = None
        self._apply_cap()
        self._warn_if_slow()
        self.reset(seed)

    def _choose(self) -> Chosen:
        """Choose the cell with the highest index, and split it or post one of its anchors."""
        if self._behind:
            self._review()
        while True:
            arm = int(self._indices.argmax())
            node, verdict = self._tallies[arm].node, self._verdicts[arm]
            if self._rules.is_out_of_date(verdict, *self._anchors[arm]):
                self._refresh(arm)
            elif verdict.split or node.over_cap:
                self._zoom(arm)
                self._admit_new_cells()
            else:
                anchor = LOWER if node.atomic else verdict.post  # an atomic cell lists only one
                self._evidence.waiting[self._anchors[arm][anchor].row] += 1
                return self._tallies[arm].post(anchor)

    def _learn(self, arm: int, anchor: int, outcome: int, value: float, paid: float) -> None:
        """Record the outcome, and judge this cell again, or all cells if a review is due."""
        self._tallies[arm].add(anchor, value, paid)
        row = self._anchors[arm][anchor].row
        self._evidence.add(row, outcome)
        if self.rounds >= self._next_review:
            self._review()
        else:
            self._evidence.renew_bounds(row, self._rules.lent_bounds)
            self._refresh(arm)

    def _refresh(self, arm: int) -> None:
        if (tally := self._tallies[arm]).active:
            self._verdicts[arm] = self._rules.judge(*self._anchors[arm], tally.node.atomic)
            self._indices[arm] = self._verdicts[arm].cell_index

    def _review(self) -> None:
        """Bring t and all that cells borrow up to date. For speed, this is seldom done."""
        # Between reviews the other cells keep their indices, which are still upper bounds.
        self._rules.t, self._next_review = self.rounds + 1.0, int(self.rounds * REVIEW_GROWTH) + 1
        self._behind = False
        self._reconsider()

    def _reconsider(self) -> None:
        self._rules.check_settings()
        for row in self._evidence.posted.tolist():
            self._evidence.renew_bounds(row, self._rules.lent_bounds)
        for tally in self._tallies:
            if tally.active:
                self._borrow(tally.arm)

    def _borrow(self, arm: int) -> None:
        for anchor in self._anchors[arm]:
            anchor.borrowed = self._rules.borrow(anchor)
        self._refresh(arm)

    def _admit_new_cells(self) -> None:
        for tally in self._tallies[len(self._anchors) :]:
            lower, upper = (
                Anchor(side, self._evidence.row(paid), [0.0, *(self.values - paid).tolist()])
                for side, paid in ((LOWER, tally.node.anchors[0]), (UPPER, tally.node.anchors[-1]))
            )
            self._anchors.append((lower, upper))
            self._borrow(tally.arm)

    def _start(self) -> None:
        self._evidence = Evidence(len(self.values))
        self._rules = RULES[self.rules](self, self._evidence)
        self._rules.check_settings()
        self._apply_cap()
        super()._start()
        self._anchors: list[tuple[Anchor, Anchor]] = []  # by arm, like the verdicts
        self._verdicts: dict[int, Verdict] = {}
        self._next_review, self._behind = 1, False
        self._admit_new_cells()

    def level(self, trials: float) -> float:
        """β = κ (1 + ln(t/n)) for n trials, with t the round of the last review.

        For a fixed n, a bound at level β fails with probability at most e^−β. The level grows
        for a contract that is being neglected, so that bad luck is not final.
        Under the theory rules it is ln T throughout, and twice that for a cautious bound.
        """
        return self._rules.level(trials)

    def tail_bounds(self, cell: Cell) -> Floats:
        """The lower and the upper bounds on F_1..F_m behind this cell's index, as two rows."""
        self.statistics(cell)
        verdict = self._verdicts[self._arm_of[cell]]
        return np.array([verdict.lower, verdict.upper])

    def observe(self, payments: ArrayLike, outcome: ArrayLike) -> None:
        """Take in a past result, or many. They count as rounds, and bound other contracts' tails.

        A new learner that observes another's log goes on about as well. The workers must be like
        those to come, and no result may be left out for being bad. :meth:`reset` and
        :func:`simulate` start afresh, without them. The regret theorem does not cover them.

        Args:
            payments: Any contract, in the unit of `values`: it need not be a candidate, monotone
                or within the cap. A candidate that a file has rounded, to four decimals or more,
                counts as that candidate. For many results, one contract a row, as in a data frame.
            outcome: From 0 (declined) to m, or one for each row. A bad row is named in the error,
                by its label if it has one, and then no row is taken.

        >>> from contractlab import Mesh
        >>> learner = MonotoneZooming([1.0], Mesh(0.1, outcomes=1))
        >>> learner.observe([[0.2], [0.2], [0.4], [0.4]], [0, 0, 1, 1])
        >>> learner.rounds, learner.recommend()
        (4, array([0.4]))
        """
        for contract, result in checked_results(payments, outcome, self.candidates):
            self._evidence.observe(contract, result)
            self.rounds += 1
            self._behind = True  # one review, when it is next needed, serves a whole log

    def assess(self, payments: ArrayLike | None = None, level: float = 0.95) -> Assessment:
        """The utility of the recommended contract, or of any candidate, with an honest interval.

        With a chance of at least `level`, the intervals of all candidates hold at all times. So
        you may pick the one that looks best, and stop when you like. That makes an interval
        two or three times as wide as the textbook's, which allows neither. It uses only this
        contract's own results, and needs no FOSD: only that workers are drawn independently
        from one crowd, and that no result is held back because of what it is.

        >>> from contractlab import Mesh
        >>> learner = MonotoneZooming([1.0], Mesh(0.1, outcomes=1))
        >>> learner.observe([0.4] * 400, [1, 1, 1, 0] * 100)
        >>> print(learner.assess())
        0.450 [0.392, 0.499]
        """
        level = check.positive("level", level, high=1)
        contract = as_contracts(
            self.recommend() if payments is None else payments, len(self.values)
        )
        if contract.ndim == 1:
            contract = as_meant(contract, self.candidates)
        if contract.ndim != 1 or not self.candidates.includes(contract):
            raise ValueError(
                f"payments must be one candidate of {self.candidates}; got {check.brief(payments)}"
            )
        gains, row = np.append(0.0, self.values - contract), self._evidence.find(contract)
        if row is None or not self._evidence.plays[row]:
            return assessment(contract, gains, np.zeros(len(gains)), 1 - level)
        rivals = self.candidates.count(self.candidates.root)
        if rivals == math.inf:
            # The k-th contract to be tried gets 1/(k(k+1)) of the risk, and these add up to 1.
            k = self._evidence.posted.tolist().index(row) + 1
            rivals = k * (k + 1)
        return assessment(contract, gains, self._evidence.outcome_counts(row), (1 - level) / rivals)

    def _take_back(self, choice: Choice) -> None:
        row = self._anchors[choice.arm][choice.anchor].row
        self._evidence.waiting[row] -= 1
        super()._take_back(choice)
        for arm, (lower, upper) in enumerate(self._anchors):
            if row in (lower.row, upper.row):  # cells can share an anchor
                self._refresh(arm)

    def _snapshot(self, arm: int) -> CellStatistics:
        if self._behind:
            self._review()
        return super()._snapshot(arm)

    def _results(self) -> dict[tuple[float, ...], Any]:
        pooled = super()._results()
        anchors = {self._evidence.find(np.array(payments)): payments for payments in pooled}
        for row, (payments, counts) in self._evidence.past.items():
            key = anchors.get(row, tuple(payments.tolist()))
            sums = np.array([(self.values - payments) @ counts[1:], sum(counts)])
            pooled[key] = pooled.get(key, 0) + sums
        return pooled

    def _apply_cap(self) -> None:
        """Drop the candidates that pay too much, but remember them in case the cap is raised."""
        if self.candidates is not self._within_cap:
            self._given = self.candidates
        elif self.max_payment == self._cap_applied:
            return
        cap = self._cap_applied = self.max_payment
        self._within_cap = self._given if cap is None else self._given.capped(cap)
        vars(self)["candidates"] = self._within_cap

    def _layout(self) -> Layout:
        cap = math.inf if self.max_payment is None else self.max_payment
        return Layout(
            self.candidates, True, self.max_depth, cap, RULES[self.rules].candidate_leaves
        )

    def _needs_restart(self, name: str, value: Any) -> bool:
        new_level = name == "horizon" and isinstance(self._rules, TheoryRules)
        return new_level or name in ("rules", "max_payment") or super()._needs_restart(name, value)

    def _warn_if_slow(self) -> None:
        if (
            len(self.values) >= _SLOW_OUTCOMES
            and self.candidates.count(self.candidates.root) > _SLOW_CANDIDATES
        ):
            warnings.warn(
                f"with {len(self.values)} outcomes a split makes up to {2 ** len(self.values):,} "
                f"cells, and 5,000 rounds of MonotoneZooming can take minutes. For a quicker run "
                f"use fewer outcomes, a coarser mesh, a smaller max_depth or AgnosticZooming",
                stacklevel=3,
            )
        below_top = self.max_payment is not None and self.max_payment < self.values[-1]
        if below_top and (edge := self.candidates.edge_size()) > _LONG_EDGE:
            warnings.warn(
                f"{edge:,} candidates lie on the edge of max_payment. Nothing above them may be "
                f"posted, so each may need a trial of its own, which is slow and costly. "
                f"Use a coarser mesh",
                stacklevel=3,
            )
