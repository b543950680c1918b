"""Keep the curves of one panel apart by colour, while each learner keeps its own."""

import math
from typing import Any
from weakref import WeakKeyDictionary, ref

from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from contractlab.display.style import COLOURS, PALETTE

# A distance in red, green and blue. Matplotlib's own blue is this near to the palette's, but no
# two colours of the palette are.
_ALIKE = 0.2
# The curves whose colour nobody chose, each with its band. A strong reference to either would
# keep the figure alive.
_movable: WeakKeyDictionary[Line2D, ref[Collection]] = WeakKeyDictionary()


def note_movable(line: Line2D, band: Collection) -> None:
    """Allow this curve's colour to change, if another curve has it or comes to need it."""
    _movable[line] = ref(band)


def separate_colours(ax: Axes) -> None:
    """Give a free colour to each movable curve that looks like another line, latest first."""
    for line in reversed(ax.lines):
        if line not in _movable:
            continue
        taken = [other.get_color() for other in ax.lines if other is not line]
        if _is_among(line.get_color(), taken):
            free = (colour for colour in _spare_colours() if not _is_among(colour, taken))
            _recolour(ax, line, next(free, line.get_color()))


def _is_among(colour: Any, others: list[Any]) -> bool:
    return any(math.dist(to_rgb(colour), to_rgb(other)) < _ALIKE for other in others)


def _spare_colours() -> list[str]:
    """The palette, with the learners' colours last."""
    owned = [colour for name, colour in COLOURS.items() if name not in PALETTE]
    return sorted(PALETTE.values(), key=lambda colour: colour in owned)


def _recolour(ax: Axes, line: Line2D, colour: Any) -> None:
    line.set_color(colour)
    if band := _movable[line]():
        band.set_color(colour)
    # A legend holds copies of the lines.
    legend = ax.get_legend()
    for key in legend.get_lines() if legend else []:
        if key.get_label() == line.get_label():
            key.set_color(colour)
