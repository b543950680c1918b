"""The share of workers whose cost is at most a given amount, for any kind of distribution."""

import copyreg
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from contractlab._checks import Floats, brief, finite_array, non_negative_array
from contractlab.model.costs import few_costs, listed_cdf

# Lets through a normal distribution that lies well above zero.
NEGLIGIBLE_CHANCE = 1e-6


def share_up_to(cost: Any, amount: Floats, slack: Floats) -> Floats:
    """The share of workers whose cost is at most `amount`, give or take `slack` at an atom."""
    family = getattr(cost, "dist", cost)
    if (listed := atoms(cost)) is not None:
        return listed_cdf(*listed, amount + slack)
    if _is(family, "rv_continuous", "PiecewiseUniform"):
        shares = cost.cdf(amount)
    elif _is(family, "rv_discrete"):
        shapes, named, shift = _parameters(cost)
        if family.name == "poisson_binom":  # a copy of this one misreads its own parameters
            family = sys.modules["scipy.stats"].poisson_binom
        shares = _in_steps(lambda k: family.cdf(k, *shapes, **named), amount + slack - shift)
    elif _is(cost, "DiscreteDistribution"):
        shares = _in_steps(cost.cdf, amount + slack)
    else:
        shares = cost.cdf(amount + slack)
    if np.shape(shares) != np.shape(amount):
        raise ValueError(f"cost must be one distribution of one number; {_name(cost)} is not")
    if (wrong := np.flatnonzero(~(np.abs(shares - 0.5) <= 0.5 + NEGLIGIBLE_CHANCE))).size:
        raise ValueError(
            f"cost must have valid parameters and a cdf between 0 and 1, not NaN; that of "
            f"{_name(cost)} is {np.ravel(shares)[wrong[0]]:g} at {np.ravel(amount)[wrong[0]]:.6f}"
        )
    return np.clip(shares, 0, 1)


def _is(cost: Any, *kinds: str) -> bool:
    """Like `isinstance`, but by the names of the classes, so that SciPy need not be imported."""
    return any(kind.__name__ in kinds for kind in type(cost).__mro__)


def may_hold_a_normal(cost: Any) -> bool:
    """True unless the cost is one of SciPy's classic distributions, or stands in for one."""
    classic = ("rv_frozen", "rv_generic", "ListedCosts", "PiecewiseUniform")
    return cost is not None and not _is(cost, *classic)


def keep_normals_whole() -> None:
    """SciPy would copy or unpickle Normal(mu, sigma) as a standard normal, wherever it is held."""
    if kind := getattr(sys.modules.get("scipy.stats"), "Normal", None):
        copyreg.pickle(kind, lambda normal: (object.__new__, (type(normal),), vars(normal)))


def _in_steps(cdf: Callable[[Floats], Any], amount: Floats) -> Floats:
    """Between whole numbers some discrete cdfs are NaN and some interpolate."""
    whole, position = np.unique(np.floor(amount), return_inverse=True)
    if len(whole) == 1:  # shows a distribution with several sets of parameters for what it is
        return cdf(whole[0]) + np.zeros(np.shape(amount))
    return cdf(whole)[position].reshape(np.shape(amount))


def _parameters(cost: Any) -> tuple[tuple[Any, ...], dict[str, Any], Any]:
    """An old-style discrete distribution's shapes, by position and by name, and its `loc`."""
    if not hasattr(cost, "dist"):
        return (), {}, 0.0
    named, count = dict(cost.kwds), cost.dist.numargs
    shift = cost.args[count] if len(cost.args) > count else named.pop("loc", 0.0)
    return cost.args[:count], named, finite_array("the loc of cost", shift)


def atoms(cost: Any) -> tuple[Floats, Floats] | None:
    """The sorted costs and their chances, if the distribution lists them."""
    family = getattr(cost, "dist", cost)
    if not (_is(family, "rv_discrete", "ListedCosts") and hasattr(family, "xk")):
        return None
    costs, chances = finite_array("cost", family.xk), finite_array("its chances", family.pk)
    return costs + _parameters(cost)[2], chances


def _name(cost: Any) -> str:
    family = getattr(cost, "dist", cost)
    if _is(family, "rv_continuous", "rv_discrete"):
        return str(family.name)
    return type(cost).__name__


def as_cost_distribution(name: str, cost: Any) -> Any:
    """Check a market's `cost`: a SciPy distribution, one number, or a list of numbers."""
    if not hasattr(cost, "cdf"):
        try:
            return few_costs(np.atleast_1d(non_negative_array(name, cost)))
        except TypeError:
            raise TypeError(
                f"{name} must be a SciPy distribution with a cdf, a number or a list; "
                f"got the {type(cost).__name__} {brief(cost)}"
            ) from None
    if "multivariate" in type(cost).__module__ or _name(cost) == "vonmises":
        raise ValueError(f"{name} must be a distribution on the number line; {_name(cost)} is not")
    try:
        below_zero = share_up_to(cost, np.array(-np.finfo(float).tiny), np.array(0.0))
    except TypeError:
        raise TypeError(
            f"{name} must be a distribution with its parameters set, as in stats.beta(2, 5); "
            f"got {cost.__name__ if isinstance(cost, type) else _name(cost)}"
        ) from None
    if below_zero > NEGLIGIBLE_CHANCE:
        raise ValueError(
            f"{name} must not be negative; {_name(cost)} is with probability {below_zero:.2g}. "
            f"Cut it off at 0, for example with stats.truncnorm"
        )
    if may_hold_a_normal(cost):
        keep_normals_whole()
    return cost
