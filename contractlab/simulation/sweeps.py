"""One simulation for each market, learner and mesh step, as tidy records."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab.learners.base import Learner
from contractlab.model.markets import Market, check_market
from contractlab.simulation.parallel import in_order
from contractlab.simulation.planning import Request, check_jobs, plan, root_seed
from contractlab.simulation.progress import progress_bar
from contractlab.simulation.runs import Experiment, MarketSource
from contractlab.space.candidates import Candidates, Mesh

MAX_RECORDS = 5_000_000


def sweep(
    markets: Mapping[str, MarketSource],
    learners: Mapping[str, Callable[[Any, Any], Learner]],
    steps: ArrayLike,
    rounds: int = 5000,
    runs: int = 100,
    seed: int | np.random.Generator = 0,
    n_jobs: int = 1,
    *,
    mesh: Callable[[float, int], Candidates] = Mesh,
    engine: str = "auto",
    batch: int = 1,
    budget: float | None = None,
    progress: bool = True,
) -> list[dict[str, Any]]:
    """Simulate every combination of market, learner and step.

    All combinations share the seed, so records with one market and one run number are paired.

    Args:
        markets: Names and markets, or functions that draw one, as in :func:`simulate`.
        learners: Names and functions from ``(values, candidates)`` to a learner.
            A class such as ``UCB1`` is such a function.
        steps: The values of ψ.
        rounds: T.
        runs: Runs for each combination; at most five million records in all.
        seed: A seed, or a generator to draw one from.
        n_jobs: How many joblib workers share the combinations; -1 is all.
        mesh: A function from ``(step, outcomes)`` to the candidates.
        engine: As in :func:`simulate`, like `batch` and `budget`.
        progress: Show a progress bar on standard error.

    Returns:
        One dict a run, ready for ``pandas.DataFrame``, with the keys ``market``, ``learner``,
        ``step``, ``run``, ``average_utility``, ``best_utility`` and ``regret``.
        Under a budget they also have ``value``, ``best_value`` and ``spending``, and their
        regret is in value, as in :class:`Result`.

    >>> from contractlab import PricingMarket, UCB1
    >>> records = sweep({"half": PricingMarket(0.5)}, {"UCB1": UCB1}, [0.5], rounds=3, runs=1)
    >>> records[0]["learner"], records[0]["regret"]
    ('UCB1', 1.0)
    """
    for name, named in (("markets", markets), ("learners", learners)):
        if not isinstance(named, Mapping) or not named:
            raise TypeError(f"{name} must be a non-empty dict by name; got {check.brief(named)}")
    step_list = check.finite_array("steps", steps, ndim=1).tolist()
    combinations = len(markets) * len(learners) * len(step_list)
    check.whole("the number of records", combinations * check.whole("runs", runs), 1, MAX_RECORDS)
    seed = root_seed(seed)
    values = {name: _example(market, seed).values for name, market in markets.items()}
    labels = list(product(markets, learners, step_list))
    experiments = []
    for market, learner, step in labels:
        if not callable(make := learners[learner]):
            raise TypeError(
                f"learners[{learner!r}] must be a class, or a function of (values, candidates); "
                f"got {check.brief(make)}"
            )
        candidates = mesh(step, len(values[market]))
        built = make(values[market], candidates)
        asked = Request(
            rounds=rounds,
            runs=runs,
            seed=seed,
            checkpoints=[rounds],
            benchmark=candidates,
            engine=engine,
            batch=batch,
            budget=budget,
        )
        experiments.append(plan(built, markets[market], asked))

    records = []
    with progress_bar(combinations, "simulation", progress) as advance:
        results = in_order(Experiment.run, check_jobs(n_jobs), experiments)
        for (market, learner, step), result in zip(labels, results, strict=True):
            label = {"market": market, "learner": learner, "step": step}
            records += [label | record for record in result]
            advance(1)
    return records


def _example(market: MarketSource, seed: int) -> Market:
    drawn: Any = market(np.random.default_rng(seed)) if callable(market) else market
    check_market(drawn)
    return drawn
