"""Names from earlier releases, which programs and pickles may still use."""

import sys
from functools import partial
from pkgutil import resolve_name
from typing import Any

# A module that has moved, or after a colon one name in a module, and where it is now.
MOVED = {
    "model.incentives": "solve.incentives",
    "model.mixtures": "solve.mixtures",
    "model.optimal": "solve.optimal",
    "model.search": "solve.search",
    "learners.intervals": "learners.monotone.intervals",
    "learners.monotone_zooming": "learners.monotone.learner",
    "learners.purse": "learners.budget.purse",
    "learners.shared_tails": "learners.budget.shared_tails",
    "learners.tail_bounds": "learners.monotone.evidence",
    "learners.tail_index": "learners.monotone.learner",
    "learners.budget:BudgetLearner": "learners.budget.learner:BudgetLearner",
    "learners.budget:NoOfferError": "learners.budget.purse:NoOfferError",
    "learners.budget:_Plan": "learners.budget.learner:Plan",
    "learners.monotone_zooming:_Outlook": "_old_pickles:Outlook",
    "learners.tail_bounds:best_case": "learners.monotone.bounds:best_case",
    "learners.tail_bounds:upper_bound": "learners.monotone.bounds:upper_bound",
    "theory.hard_markets:_RoundedKink": "theory.rounded_kink:RoundedKink",
}


def _moved_name(module: str, name: str) -> Any:
    if (new := MOVED.get(f"{module}:{name}")) is None:
        raise AttributeError(f"module 'contractlab.{module}' has no attribute {name!r}")
    return resolve_name(f"contractlab.{new}")


def keep_old_names() -> None:
    for old, new in MOVED.items():
        module, _, name = old.partition(":")
        path = f"contractlab.{module}"
        if name:  # it is looked up on first use, because it may need another library
            vars(sys.modules[path])["__getattr__"] = partial(_moved_name, module)
        else:
            sys.modules[path] = resolve_name(f"contractlab.{new}")
            parent, _, child = path.rpartition(".")
            setattr(sys.modules[parent], child, sys.modules[path])
