"""The round loop under a budget, which also counts the value received and the money paid."""

from bisect import bisect_right
from typing import Any

import numpy as np

from contractlab._checks import Floats
from contractlab.learners.budget.purse import NoOfferError, Purse
from contractlab.model.markets import Market
from contractlab.simulation.rounds import ReadablePlayer


class BudgetedPlayer(ReadablePlayer):
    """Posts an offer only if the money left covers its top payment, and those of all open offers.

    If it does not, the batch is cut short, since its outcomes may free some money. If that is not
    enough the run is over, and the remaining workers get no offer.
    """

    def __init__(
        self, learner: Any, likely_contracts: Floats | None, batch: int, budget: float
    ) -> None:
        super().__init__(learner, likely_contracts, batch)
        self._budget = budget

    def start(self, market: Market, seed: int) -> None:
        super().start(market, seed)
        self._purse, self._over = Purse(), False
        self._bills: list[tuple[float, float]] = []  # each untold offer's reserve and pay
        self._value_of = [0.0, *market.values.tolist()]
        self._value = self._spending = 0.0
        self._contracts: dict[bytes, tuple[list[float], list[float], float]] = {}

    def play(self, draws: Floats, record: Floats | None) -> Floats:
        """It also leaves in `accounts` the run's value and spending so far, after each round."""
        utilities, accounts = np.zeros(len(draws)), [(self._value, self._spending)]
        if record is not None:
            record[:] = np.nan
        for t, draw in enumerate(draws.tolist()):
            if self._over or (found := self._next_offer()) is None:
                self._over = True
                break
            offer, (payment_for, thresholds, utilities[t]) = found
            outcome = bisect_right(thresholds, draw)
            top, paid = max(payment_for), payment_for[outcome]
            self._purse.reserve(top)
            self._bills.append((top, paid))
            self._untold.append((offer, outcome))
            self._value += self._value_of[outcome]
            self._spending += paid
            accounts.append((self._value, self._spending))
            if record is not None:
                record[t] = payment_for[1:]
            if len(self._untold) == self._batch:
                self._tell_all()
        self.accounts = np.pad(accounts, [(0, len(draws) + 1 - len(accounts)), (0, 0)], "edge")[1:]
        return utilities

    def _next_offer(self) -> tuple[Any, tuple[list[float], list[float], float]] | None:
        try:
            offer = self._learner.ask()
        except NoOfferError:
            if not self._untold:
                return None
            self._tell_all()
            return self._next_offer()
        terms = self._terms(offer)
        top = max(terms[0])
        if not self._purse.covers(self._budget, top):
            self._tell_all()
            if not self._purse.covers(self._budget, top):
                return None
        return offer, terms

    def _terms(self, offer: Any) -> tuple[list[float], list[float], float]:
        """The payments for the outcomes 0..m, the outcome thresholds, and the utility."""
        try:
            return self._contracts[np.asarray(offer.payments, dtype=float).tobytes()]
        except (KeyError, AttributeError, TypeError, ValueError):
            contract = self._checked_contract(offer)
        thresholds, utility = self._known.get(contract.tobytes()) or self._look_up(offer)
        if len(self._contracts) > len(self._known):  # so that neither grows without limit
            self._contracts.clear()
        terms = [0.0, *contract.tolist()], thresholds, utility
        self._contracts[np.asarray(offer.payments, dtype=float).tobytes()] = terms
        return terms

    def _tell_all(self) -> None:
        for result, bill in zip(self._untold, self._bills, strict=True):
            self._purse.settle(*bill)
            self._learner.tell(*result)
        self._untold.clear()
        self._bills.clear()
