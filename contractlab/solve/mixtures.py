"""The best random mixture of contracts under a budget, for a market that is known."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Floats, Ints
from contractlab.model.contracts import ROUNDING
from contractlab.model.markets import Market, check_market
from contractlab.solve.optimal import CandidateSet

NO_OFFER = -1  # stands where a contract's position would, for leaving a worker without an offer


@dataclass(frozen=True, eq=False)
class Mixture:
    """A best way to spend a budget.

    Attributes:
        payments: At most two contracts, one a row, with the lower expected payment first.
        weights: The share of the rounds that each gets. If these sum to less than 1,
            the other workers get no offer.
        value: The expected value over all the rounds.
        spending: The expected pay over all the rounds.
    """

    payments: Floats
    weights: Floats
    value: float
    spending: float


def optimal_mixture(
    market: Market, candidates: CandidateSet, budget: float, rounds: int
) -> Mixture:
    """The mixture of candidates with the most expected value, for expected pay within a budget.

    This solves a linear program. No learner that posts candidates and keeps to the budget can
    expect more. Money left over is worth nothing, but of equally good mixtures this is the
    cheapest. A worker may be left without an offer, so every budget has an answer.

    Args:
        market: Any market.
        candidates: A set that can be listed.
        budget: B, the money for all the rounds together.
        rounds: T, the number of workers.

    >>> from contractlab import ContractList, PricingMarket
    >>> prices = ContractList([[0.1], [0.5]])
    >>> best = optimal_mixture(PricingMarket(cost=[0.1, 0.5]), prices, budget=14, rounds=100)
    >>> best.weights, round(best.value, 6)
    (array([0.8, 0.2]), 60.0)
    """
    contracts = listed("candidates", candidates)
    check_market(market, candidates.outcomes, "the candidate set")
    budget, rounds = check.number("budget", budget), check.whole("rounds", rounds)
    pay, value = market.payment(contracts), market.value(contracts)
    chosen, weights = best_mix(pay, value, budget / rounds)
    return Mixture(
        payments=check.read_only(contracts[chosen]),
        weights=check.read_only(weights),
        value=rounds * float(weights @ value[chosen]),
        spending=min(rounds * float(weights @ pay[chosen]), budget),
    )


def listed(name: str, candidates: Any) -> Floats:
    if not isinstance(candidates, CandidateSet):
        raise TypeError(
            f"{name} must be a Mesh or a ContractList under a budget; got {check.brief(candidates)}"
        )
    if not candidates.listable:
        raise ValueError(
            f"{name} must be few enough to list under a budget, and {candidates} is not. "
            f"Use a Mesh with a larger step, or a ContractList"
        )
    return candidates.payments  # type: ignore[attr-defined]


def best_mix(pay: Floats, value: Floats, rate: float) -> tuple[Ints, Floats]:
    """Which points to mix, and their weights, for the most value at a mean pay of at most `rate`.

    The answer lies on the frontier, between the corners on either side of the rate.
    """
    corners = frontier(pay, value)
    corner_pay = np.where(corners == NO_OFFER, 0.0, pay[corners])
    dearer = int(corner_pay.searchsorted(rate, side="right"))
    if dearer == len(corners):  # the budget is more than can be put to use
        chosen, weights = corners[-1:], np.ones(1)
    else:
        low, high = corner_pay[dearer - 1 : dearer + 1]
        share = (rate - low) / (high - low)
        chosen, weights = corners[dearer - 1 : dearer + 1], np.array([1 - share, share])
    posted = (chosen != NO_OFFER) & (weights > 0)
    return chosen[posted], weights[posted]


def frontier(pay: Floats, value: Floats) -> Ints:
    """The corners of the rising part of the points' upper concave hull, from pay 0 upwards."""
    cheapest_best = np.where(value == value.max(), pay, np.inf).min()
    useful = np.flatnonzero(pay <= cheapest_best)
    order = useful[np.lexsort((-value[useful], pay[useful]))]
    # Only a point that is worth more than every cheaper one can be a corner.
    to_beat = np.maximum.accumulate(np.append(-1.0, value[order]))[:-1]
    rising = order[value[order] > to_beat * (1 + ROUNDING)]
    corners = [(0.0, 0.0, NO_OFFER)]
    for x, y, point in zip(pay[rising].tolist(), value[rising].tolist(), rising, strict=True):
        if x == 0:
            corners = [(x, y, point)]  # a free contract is as good as no offer
        elif y > 0:
            while len(corners) > 1:
                (x0, y0, _), (x1, y1, _) = corners[-2:]
                if (y1 - y0) / (x1 - x0) >= (y - y1) / (x - x1):
                    break
                corners.pop()  # it lies under the line from its neighbour to the new point
            corners.append((x, y, point))
    return np.array([point for _, _, point in corners])
