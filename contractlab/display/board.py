"""What the player sees in both forms of the requester's game: one market, and the tour."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes

from contractlab.display.hiring import Hiring

MARKS: dict[str, Any] = {"color": "white", "mec": "black", "clip_on": False, "zorder": 3}


def board_and_button() -> tuple[Any, Any]:
    """The widget that shows the results, and the button that posts a batch."""
    board = widgets.HTML()
    board.add_class("jp-RenderedHTMLCommon")  # Jupyter's own look for tables
    return board, widgets.Button(button_style="primary", layout={"width": "auto"})


def update_button(button: Any, game: Hiring) -> None:
    button.disabled = not game.left
    button.description = f"Post batch {min(len(game.posted) + 1, game.batches)} of {game.batches}"


def draw_path(ax: Axes, game: Hiring, best: Iterable[float]) -> None:
    """The player's contracts, and the best base pay and bonus, both in the game's units."""
    ax.plot(*game.contracts.T, "o-", lw=1, **MARKS)
    ax.plot(*best, "*", ms=15, **MARKS)
    ax.set_title("Your contracts ○ and the best ☆")
