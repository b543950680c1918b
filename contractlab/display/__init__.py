"""Figures, tables and explorers. Only this part of the package loads matplotlib and ipywidgets."""

# ruff: noqa: E402
from contractlab._libraries import needed

# These come first, so that a missing library is explained. They bring Pillow and IPython.
needed("matplotlib", "contractlab.display")
needed("ipywidgets", "contractlab.display")

from contractlab.display.drag_cell import drag_a_cell
from contractlab.display.drag_contract import drag_a_contract
from contractlab.display.explorers import Slider, explore
from contractlab.display.game import RequesterGame, be_the_requester
from contractlab.display.output import show, table
from contractlab.display.plots import band, draw_cells, level, plot_curve, utility_map
from contractlab.display.stepping import step_through
from contractlab.display.style import COLOURS, panels, use_style

__all__ = [
    "COLOURS",
    "RequesterGame",
    "Slider",
    "band",
    "be_the_requester",
    "drag_a_cell",
    "drag_a_contract",
    "draw_cells",
    "explore",
    "level",
    "panels",
    "plot_curve",
    "show",
    "step_through",
    "table",
    "use_style",
    "utility_map",
]
