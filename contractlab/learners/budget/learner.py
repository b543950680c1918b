"""BudgetLearner: the most value for a fixed sum of money. It is not in the paper.

It is the algorithm in chapter 16, "Learning the mixture". `_make_plan` takes steps 1 to 3 and finds
the stand-ins. A plan lasts for some rounds, in each of which `_choose` takes steps 4 and 5.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, Ints, Seed
from contractlab._settings import dependent_setting, setting
from contractlab.learners.base import BaseLearner, Choice
from contractlab.learners.budget.purse import NoOfferError, Purse
from contractlab.learners.budget.shared_tails import Mask, SharedTails
from contractlab.model.contracts import ROUNDING, expectation
from contractlab.solve.mixtures import best_mix, listed
from contractlab.space.candidates import Candidates

MAX_CANDIDATES = 50_000
SAMPLE_GROWTH = 1.5  # a plan lasts until the sample at one of its contracts has grown so much
DRIFT = 0.15  # or the rounds played, the rounds left or the money left have moved by this share
GOLDEN_STEP = (math.sqrt(5) - 1) / 2  # its multiples spread evenly over [0, 1)
STAND_IN_DEPTH = 10


@dataclass
class Plan:
    """One or two candidates to mix, and what it takes to make the plan stale."""

    arms: list[int]
    first_weight: float
    guesses: list[Floats]
    offers_until: list[float]
    outcomes_until: dict[int, float]
    last_round: float
    money: float


class BudgetLearner(BaseLearner):
    """Buys the most value that it can from `horizon` workers, for at most `budget` in all.

    It bounds each candidate's tails from the results at the contracts above it, as
    :class:`MonotoneZooming` does under FOSD. With those hopeful tails it finds the best mixture
    for the money left a round. While a contract of the mixture is little known it posts a more
    generous one, whose results speak for many. No regret theorem is claimed.

    **It never overspends.** Each open offer reserves its top payment until it is told or
    withdrawn, and only a contract that the rest covers is offered. That holds for floating-point
    sums in any order, so a budget of 0.3 buys two tasks at 0.1, not three. Every offer is a
    candidate.

    A contract that pays nothing is always covered. Without one, as under a minimum wage, the
    money can run out early, and then ``ask`` raises :class:`NoOfferError`. So it does after
    `horizon` offers. Ask while :attr:`can_offer` holds. Money left over is worth nothing to this
    learner, so with a loose budget it may pay more than the work is worth.

    Args:
        values: The requester's values for the outcomes 1..m, in [0, 1].
        candidates: A set of at most 50,000 contracts. With thousands, a run takes seconds.
        budget: B. It must cover the top payment of some candidate. It can be changed in mid-run.
        horizon: T, the most offers that will be made, less those withdrawn. It too can be changed.
        confidence: The caution κ, as for :class:`MonotoneZooming`.
        seed: A seed or generator for where the mixture's contracts begin their turns.

    >>> from contractlab import Mesh
    >>> prices = Mesh(0.25, outcomes=1, minimum_wage=0.5)
    >>> learner = BudgetLearner([1.0], prices, budget=10, horizon=100, seed=0)
    >>> while learner.can_offer:
    ...     learner.tell(learner.ask(), outcome=1)
    >>> learner.rounds, learner.spent
    (20, 10.0)
    """

    def __init__(
        self,
        values: ArrayLike,
        candidates: Candidates,
        budget: float,
        horizon: int,
        *,
        confidence: float = 0.2,
        seed: Seed = None,
    ) -> None:
        super().__init__(values, candidates)
        self.budget, self.horizon, self.confidence = budget, horizon, confidence
        self.reset(seed)

    def _checked_candidates(self, candidates: Candidates) -> Candidates:
        contracts = listed("candidates", super()._checked_candidates(candidates))
        check.whole("the number of candidates", len(contracts), 1, MAX_CANDIDATES)
        if "budget" in vars(self):
            _check_affordable(contracts, self.budget)
        return candidates

    def _checked_budget(self, budget: float) -> float:
        budget = check.number("budget", budget)
        _check_affordable(self.candidates.payments, budget)
        if "_purse" in vars(self) and budget < (self.spent + self.reserved) * (1 - ROUNDING):
            raise ValueError(
                f"budget must cover the {self.spent:.13g} spent and the {self.reserved:.13g} "
                f"reserved for open offers; got {budget:.13g}"
            )
        return budget

    def _checked_horizon(self, horizon: int) -> int:
        made = self._made if "_open" in vars(self) else 0
        return check.whole("horizon", horizon, max(made, 1), 10**12)

    candidates = dependent_setting(_checked_candidates)
    budget = dependent_setting(_checked_budget)
    horizon = dependent_setting(_checked_horizon)
    confidence = setting(check.positive)
    _plan: Plan | None

    @property
    def spent(self) -> float:
        """What the outcomes told so far have cost."""
        return self._purse.spent

    @property
    def reserved(self) -> float:
        """The top payments of the open offers, added up."""
        return self._purse.reserved

    @property
    def can_offer(self) -> bool:
        """Whether ``ask`` would give an offer now. Telling an open offer can make it true again."""
        covered = self._purse.covers(self.budget, self._tops).any()
        return self._made < self.horizon and bool(covered)

    @property
    def plays(self) -> Ints:
        """How often each candidate has been played, in the order of ``candidates.payments``."""
        return self._tails.plays.astype(np.int64)

    def upper_tails(self) -> Floats:
        """The upper bounds on F_1..F_m, with one row a candidate."""
        return self._tails.upper(self.confidence)

    def recommend(self) -> Floats:
        """The candidate that has brought the most value; until one has, the cheapest.

        Posted to every worker, it may cost more than the budget allows.
        """
        brought = expectation(self._tails.reached, self._value_steps)
        return self._contracts[brought.argmax() if brought.any() else self._tops.argmin()].copy()

    @property
    def _made(self) -> int:
        """The offers that count towards the horizon: all but the withdrawn ones."""
        return self.rounds + len(self._open)

    def _start(self) -> None:
        self._contracts = self.candidates.payments
        self._tops = self._contracts.max(axis=1)
        self._increments = np.maximum(np.diff(self._contracts, prepend=0.0), 0.0)
        self._value_steps = np.diff(self.values, prepend=0.0)
        self._tails, self._purse = SharedTails(self._contracts), Purse()
        self._stand_ins: dict[int, list[int]] = {}
        self._plan = None
        self._first_turn = self.rng.random()

    def _make_plan(self) -> Plan:
        affordable = self._purse.covers(self.budget, self._tops)
        if not affordable.any():
            raise NoOfferError(self._why_nothing_is_affordable(self._purse.left(self.budget)))

        # Step 1: bound every candidate's tails, as `SharedTails.upper` describes.
        upper = self.upper_tails()

        # Step 2: the hopeful and the thrifty point of each affordable candidate.
        hopeful, thrifty = upper, self._tails.thrifty(upper, self.confidence)
        tails = np.vstack([hopeful[affordable], thrifty[affordable]])
        owners = np.tile(np.flatnonzero(affordable), 2)  # the candidate behind each point
        value = expectation(tails, self._value_steps)
        pay = expectation(tails, self._increments[owners])

        # Step 3: solve the program for these points, at the rate that keeps the pace.
        rate = self._rate()
        chosen, weights = best_mix(pay, value, rate)
        if not len(chosen):  # nothing has any value
            chosen, weights = np.array([pay.argmin()]), np.ones(1)

        # For step 5: the contract to post for each point of the mixture.
        arms = [
            self._stand_in(int(owners[k]), tails[k], max(pay[k], rate), upper, affordable)
            for k in chosen
        ]
        plays, waiting = self._tails.plays, self._tails.waiting
        return Plan(
            arms=arms,
            # Workers are alike, so the rounds that should have no offer are left to the end.
            first_weight=weights[0] / weights.sum(),
            guesses=[upper[arm] / 2 for arm in arms],
            offers_until=[SAMPLE_GROWTH * (plays[arm] + waiting[arm]) for arm in arms],
            outcomes_until={arm: SAMPLE_GROWTH * plays[arm] for arm in arms},
            last_round=self._made + DRIFT * min(self._made, self.horizon - self._made),
            money=self._purse.left(self.budget),
        )

    def _choose(self) -> Choice:
        if self._made >= self.horizon:
            raise NoOfferError(
                f"the horizon is over: all {self.horizon:,} offers have been made. "
                f"Set a larger horizon to go on"
            )
        if self._plan is None or self._is_stale(self._plan):
            self._plan = self._make_plan()

        # Step 4: pick one of the mixture's contracts. They take even turns, because a draw in each
        # round would copy workers who are drawn from the same seed.
        turn = (self._first_turn + GOLDEN_STEP * self._made) % 1
        pick = 0 if turn < self._plan.first_weight else -1

        # Step 5: post it, or its stand-in, and reserve the top payment.
        arm = self._plan.arms[pick]
        self._purse.reserve(self._tops.item(arm))
        self._tails.post(arm, self._plan.guesses[pick])
        offers = self._tails.plays.item(arm) + self._tails.waiting.item(arm)
        if offers >= self._plan.offers_until[pick]:
            self._plan = None
        return Choice(arm, 0, self._contracts[arm])

    def _rate(self) -> float:
        """The money left, divided by the rounds left: see "Keep the pace"."""
        # Open offers have reserved their top payments, but should cost only their expected ones.
        due = (self._tails.waiting * expectation(self._tails.estimates(), self._increments)).sum()
        return max(self.budget - self.spent - due, 0.0) / (self.horizon - self._made)

    def _stand_in(self, arm: int, hope: Floats, pay: float, upper: Floats, affordable: Mask) -> int:
        """The first stand-in worth a test, or else `arm`: see "Test many contracts at once"."""
        hoped_value = expectation(hope, self._value_steps)
        for other in self._cell_tops(arm):
            if plays := self._tails.plays[other]:
                seen = paid_on = self._tails.reached[other] / plays
            elif self._tails.waiting[other]:
                continue  # its test is under way
            else:
                seen, paid_on = hope / 2, upper[other]
            unconfirmed = hoped_value - expectation(seen, self._value_steps)
            extra_pay = expectation(paid_on, self._increments[other] - self._increments[arm])
            if affordable[other] and worth_a_test(unconfirmed, hoped_value, extra_pay, pay):
                return other
        return arm

    def _cell_tops(self, arm: int) -> list[int]:
        """The most generous candidate above this one in its cell of side 1/2, 1/4, and so on."""
        if arm not in self._stand_ins:
            others, self._stand_ins[arm] = np.flatnonzero(self._tails.above(arm)), []
            for depth in range(1, STAND_IN_DEPTH + 1):
                cells = np.maximum(np.ceil(self._increments[arm] * 2**depth - 1e-9), 1)
                others = others[(self._increments[others] * 2**depth <= cells + 2e-9).all(axis=1)]
                if (top := int(others[self._tops[others].argmax()])) == arm:
                    break
                self._stand_ins[arm].append(top)
        return self._stand_ins[arm]

    def _learn(self, arm: int, anchor: int, outcome: int, value: float, paid: float) -> None:
        self._purse.settle(self._tops.item(arm), paid)
        self._tails.add(arm, outcome)
        if self._plan and self._tails.plays.item(arm) >= self._plan.outcomes_until.get(arm, 0):
            self._plan = None

    def _take_back(self, choice: Choice) -> None:
        self._purse.settle(self._tops.item(choice.arm), 0.0)
        self._tails.take_back(choice.arm)
        self._plan = None

    def _refresh(self, arm: int) -> None:
        """Nothing: a plan notices open offers by itself."""

    def _reconsider(self) -> None:
        self._plan = None

    def _is_stale(self, plan: Plan) -> bool:
        top = max(self._tops.item(plan.arms[0]), self._tops.item(plan.arms[-1]))
        return (
            self._made > plan.last_round
            or abs(self._purse.left(self.budget) - plan.money) > DRIFT * plan.money
            or not self._purse.covers(self.budget, top)
        )

    def _why_nothing_is_affordable(self, left: float) -> str:
        cheapest = self._tops.min()
        reason = (
            f"no candidate is affordable: {left:g} of the budget of {self.budget:g} is left, "
            f"and the cheapest can cost {cheapest:g}"
        )
        if math.isclose(left, cheapest):
            reason += ", which in floating point could just pass the budget"
        if self.reserved:
            reason += f". Open offers hold {self.reserved:g} more, so tell their outcomes first"
        return reason


def worth_a_test(unconfirmed: Any, hoped_value: Any, extra_pay: Any, pay: float) -> bool:
    """Whether the noise, unconfirmed/hoped_value, is more than twice the size, extra_pay/pay."""
    return unconfirmed * pay > 2 * extra_pay * hoped_value


def _check_affordable(contracts: Floats, budget: float) -> None:
    if budget < (cheapest := contracts.max(axis=1).min()):
        raise NoOfferError(
            f"no candidate is affordable: the budget is {budget} and the cheapest of the "
            f"candidates can cost {cheapest}"
        )
