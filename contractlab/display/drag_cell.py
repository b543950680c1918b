"""Drag and resize a cell, and see its floor and ceiling trap the utilities inside it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from contractlab._checks import brief
from contractlab.display.cents import CENTS, pair_in_cents
from contractlab.display.explorers import Slider, explore
from contractlab.display.output import check_alt
from contractlab.display.plots import draw_cells, utility_map
from contractlab.display.site import site_renderer
from contractlab.display.style import COLOURS, panels
from contractlab.model.markets import Market, check_market
from contractlab.space.cells import Cell
from contractlab.theory.widths import utility_grid

MAX_MARKETS = 3
FINE = 10  # contracts searched a cent, since the top of a cliff may lie between whole cents


def drag_a_cell(markets: Mapping[str, Market], alt: str, *, start: Cell | None = None) -> None:
    """Let the reader move and resize a cell, and compare its width with its virtual width.

    On the web page she drags it over a map of U. In a notebook she has sliders. The cell's
    corners are in whole cents. Its width is that of :func:`contractlab.width` on a grid
    with a step of a tenth of a cent.

    Args:
        markets: One to three markets with two outcomes, each under the name for its button.
        alt: What the figure shows.
        start: The cell at first: a square in the increment space, with corners in whole cents.
            By default it is the lowest quadrant.
    """
    check_alt(alt)
    _check_markets(markets)
    base, bonus, side = _check_square(Cell([0, 0], [0.5, 0.5]) if start is None else start)
    if site := site_renderer():
        site.embed_cell(markets, (base, bonus, side), alt)
        return
    first = next(iter(markets))

    def draw(base: float, bonus: float, side: float, name: str = first) -> str:
        return draw_cell(markets[name], *(round(amount * CENTS) for amount in (base, bonus, side)))

    amounts = np.arange(CENTS + 1) / CENTS
    sliders = {
        "base": Slider("Lowest base pay", amounts[:-1], base / CENTS),
        "bonus": Slider("Lowest bonus", amounts[:-1], bonus / CENTS),
        "side": Slider("Side of the cell", amounts[1:], side / CENTS),
    }
    if len(markets) > 1:
        sliders["name"] = Slider("Market", markets)
    explore(draw, alt, **sliders)


def _check_markets(markets: Any) -> None:
    if not isinstance(markets, Mapping) or not all(isinstance(name, str) for name in markets):
        raise TypeError(
            f"markets must be a dict from names to markets, such as {{'smooth': market}}; "
            f"got {brief(markets)}"
        )
    if not 1 <= len(markets) <= MAX_MARKETS:
        raise ValueError(f"markets needs 1 to {MAX_MARKETS} entries; got {len(markets)}")
    for name, market in markets.items():
        try:
            check_market(market, 2, "a map of base pay and bonus")
        except (TypeError, ValueError) as error:
            raise type(error)(f"markets[{name!r}]: {error}") from None


def _check_square(start: Any) -> tuple[int, int, int]:
    """The lowest base pay, the lowest bonus and the side, in cents."""
    if not isinstance(start, Cell):
        raise TypeError(f"start must be a Cell; got {brief(start)}")
    low, high = pair_in_cents("start", start.low), pair_in_cents("start", start.high)
    if not 0 < high[0] - low[0] == high[1] - low[1]:
        raise ValueError(f"start must be a square with a side of at least 0.01; got {start}")
    return *low, high[0] - low[0]


def draw_cell(market: Market, base: int, bonus: int, side: int) -> str:
    """Draw the cell, which is given in cents, and return its measures in words."""
    low = np.minimum([base, bonus], CENTS - side)  # a cell stays inside the space
    cell = Cell(low / CENTS, (low + side) / CENTS)
    inside = utility_grid(market, cell, side * FINE + 1)  # one row a bonus
    value, payment = market.value(cell.anchors), market.payment(cell.anchors)
    floor, ceiling = value - payment[::-1]

    space, trap = panels(2, height=3.8)
    utility_map(space, market, colourbar=False)
    draw_cells(space, [cell], edgecolor=COLOURS["black"], linewidth=2)
    dot = {"mfc": "white", "mec": COLOURS["black"], "ms": 8, "clip_on": False}
    bases, bonuses = np.transpose([cell.low, cell.high])
    space.plot(bases, bonuses, "o", zorder=5, **dot)
    space.set_title("The cell (brighter is better)")

    span = np.linspace(bonuses[0], bonuses[1], len(inside))
    virtual, width = f"virtual width {ceiling - floor:z.3f}", f"width {np.ptp(inside):.3f}"
    trap.axhspan(floor, ceiling, color=COLOURS["orange"], alpha=0.25, lw=0, label=virtual)
    trap.fill_between(span, inside.min(1), inside.max(1), color=COLOURS["blue"], label=width)
    trap.plot(bonuses, value - payment, "o", **dot)
    for name, height, align in [("ceiling", ceiling, "bottom"), ("floor", floor, "top")]:
        trap.text(bonuses[0], height, f"{name} {height:z.3f}", va=align)
    trap.set(xlabel="bonus $p$", ylabel="utility $U$ in the cell")
    trap.set_ylim(min(floor, inside.min(), -0.3) - 0.15, max(ceiling, inside.max(), 0.6) + 0.15)
    trap.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, handlelength=1)

    anchors = zip(["lower", "upper"], bases, bonuses, cell.anchors, strict=True)
    return "".join(
        f"The {name} anchor has base pay {b:.2f} and bonus {p:.2f}, "
        f"so its payments are ({x[0]:.2f}, {x[1]:.2f}). "
        for name, b, p, x in anchors
    ) + (
        f"Utility runs from {inside.min():z.3f} to {inside.max():z.3f}: {width}. "
        f"The floor is {floor:z.3f} and the ceiling {ceiling:z.3f}: {virtual}."
    )
