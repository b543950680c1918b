"""Learn what to pay: adaptive contract design, after Ho, Slivkins and Vaughan (2016).

The public interface is what this module, `paper`, `theory` and `display` list in `__all__`.
"""

from contractlab import _moved, paper, theory
from contractlab.data.button_task import button_task
from contractlab.learners.base import Learner, Offer
from contractlab.learners.budget.learner import BudgetLearner
from contractlab.learners.budget.purse import NoOfferError
from contractlab.learners.metric_zooming import MetricZooming
from contractlab.learners.monotone.intervals import Assessment
from contractlab.learners.monotone.learner import MonotoneZooming
from contractlab.learners.nonadaptive import NonAdaptive
from contractlab.learners.partition import CellStatistics, Zoom
from contractlab.learners.rules import Rules
from contractlab.learners.thompson import ThompsonSampling
from contractlab.learners.ucb1 import UCB1
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.contracts import increments, payments
from contractlab.model.costs import few_costs, one_cost, piecewise_uniform
from contractlab.model.markets import (
    CustomMarket,
    FiniteMarket,
    HighLowMarket,
    Market,
    PricingMarket,
)
from contractlab.model.random_markets import random_market
from contractlab.model.workers import WorkerType
from contractlab.simulation.estimates import Estimate, estimate
from contractlab.simulation.experiment import simulate
from contractlab.simulation.results import Curve, Result
from contractlab.simulation.sweeps import sweep
from contractlab.solve.incentives import cheapest_contract
from contractlab.solve.mixtures import Mixture, optimal_mixture
from contractlab.solve.optimal import Optimum, optimal_contract
from contractlab.space.candidates import AllContracts, ContractList, Mesh
from contractlab.space.cells import Cell
from contractlab.theory.widths import virtual_width, width

_moved.keep_old_names()

__version__ = "0.1.0"

__all__ = [
    "UCB1",
    "AgnosticZooming",
    "AllContracts",
    "Assessment",
    "BudgetLearner",
    "Cell",
    "CellStatistics",
    "ContractList",
    "Curve",
    "CustomMarket",
    "Estimate",
    "FiniteMarket",
    "HighLowMarket",
    "Learner",
    "Market",
    "Mesh",
    "MetricZooming",
    "Mixture",
    "MonotoneZooming",
    "NoOfferError",
    "NonAdaptive",
    "Offer",
    "Optimum",
    "PricingMarket",
    "Result",
    "Rules",
    "ThompsonSampling",
    "WorkerType",
    "Zoom",
    "button_task",
    "cheapest_contract",
    "estimate",
    "few_costs",
    "increments",
    "one_cost",
    "optimal_contract",
    "optimal_mixture",
    "paper",
    "payments",
    "piecewise_uniform",
    "random_market",
    "simulate",
    "sweep",
    "theory",
    "virtual_width",
    "width",
]
