"""The checks on :func:`simulate`'s arguments, made before any round is played."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Ints
from contractlab._libraries import optional
from contractlab.learners.budget.learner import BudgetLearner
from contractlab.model.markets import Market
from contractlab.simulation.compiled import has_twin
from contractlab.simulation.runs import Budget, Experiment, MarketSource, check_kept, check_pairing
from contractlab.solve.mixtures import listed
from contractlab.solve.optimal import CandidateSet

MAX_ROUNDS = 10**9
MAX_BATCH = 10**6


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is asked of a simulation, not yet checked. :func:`simulate` describes each field."""

    rounds: int
    runs: int
    seed: int | np.random.Generator
    checkpoints: ArrayLike | None = None
    benchmark: Any = None
    record: bool = False
    engine: str = "auto"
    batch: int = 1
    budget: float | None = None


def plan(learner: Any, market: MarketSource, asked: Request) -> Experiment:
    _check_learner(learner)
    if isinstance(market, Market) or not callable(market):
        check_pairing(learner, market)
    kept = _checkpoints(asked.checkpoints, check.whole("rounds", asked.rounds, 1, MAX_ROUNDS))
    runs, batch = check.whole("runs", asked.runs), check.whole("batch", asked.batch, 1, MAX_BATCH)
    budget = _budget(learner, asked.budget, int(kept[-1]))
    check_kept(f"runs={runs}", runs * len(kept) * (1 if budget is None else 3))
    if check.choice("engine", asked.engine, ("auto", "readable", "compiled")) == "compiled":
        _check_compilable(learner, batch, budget)
    benchmark = asked.benchmark
    if benchmark is None and isinstance(getattr(learner, "candidates", None), CandidateSet):
        benchmark = learner.candidates
    if budget is not None:
        listed("benchmark", benchmark)
    return Experiment(
        learner=learner,
        market=market,
        runs=runs,
        seed=root_seed(asked.seed),
        checkpoints=kept,
        benchmark=benchmark,
        record=check.flag("record", asked.record),
        engine=asked.engine,
        batch=batch,
        budget=budget,
    )


def check_jobs(n_jobs: int) -> int:
    if check.whole("n_jobs", n_jobs, low=-1) == 0:
        raise ValueError("n_jobs must be a positive number of processes, or -1 for all; got 0")
    return n_jobs


def root_seed(seed: int | np.random.Generator) -> int:
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**63))
    return check.whole("seed", seed, low=0)


def _check_learner(learner: Any) -> None:
    if isinstance(learner, type):
        raise TypeError(f"learner must be an instance, {learner.__name__}(...); got the class")
    for method in ("reset", "ask", "tell"):
        if not callable(getattr(learner, method, None)):
            raise TypeError(
                f"learner needs the methods reset, ask and tell; "
                f"{type(learner).__name__} has no {method}"
            )


def _budget(learner: Any, money: float | None, rounds: int) -> Budget | None:
    if money is not None:
        money = check.number("budget", money)
    # On a learner of the reader's own, `budget` may mean something else.
    if not isinstance(learner, BudgetLearner):
        return None if money is None else Budget(money, rounds)
    if money not in (None, learner.budget):
        raise ValueError(f"budget is {money} but the learner's budget is {learner.budget}")
    if rounds > learner.horizon:
        raise ValueError(
            f"rounds must be at most the learner's horizon, {learner.horizon}; got {rounds}"
        )
    return Budget(learner.budget, learner.horizon)


def _check_compilable(learner: Any, batch: int, budget: Budget | None) -> None:
    if budget is not None:
        raise ValueError("engine='compiled' cannot keep to a budget; use 'auto' or 'readable'")
    if batch > 1:
        raise ValueError(f"engine='compiled' needs batch=1; got {batch}")
    if not has_twin(learner):
        raise ValueError(
            f"engine='compiled' needs an unchanged built-in learner; got {type(learner).__name__}"
        )
    if not optional("numba"):
        raise ValueError("engine='compiled' needs numba: install contractlab's 'fast' extra")


def _checkpoints(chosen: ArrayLike | None, rounds: int) -> Ints:
    if chosen is None:
        marks = np.append(np.linspace(0, rounds, 101), np.geomspace(1, rounds, 100)).round()
        marks = marks[marks > 0]
    else:
        marks = check.finite_array("checkpoints", chosen, ndim=1)
        if ((marks < 1) | (marks > rounds) | (marks != marks.round())).any():
            raise ValueError(
                f"checkpoints must be whole numbers between 1 and rounds={rounds}; "
                f"got {check.brief(chosen)}"
            )
    return np.unique(np.append(marks, rounds)).astype(np.int64)
