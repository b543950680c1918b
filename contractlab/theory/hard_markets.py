"""The markets behind the lower bounds, each made to defeat one mesh.

The paper sketches them, and the details here are ours. In all three the value is 1 and the
density of the costs lies between 1/4 and 4 on [0, 1].
"""

import math

import numpy as np

from contractlab import _checks as check
from contractlab.model.costs import piecewise_uniform
from contractlab.model.markets import HighLowMarket, PricingMarket

_SMALLEST_STEP = 1e-6


def _between_mesh_points(near: float, step: float) -> float:
    return (math.floor(near / step) + 0.5) * step


def _kink(step: float) -> tuple[float, float, float]:
    """Where the density drops, and its two levels. Three costs in four lie below that point."""
    kink = _between_mesh_points(0.3, check.number("step", step, _SMALLEST_STEP, 0.2))
    return kink, 0.75 / kink, 0.25 / (1 - kink)


def kinked_pricing(step: float) -> PricingMarket:
    """Lemma 8.3: two uniform pieces, with the best price at their joint.

    The joint lies near 0.3, midway between two prices of the mesh. Utility has a corner there,
    so the mesh loses at least ψ/6 in every round. The step ψ may be 1e-6 to 0.2.

    >>> kinked_pricing(0.1).utility([[0.2], [0.25], [0.3]]).round(3)
    array([0.48 , 0.562, 0.537])
    """
    kink, dense, sparse = _kink(step)
    return PricingMarket(piecewise_uniform([0, kink, 1], [dense, sparse]))


def kinked_high_low(step: float) -> HighLowMarket:
    """Lemma 5.3(b): a strongly Lipschitz-concave market on which the mesh loses ψ/8 or more.

    It is :func:`kinked_pricing` with θ = 1 and a worthless low outcome. The corner is rounded
    within ψ/8 of the joint, so that Ũ has the second derivative that Section 5 asks for.
    """
    from contractlab.theory.rounded_kink import RoundedKink

    cost = RoundedKink(a=0, b=1, name="rounded_kink")(*_kink(step), step / 8)
    return HighLowMarket(cost, theta=1.0, values=(0.0, 1.0))


def plateau_pricing(step: float, height: float | None = None, near: float = 0.5) -> PricingMarket:
    """Lemma 8.4: a plateau of equally good prices, and one peak that the mesh just misses.

    Every price of the mesh between 0.4 and 0.6 has utility 1/4, except under the peak. The peak
    has slopes of ±1/4 and its tip lies midway between two prices, so the mesh loses exactly ψ/8.

    Args:
        step: ψ, between 1e-6 and 0.04.
        height: Of the peak above the plateau, between ψ/8 (the default) and 0.015. A higher one
            lifts some prices of the mesh, and the rest of the plateau is then costly to rule out.
        near: Roughly where the tip lies. The whole peak must fit on the plateau.

    >>> plateau_pricing(0.04).utility([[0.44], [0.48], [0.5], [0.52]]).round(6)
    array([0.25 , 0.25 , 0.255, 0.25 ])
    """
    step = check.number("step", step, _SMALLEST_STEP, 0.04)
    height = step / 8 if height is None else check.number("height", height, step / 8, 0.015)
    room = 4 * height + step / 2
    tip = _between_mesh_points(
        check.number("near", near, 0.4 + room - 1e-9, 0.6 - room + 1e-9), step
    )
    mesh = step * np.arange(math.ceil(0.4 / step), math.floor(0.6 / step) + 1)
    prices = np.sort(np.append(mesh, [0.4, tip, 0.6]))
    prices = prices[np.diff(prices, prepend=0) > 1e-9]
    utilities = 0.25 + np.maximum(height - np.abs(prices - tip) / 4, 0)
    edges = np.concatenate([[0], prices, [1]])
    accepting = np.concatenate([[0], utilities / (1 - prices), [1]])
    return PricingMarket(piecewise_uniform(edges, np.diff(accepting) / np.diff(edges)))
