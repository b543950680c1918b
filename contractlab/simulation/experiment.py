"""Seeded, independent runs of a learner, on one core or many."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from contractlab._libraries import needed
from contractlab.learners.base import Learner
from contractlab.simulation.parallel import in_order
from contractlab.simulation.planning import Request, check_jobs, plan
from contractlab.simulation.progress import Progress, progress_bar
from contractlab.simulation.results import Result, joined
from contractlab.simulation.runs import Experiment, MarketSource
from contractlab.space.candidates import Candidates

_SHARES_A_PROCESS = 4  # more than one, so that the progress bar moves


def simulate(
    learner: Learner,
    market: MarketSource,
    rounds: int = 5000,
    runs: int = 100,
    seed: int | np.random.Generator = 0,
    n_jobs: int = 1,
    *,
    checkpoints: ArrayLike | None = None,
    benchmark: str | Candidates | None = None,
    record: bool = False,
    engine: str = "auto",
    batch: int = 1,
    budget: float | None = None,
    progress: bool = True,
) -> Result:
    """Play independent runs of a learner against a market.

    Each run uses a copy of the learner, freshly reset. One seed gives every learner the same
    markets and the same luck with the workers, and the same numbers for any `n_jobs`, with
    either engine. More runs or rounds leave the earlier ones as they were.

    Args:
        learner: Any object with ``reset(seed)``, ``ask()`` and ``tell(offer, outcome)``.
        market: A market, or a function from a NumPy generator to one, called once a run.
            The function must take all that varies between runs from that generator.
        rounds: T, at most a billion.
        runs: The number of runs. A result keeps at most 50 million numbers.
        seed: A seed, or a generator to draw one from.
        n_jobs: How many processes share the runs; -1 is one a core.
        checkpoints: The rounds after which to keep totals. By default: every hundredth of T,
            and up to a hundred more on a logarithmic scale.
        benchmark: What regret is measured against, as `among` in :func:`optimal_contract`.
            By default the learner's ``candidates``. If it has none, all monotone contracts that
            pay no more than the best outcome is worth.
        record: Keep every contract posted, in ``result.payments``.
        engine: ``"auto"`` runs a built-in learner compiled if numba is installed.
            ``"readable"`` and ``"compiled"`` insist on one loop.
        batch: Ask for so many offers, at most a million, before telling their outcomes.
            Batches run in the readable loop.
        budget: The most that a run may pay; by default a :class:`BudgetLearner`'s own, and no
            limit for other learners. The result then has ``value`` and ``spending``, and regret
            is the value lost against :func:`optimal_mixture`. Each open offer reserves its top
            payment. If the next one is not covered, the batch is cut short; if it is still not
            covered, the run makes no more offers. A budget runs in the readable loop.
        progress: After two seconds show a progress bar, on standard error.

    >>> from contractlab import Mesh, PricingMarket, UCB1
    >>> market = PricingMarket(cost=0.5)
    >>> result = simulate(UCB1([1.0], Mesh(0.5, outcomes=1)), market, rounds=3, runs=2)
    >>> result.regret  # one round at each of the prices 0, 0.5 and 1
    array([1., 1.])
    """
    asked = Request(
        rounds=rounds,
        runs=runs,
        seed=seed,
        checkpoints=checkpoints,
        benchmark=benchmark,
        record=record,
        engine=engine,
        batch=batch,
        budget=budget,
    )
    experiment = plan(learner, market, asked)
    with progress_bar(experiment.runs * int(rounds), "round", progress, delay=2) as advance:
        if check_jobs(n_jobs) == 1:
            result = experiment.run(progress=advance)
        else:
            result = _in_parallel(experiment, n_jobs, advance)
    margin = 1e-6 * np.abs(result.best_utility)
    if (
        experiment.benchmark is None
        and (result.average_utility > result.best_utility + margin).any()
    ):
        warnings.warn(
            "the regret is negative: the learner beat the default benchmark, the monotone "
            "contracts that pay no more than the top value. Pass benchmark='monotone' or 'any'",
            stacklevel=2,
        )
    return result


def _in_parallel(experiment: Experiment, n_jobs: int, progress: Progress) -> Result:
    processes = needed("joblib", f"n_jobs={n_jobs}").effective_n_jobs(n_jobs)
    shares = min(experiment.runs, _SHARES_A_PROCESS * processes)
    edges = np.linspace(0, experiment.runs, shares + 1).astype(int)
    parts = []
    for part in in_order(experiment.run, n_jobs, edges[:-1], edges[1:]):
        parts.append(part)
        progress(part.runs * int(experiment.checkpoints[-1]))
    return joined(parts)
