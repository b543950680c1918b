"""Compiled twins of the built-in learners.

The readable class is the definition. A twin does the same arithmetic in the same order and takes
the same random numbers, so for one seed it posts the same contracts. numba loads on first use.
"""

from importlib import import_module
from typing import Any

from contractlab.learners.metric_zooming import MetricZooming
from contractlab.learners.monotone.learner import MonotoneZooming
from contractlab.learners.thompson import ThompsonSampling
from contractlab.learners.ucb1 import UCB1
from contractlab.learners.zooming import AgnosticZooming
from contractlab.simulation.rounds import Player

_TWIN_MODULES: dict[type, str] = {
    UCB1: "ucb1",
    ThompsonSampling: "thompson",
    AgnosticZooming: "zooming",
    MetricZooming: "zooming",
    MonotoneZooming: "monotone_zooming",
}


def has_twin(learner: Any) -> bool:
    """Not for a subclass, nor for an instance with a method replaced: either may play otherwise."""
    kind = type(learner)
    return kind in _TWIN_MODULES and not any(
        callable(getattr(kind, name, None)) for name in vars(learner)
    )


def compiled_player(learner: Any) -> Player:
    proven = isinstance(learner, MonotoneZooming) and learner.rules == "theory"
    module = "proven_zooming" if proven else _TWIN_MODULES[type(learner)]
    return import_module(f"{__name__}.{module}").Twin(learner)
