"""What a simulation returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Floats, Ints
from contractlab.simulation.estimates import standard_error


@dataclass(frozen=True, eq=False)
class Curve:
    """The `mean` over runs and its `standard_error`, after each number of `rounds`.

    ``pandas.DataFrame(curve)`` has these three columns.
    """

    rounds: Ints
    mean: Floats
    standard_error: Floats

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return _records(vars(self))


def _records(columns: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for row in zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True):
        yield dict(zip(columns, row, strict=True))


@dataclass(frozen=True, eq=False, repr=False)
class Accounts:
    """What runs under a budget received and paid up to each checkpoint, and their benchmarks."""

    total_value: Floats
    total_spending: Floats
    best_value_a_round: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Independent runs of one learner.

    A round is scored by U(x_t), the exact expected utility of the contract posted. That has
    the same mean as the utility the requester happened to get, and less noise.

    Under a budget the aim is value, and regret is the value lost against
    :func:`optimal_mixture`. Value and spending are what was really received and paid, so a lucky
    run can have negative regret. So can the early part of a run that spends ahead of its pace.
    A round without an offer has no value, pay or utility.

    ``pandas.DataFrame(result)`` has a row for each run, with the columns ``run``,
    ``average_utility``, ``best_utility`` and ``regret``. Under a budget it also has ``value``,
    ``best_value`` and ``spending``. ``list(result)`` gives the same rows as dicts.

    Attributes:
        checkpoints: The rounds after which totals were kept. The last is the horizon.
        total_utility: The sum of U(x_t) up to each checkpoint: one row a run.
        best_utility: OPT(X_cand) in each run's market.
        engine: ``"compiled"`` or ``"readable"``: the loop that ran.
        payments: Every contract posted, as runs × rounds × m, if ``record`` was set.
            A round without an offer holds NaN.
    """

    checkpoints: Ints
    total_utility: Floats
    best_utility: Floats
    engine: str
    payments: Floats | None = None
    _accounts: Accounts | None = None

    def __repr__(self) -> str:
        if self._accounts is not None:
            return (
                f"<Result of {self.runs} runs of {self.rounds} rounds: value "
                f"{self.value.mean():.1f} against a benchmark of {self.best_value.mean():.1f}, "
                f"spending {self.spending.mean():.2f}>"
            )
        return (
            f"<Result of {self.runs} runs of {self.rounds} rounds: average utility "
            f"{self.average_utility.mean():.4f}, regret {self.regret.mean():.1f}>"
        )

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = ["average_utility", "best_utility", "regret"]
        if self._accounts is not None:
            names += ["value", "best_value", "spending"]
        return _records({"run": range(self.runs)} | {name: getattr(self, name) for name in names})

    @property
    def runs(self) -> int:
        """The number of runs."""
        return len(self.total_utility)

    @property
    def rounds(self) -> int:
        """The number of rounds in each run, T."""
        return int(self.checkpoints[-1])

    @property
    def average_utility(self) -> Floats:
        """One number a run: the mean of U(x_t) over its rounds."""
        return self.total_utility[:, -1] / self.rounds

    @property
    def total_regret(self) -> Floats:
        """Regret up to each checkpoint: one row a run."""
        if (accounts := self._accounts) is not None:
            return accounts.best_value_a_round[:, None] * self.checkpoints - accounts.total_value
        return self.best_utility[:, None] * self.checkpoints - self.total_utility

    @property
    def regret(self) -> Floats:
        """One number a run: T × OPT(X_cand) less the sum of U(x_t).

        Under a budget it is `best_value` less `value`.
        """
        return self.total_regret[:, -1]

    @property
    def total_value(self) -> Floats:
        """Under a budget, the value received up to each checkpoint: one row a run."""
        return self._under_a_budget().total_value

    @property
    def total_spending(self) -> Floats:
        """Under a budget, the money paid up to each checkpoint: one row a run."""
        return self._under_a_budget().total_spending

    @property
    def value(self) -> Floats:
        """Under a budget, one number a run: all the value received."""
        return self.total_value[:, -1]

    @property
    def spending(self) -> Floats:
        """Under a budget, one number a run: all the money paid. It never exceeds the budget."""
        return self.total_spending[:, -1]

    @property
    def best_value(self) -> Floats:
        """Under a budget, one number a run: the value of the best mixture in its market.

        A run that is shorter than the learner's horizon is held to that share of it.
        """
        return self._under_a_budget().best_value_a_round * self.rounds

    @property
    def utility_curve(self) -> Curve:
        """Average utility so far, against the number of rounds."""
        return self._curve(self.total_utility / self.checkpoints)

    @property
    def regret_curve(self) -> Curve:
        """Regret so far, against the number of rounds."""
        return self._curve(self.total_regret)

    def average_between(self, start: int, end: int) -> Floats:
        """One number a run: the mean of U(x_t) over the rounds after `start`, up to `end`.

        Both must be checkpoints, or `start` may be 0.
        """
        start = check.whole("start", start, 0, self.rounds - 1)
        end = check.whole("end", end, start + 1, self.rounds)
        return (self._total_at("end", end) - self._total_at("start", start)) / (end - start)

    def _under_a_budget(self) -> Accounts:
        if self._accounts is None:
            raise AttributeError(
                "value and spending are counted only under a budget: "
                "simulate a BudgetLearner, or pass simulate(..., budget=...)"
            )
        return self._accounts

    def _total_at(self, name: str, rounds: int) -> Floats:
        if not rounds:
            return np.zeros(self.runs)
        column = np.searchsorted(self.checkpoints, rounds)
        if self.checkpoints[column] != rounds:
            raise ValueError(
                f"{name} must be a checkpoint; got {rounds}, and the next is "
                f"{self.checkpoints[column]}. Choose them with simulate(checkpoints=...)"
            )
        return self.total_utility[:, column]

    def _curve(self, samples: Floats) -> Curve:
        return Curve(self.checkpoints, samples.mean(axis=0), standard_error(samples))


def joined(parts: Sequence[Result]) -> Result:
    """One result from several that hold different runs of one experiment."""

    def stacked(name: str, holders: Sequence[object] = parts) -> Floats:
        return np.concatenate([getattr(holder, name) for holder in holders])

    first, accounts = parts[0], None
    if first._accounts is not None:
        each = [part._accounts for part in parts]
        accounts = Accounts(**{name: stacked(name, each) for name in vars(first._accounts)})
    return Result(
        first.checkpoints,
        stacked("total_utility"),
        stacked("best_utility"),
        first.engine,
        None if first.payments is None else stacked("payments"),
        accounts,
    )
