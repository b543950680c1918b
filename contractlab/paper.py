"""The experiments of Section 7, as named settings.

``"stated"`` is the model as the paper's text defines it. ``"published"`` adds four departures that
together come near the journal's figures. They are inferred from the curves; the authors do not
state them. Each is an ordinary option of a market, a mesh or a learner.
"""

import csv
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab.learners.monotone.learner import MonotoneZooming
from contractlab.learners.rules import Rules, as_rules
from contractlab.learners.thompson import ThompsonSampling
from contractlab.learners.ucb1 import UCB1
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.costs import uniform_costs
from contractlab.model.markets import HighLowMarket
from contractlab.simulation import experiment, sweeps
from contractlab.simulation.results import Result
from contractlab.space.candidates import Mesh

__all__ = [
    "LEARNERS",
    "MARKETS",
    "PUBLISHED",
    "STATED",
    "Setting",
    "published_values",
    "run",
    "sweep",
]

MARKETS = ("uniform", "homogeneous", "two-type")
LEARNERS = ("AgnosticZooming", "UCB1", "ThompsonSampling")
_VALUES = (0.3, 1.0)
_THETA = 0.8


@dataclass(frozen=True)
class Setting:
    """The choices on which the two settings differ. The defaults are ``"stated"``.

    Attributes:
        accepts_zero_surplus: The option of :class:`~contractlab.HighLowMarket`.
        bounded: The option of :class:`~contractlab.Mesh`.
        spread: The option of :class:`~contractlab.ThompsonSampling`.
        rules: The option of :class:`~contractlab.AgnosticZooming`.

    >>> Setting(accepts_zero_surplus=False).market("uniform").utility([0, 0])
    0.0
    """

    accepts_zero_surplus: bool = True
    bounded: bool = True
    spread: str = "posterior"
    rules: str | Rules = "practical"

    def __post_init__(self) -> None:
        check.flag("accepts_zero_surplus", self.accepts_zero_surplus)
        check.flag("bounded", self.bounded)
        check.choice("spread", self.spread, ("posterior", "sample"))
        as_rules(self.rules, horizon=2)

    def market(self, name: str) -> Any:
        """The uniform market, or a function that draws a homogeneous or two-type market."""
        if check.choice("market", name, MARKETS) == "uniform":
            return self._high_low(uniform_costs())
        return partial(self._draw_costs, 1 if name == "homogeneous" else 2)

    def mesh(self, step: float) -> Mesh:
        """The candidates for this ψ."""
        return Mesh(step, outcomes=2, bounded=self.bounded)

    def learner(self, name: str, step: float, horizon: int | None = None) -> Any:
        """A learner, by class name, on the mesh of this ψ."""
        return self._learner_class(name, horizon)(_VALUES, self.mesh(step))

    def _learner_class(self, name: str, horizon: int | None) -> Callable[..., Any]:
        classes: dict[str, Callable[..., Any]] = {
            "AgnosticZooming": partial(AgnosticZooming, rules=self.rules, horizon=horizon),
            "UCB1": UCB1,
            "MonotoneZooming": MonotoneZooming,
            "ThompsonSampling": partial(ThompsonSampling, spread=self.spread),
        }
        return classes[check.choice("learner", name, classes)]

    def _high_low(self, cost: Any) -> HighLowMarket:
        return HighLowMarket(cost, _THETA, _VALUES, accepts_zero_surplus=self.accepts_zero_surplus)

    def _draw_costs(self, types: int, rng: np.random.Generator) -> HighLowMarket:
        return self._high_low(rng.random(types))


STATED = Setting()
PUBLISHED = Setting(accepts_zero_surplus=False, bounded=False, spread="sample", rules="published")


def _as_setting(setting: str | Setting) -> Setting:
    if isinstance(setting, Setting):
        return setting
    named = {"stated": STATED, "published": PUBLISHED}
    return named[check.choice("setting", setting, named)]


def run(
    market: str,
    learner: str,
    step: float,
    setting: str | Setting = "stated",
    rounds: int = 5000,
    runs: int = 100,
    seed: int = 0,
    n_jobs: int = 1,
    **options: Any,
) -> Result:
    """Simulate one learner in one of the paper's markets.

    Args:
        market: ``"uniform"``, ``"homogeneous"`` or ``"two-type"``.
        learner: ``"AgnosticZooming"``, ``"UCB1"`` or ``"ThompsonSampling"``; or this
            book's own ``"MonotoneZooming"``.
        step: ψ.
        setting: ``"stated"``, ``"published"``, or a :class:`Setting` of your own.
        rounds: As in :func:`~contractlab.simulate`, like `runs`, `seed`, `n_jobs` and `options`.

    >>> run("uniform", "UCB1", step=0.2, rounds=100, runs=3).average_utility.shape
    (3,)
    """
    chosen = _as_setting(setting)
    built = chosen.learner(learner, step, check.whole("rounds", rounds))
    return experiment.simulate(built, chosen.market(market), rounds, runs, seed, n_jobs, **options)


def sweep(
    steps: ArrayLike,
    setting: str | Setting = "stated",
    rounds: int = 5000,
    runs: int = 100,
    seed: int = 0,
    n_jobs: int = 1,
    *,
    markets: Iterable[str] = MARKETS,
    learners: Iterable[str] = LEARNERS,
    progress: bool = True,
    **options: Any,
) -> list[dict[str, Any]]:
    """:func:`~contractlab.sweep` over the paper's markets and learners: the data of Figure 1."""
    chosen, rounds = _as_setting(setting), check.whole("rounds", rounds)
    return sweeps.sweep(
        {name: chosen.market(name) for name in _names(markets)},
        {name: chosen._learner_class(name, rounds) for name in _names(learners)},
        steps,
        rounds,
        runs,
        seed,
        n_jobs,
        mesh=lambda step, outcomes: chosen.mesh(step),
        progress=progress,
        **options,
    )


def published_values() -> list[dict[str, Any]]:
    """Values read from the plots of Ho, Slivkins and Vaughan (JAIR 55, 2016), for comparison.

    Figure 1 is the average utility over 5,000 rounds, and Figure 4 that over the last 5,000
    of 50,000. The keys are ``figure``, ``market``, ``learner``, ``step`` and ``average_utility``.

    >>> published_values()[0]["average_utility"]
    0.199
    """
    lines = files("contractlab").joinpath("published-values.csv").read_text("utf-8").splitlines()
    kinds = {"figure": int, "step": float, "average_utility": float}
    return [
        {key: kinds.get(key, str)(entry) for key, entry in row.items()}
        for row in csv.DictReader(lines)
    ]


def _names(names: Iterable[str]) -> Iterable[str]:
    return [names] if isinstance(names, str) else names
