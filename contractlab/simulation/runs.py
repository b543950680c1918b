"""A checked experiment, and the playing of its runs."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from contractlab._checks import Floats, Ints
from contractlab.learners.base import BaseLearner
from contractlab.model.markets import Market, check_market
from contractlab.simulation.budgeted import BudgetedPlayer
from contractlab.simulation.compiled import compiled_player, has_twin
from contractlab.simulation.progress import Progress
from contractlab.simulation.results import Accounts, Result
from contractlab.simulation.rounds import Player, ReadablePlayer
from contractlab.solve.mixtures import optimal_mixture
from contractlab.solve.optimal import best_between, optimal_contract
from contractlab.solve.search import TooManyContracts
from contractlab.space.candidates import Candidates

MarketSource = Market | Callable[[np.random.Generator], Market]

MAX_KEPT_NUMBERS = 50_000_000
_BLOCK = 8192  # rounds between two returns to Python, where Ctrl-C is noticed
_LISTED_IN_ADVANCE = 20_000


class Budget(NamedTuple):
    """So much money, meant to last for so many rounds."""

    money: float
    horizon: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Experiment:
    """The checked arguments of :func:`simulate`. Any worker can play any of its runs."""

    learner: Any
    market: MarketSource
    runs: int
    seed: int
    checkpoints: Ints
    benchmark: Any
    record: bool
    engine: str
    batch: int
    budget: Budget | None

    def run(self, first: int = 0, end: int | None = None, progress: Progress = int) -> Result:
        numbers = range(first, self.runs if end is None else end)
        rounds = int(self.checkpoints[-1])
        # The totals of utility and, under a budget, of value and spending too.
        totals = np.empty((1 if self.budget is None else 3, len(numbers), len(self.checkpoints)))
        best, best_value = np.empty(len(numbers)), np.empty(len(numbers))
        payments: Any = None
        player, engine = self._player()
        previous = None
        for row, number in enumerate(numbers):
            sequence = np.random.SeedSequence(self.seed, spawn_key=(number,))
            market_seed, worker_seed, learner_seed = sequence.generate_state(3).tolist()
            market = self._market(market_seed)
            if market is not previous:
                benchmarks = self._best_utility(market), self._best_value_a_round(market)
            best[row], best_value[row] = benchmarks
            previous = market
            if self.record and payments is None:
                check_kept("record=True", self.runs * rounds * market.outcomes)
                payments = np.empty((len(numbers), rounds, market.outcomes))
            player.start(market, learner_seed)
            workers = np.random.default_rng(worker_seed)
            record = payments[row] if self.record else None
            self._play(player, workers, totals[:, row], record, progress)
        accounts = None if self.budget is None else Accounts(totals[1], totals[2], best_value)
        return Result(self.checkpoints, totals[0], best, engine, payments, accounts)

    def _play(
        self,
        player: Player,
        workers: np.random.Generator,
        totals: Floats,
        record: Floats | None,
        progress: Progress,
    ) -> None:
        rounds, total, kept = int(self.checkpoints[-1]), 0.0, 0
        for start in range(0, rounds, _BLOCK):
            end = min(start + _BLOCK, rounds)
            block = None if record is None else record[start:end]
            running = player.play(workers.random(end - start), block).cumsum()
            reached = int(self.checkpoints.searchsorted(end, side="right"))
            marks = self.checkpoints[kept:reached] - start - 1
            totals[0, kept:reached] = total + running[marks]
            if isinstance(player, BudgetedPlayer):
                totals[1:, kept:reached] = player.accounts[marks].T
            total, kept = total + running[-1], reached
            progress(end - start)

    def _player(self) -> tuple[Player, str]:
        plain = self.batch == 1 and self.budget is None
        if self.engine != "readable" and plain and has_twin(self.learner):
            try:
                return compiled_player(self.learner), "compiled"
            except ImportError:
                if self.engine == "compiled":
                    raise
        candidates = getattr(self.learner, "candidates", None)
        few = isinstance(candidates, Candidates) and (
            candidates.count(candidates.root) <= _LISTED_IN_ADVANCE and candidates.listable
        )
        likely = self.learner.candidates.payments if few else None
        if self.budget is not None:
            return BudgetedPlayer(self.learner, likely, self.batch, self.budget.money), "readable"
        return ReadablePlayer(self.learner, likely, self.batch), "readable"

    def _market(self, seed: int) -> Market:
        if isinstance(self.market, Market):
            return self.market
        market = self.market(np.random.default_rng(seed))
        check_pairing(self.learner, market)
        # The function may edit one market and return it each time, so none counts as seen before.
        return copy.copy(market)

    def _best_utility(self, market: Market) -> float:
        try:
            if self.benchmark is None:
                return market.utility(best_between(market, 0.0, float(market.values[-1])))
            return optimal_contract(market, self.benchmark).utility
        except TooManyContracts as error:
            raise TooManyContracts(
                f"regret needs a benchmark, and the best of "
                f"{self.benchmark or 'all monotone contracts'} cannot be found, so pass another "
                f"as benchmark=...: {error}"
            ) from None

    def _best_value_a_round(self, market: Market) -> float:
        if self.budget is None:
            return np.nan
        money, horizon = self.budget
        return optimal_mixture(market, self.benchmark, money, horizon).value / horizon


def check_pairing(learner: Any, market: Any) -> None:
    check_market(market)
    # On a learner of the reader's own, `values` may mean something else, such as arm estimates.
    if not isinstance(learner, BaseLearner):
        return
    values = learner.values
    if len(values) != market.outcomes or np.abs(values - market.values).max() > 1e-9 * values[-1]:
        raise ValueError(
            f"the learner was given the values {values.tolist()} "
            f"but the market has the values {market.values.tolist()}"
        )


def check_kept(cause: str, numbers: int) -> None:
    if numbers > MAX_KEPT_NUMBERS:
        raise ValueError(
            f"{cause} would keep {numbers:,} numbers and the limit is {MAX_KEPT_NUMBERS:,}; "
            f"ask for fewer runs, rounds or checkpoints"
        )
