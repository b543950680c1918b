"""Drag a contract over base pay and bonus, and see who works and what you earn."""

from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

from contractlab._checks import Floats, brief
from contractlab.display.cents import CENTS, contracts_at, pair_in_cents
from contractlab.display.explorers import Slider, explore
from contractlab.display.output import check_alt
from contractlab.display.site import site_renderer
from contractlab.display.style import COLOURS
from contractlab.model.markets import FiniteMarket, check_market

MAX_TYPES = 5
EFFORTS = ("declines", "skims", "takes care")
_ONE_CENT = {
    "less base pay": (-1, 0),
    "less bonus": (0, -1),
    "more base pay": (1, 0),
    "more bonus": (0, 1),
}


def drag_a_contract(
    market: FiniteMarket,
    alt: str,
    *,
    names: Iterable[str],
    start: tuple[float, float] = (0, 0),
    up_to: tuple[float, float] = (1, 1),
) -> None:
    """Let the reader move a contract in whole cents, and see each type's choice, V, P and U.

    On the web page she drags it over a map of U. In a notebook she has two sliders.

    Args:
        market: A market with two outcomes and at most five types. Each type has two efforts,
            which are called skimming and taking care.
        alt: What the figure shows.
        names: A word for each type, such as "busy".
        start: The base pay and the bonus at first.
        up_to: The largest base pay and bonus, at most 1 each.
    """
    check_alt(alt)
    _check_types(market)
    words = _check_names(names, len(market.types))
    first, last = pair_in_cents("start", start), pair_in_cents("up_to", up_to, lowest=1)
    if first[0] > last[0] or first[1] > last[1]:
        raise ValueError(f"start must not exceed up_to, {brief(up_to)}; got {brief(start)}")
    landscape = Landscape(market, words, last)
    if site := site_renderer():
        site.embed_contract(landscape, first, alt)
    else:
        base = Slider("Base pay", landscape.bases, first[0] / CENTS)
        bonus = Slider("Bonus", landscape.bonuses, first[1] / CENTS)
        explore(landscape.draw, alt, base=base, bonus=bonus)


def _check_types(market: Any) -> None:
    if not isinstance(market, FiniteMarket):
        raise TypeError(f"market must be a FiniteMarket, which has types; got {brief(market)}")
    check_market(market, 2, "a map of base pay and bonus")
    if len(market.types) > MAX_TYPES:
        raise ValueError(f"market may have at most {MAX_TYPES} types; got {len(market.types)}")
    for position, worker in enumerate(market.types):
        if worker.efforts != 2:
            raise ValueError(
                f"the market's types[{position}] needs two efforts, skimming and taking care; "
                f"got {worker.efforts}"
            )


def _check_names(names: Any, count: int) -> list[str]:
    is_list = isinstance(names, Iterable) and not isinstance(names, str)
    words = list(names) if is_list else []
    if not is_list or not all(isinstance(word, str) for word in words):
        raise TypeError(f"names must be a list of words; got {brief(names)}")
    if len(words) != count:
        raise ValueError(f"names needs one entry for each of the {count} types; got {len(words)}")
    return words


class Landscape:
    """A market at every contract in whole cents. Its arrays are indexed [base pay, bonus]."""

    def __init__(self, market: FiniteMarket, names: list[str], last: tuple[int, int]) -> None:
        self.names, self.shares = names, market.weights
        bases, bonuses = np.arange(last[0] + 1), np.arange(last[1] + 1)
        self.bases, self.bonuses = bases / CENTS, bonuses / CENTS
        contracts = contracts_at(bases, bonuses)
        self.value, self.payment = market.value(contracts), market.payment(contracts)
        self.utility = market.utility(contracts)
        self.choices = np.stack([worker.best_response(contracts) for worker in market.types], -1)
        self.payoffs = np.stack([worker.payoffs(contracts) for worker in market.types], -2)
        # Whether somebody changes her effort on the step to the next base pay, or the next bonus.
        self.breaks: Any = [np.diff(self.choices, axis=axis).any(axis=-1) for axis in (0, 1)]

    def edges(self) -> Floats:
        """The cliffs, as short lines between neighbouring contracts, in cents."""
        upright = np.argwhere(self.breaks[0])[:, None] + [[0.5, -0.5], [0.5, 0.5]]
        level = np.argwhere(self.breaks[1])[:, None] + [[-0.5, 0.5], [0.5, 0.5]]
        return np.concatenate([upright, level])

    def cliff(self, base: int, bonus: int) -> str:
        """A sentence about the tallest cliff that is one cent away, if there is one."""
        here, found = (base, bonus), []
        for step, (across, up) in _ONE_CENT.items():
            there = (base + across, bonus + up)
            if not (0 <= there[0] < len(self.bases) and 0 <= there[1] < len(self.bonuses)):
                continue
            efforts = zip(self.names, self.choices[here], self.choices[there], strict=True)
            changes = [f"the {name} worker {EFFORTS[b]}" for name, a, b in efforts if a != b]
            if changes:
                gain = self.utility[there] - self.utility[here]
                result = f"you {'gain' if gain > 0 else 'lose'} {abs(gain):.3f}"
                found.append((abs(gain), f"One cent {step} and {' and '.join(changes)}: {result}."))
        return max(found)[1] if found else ""

    def draw(self, base: float, bonus: float) -> str:
        here = column, row = round(base * CENTS), round(bonus * CENTS)
        figure, axes = plt.subplot_mosaic("mb;mp", figsize=(7.4, 4.4), layout="constrained")
        shading = axes["m"].pcolormesh(self.bases, self.bonuses, self.utility.T, cmap="viridis")
        figure.colorbar(shading, label="utility $U$")
        cliffs = LineCollection(list(self.edges() / CENTS), color=COLOURS["black"], lw=1)
        axes["m"].add_collection(cliffs, autolim=False)
        dot: Any = {"mfc": "white", "mec": COLOURS["black"], "ms": 9, "mew": 2, "clip_on": False}
        axes["m"].plot(base, bonus, "o", **dot)
        axes["m"].set(xlabel="base pay $b$", ylabel="bonus $p$")
        for ax, amounts, heights, breaks, at in [
            (axes["b"], self.bases, self.utility[:, row], self.breaks[0][:, row], column),
            (axes["p"], self.bonuses, self.utility[column], self.breaks[1][column], row),
        ]:
            points = np.column_stack([amounts, heights])
            ax.plot(amounts, heights, ":", color=COLOURS["red"], lw=1.5)
            for piece in np.split(points, np.flatnonzero(breaks) + 1):
                ax.plot(*piece.T, color=COLOURS["black"])
            ax.plot(*points[at], "o", **dot)
            ax.set(ylabel="$U$")
            ax.update_datalim([(0, self.utility.min()), (0, self.utility.max())])
        axes["b"].set_xlabel(f"base pay $b$, with bonus {bonus:.2f}")
        axes["p"].set_xlabel(f"bonus $p$, with base pay {base:.2f}")

        workers = list(zip(self.names, self.choices[here], self.payoffs[here], strict=True))
        figure.suptitle(
            ",   ".join(f"{name}: {EFFORTS[effort]}" for name, effort, _ in workers)
            + f"\nV = {self.value[here]:.3f},   P = {self.payment[here]:.3f},   "
            f"U = {self.utility[here]:z.3f}",
            fontsize=11,
            parse_math=False,
        )
        payoffs = "; ".join(f"{name} {pay[1]:z.3f} or {pay[2]:z.3f}" for name, _, pay in workers)
        return f"Payoffs from skimming or taking care: {payoffs}. {self.cliff(*here)}".strip()
