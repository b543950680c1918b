"""The drawings that recur in the book. Each adds to axes that it is given."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from contractlab.display.curve_colours import note_movable, separate_colours
from contractlab.display.style import COLOURS, PALETTE
from contractlab.model.markets import Market, check_market
from contractlab.simulation.results import Curve
from contractlab.space.cells import Cell, check_cell


def band(
    ax: Axes, x: ArrayLike, mean: ArrayLike, standard_error: ArrayLike, label: str = "", **line: Any
) -> None:
    """A line with a band of two standard errors on each side.

    A label that begins with a learner's class name gets that learner's colour. Any other
    curve gets a colour that no line in the panel has, and changes it if a later curve needs it.
    A ``color`` that you give is always kept.
    """
    line = normalize_kwargs(line, Line2D)
    name = label.replace(",", " ").partition(" ")[0]
    is_learner = name in COLOURS and name not in PALETTE
    is_movable = not is_learner and line.get("color") is None
    line.setdefault("color", COLOURS.get(name))
    centre, margin = np.asarray(mean), 2 * np.asarray(standard_error)
    (drawn,) = ax.plot(x, centre, label=label, **line)
    fill = ax.fill_between(
        x, centre - margin, centre + margin, color=drawn.get_color(), alpha=0.2, lw=0
    )
    if is_movable:
        note_movable(drawn, fill)
    separate_colours(ax)


def plot_curve(ax: Axes, curve: Curve, label: str = "", **line: Any) -> None:
    """A result's utility or regret curve, drawn by :func:`band`."""
    band(ax, curve.rounds, curve.mean, curve.standard_error, label, **line)


def level(ax: Axes, height: float, label: str = "", linestyle: str = "--") -> None:
    """A thin grey line across the panel, such as the optimum."""
    ax.axhline(height, label=label, color=COLOURS["grey"], linestyle=linestyle, lw=1.2, zorder=1)


def utility_map(
    ax: Axes,
    market: Market,
    *,
    window: Cell | None = None,
    limits: tuple[float, float] | None = None,
    colourbar: bool = True,
) -> Any:
    """Shade U for a market with two outcomes: base pay across, bonus up.

    Args:
        ax: Where to draw.
        market: A market with m = 2.
        window: The part of the increment space to show; by default the unit square.
        limits: The utilities at the two ends of the colour scale.
        colourbar: Whether to draw the scale beside the panel.
    """
    check_market(market, 2, "a utility map")
    window = window or Cell([0, 0], [1, 1])
    check_cell(window, 2)
    base, bonus = np.meshgrid(*np.linspace(window.low, window.high, 161).T)
    utility = market.utility(np.stack([base, base + bonus], axis=-1))
    lowest, highest = limits or (utility.min(), utility.max() + 1e-9)
    levels = np.linspace(lowest, highest, 21)
    shading = ax.contourf(base, bonus, utility, levels, cmap="viridis", extend="both")
    ax.set(xlabel="base pay $b$", ylabel="bonus $p$", aspect="equal")
    if colourbar:
        scale = ax.inset_axes((1.04, 0, 0.05, 1))
        ticks = [t for t in MaxNLocator(7).tick_values(lowest, highest) if lowest <= t <= highest]
        ax.figure.colorbar(shading, scale, label="utility $U$", ticks=ticks)
    return shading


def draw_cells(ax: Axes, cells: Iterable[Any], **style: Any) -> None:
    """Outline two-dimensional cells, or a learner's ``active_cells``; white lines by default."""
    outlines = []
    for item in cells:
        cell = getattr(item, "cell", item)
        check_cell(cell, 2)
        (left, bottom), (right, top) = cell.low, cell.high
        outlines.append([(left, bottom), (right, bottom), (right, top), (left, top)])
    plain: dict[str, Any] = {"facecolor": "none", "edgecolor": "white", "linewidth": 0.8}
    ax.add_collection(PolyCollection(outlines, **plain | normalize_kwargs(style, PolyCollection)))
