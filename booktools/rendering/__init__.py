"""The figures, explorers and plays of `contractlab.display`, as the web pages get them.

The build sets CONTRACTLAB_STATIC. Each function of `contractlab.display` then checks its
arguments as usual, and leaves the rest to one of the functions listed here.
"""

from booktools.rendering.cell import embed_cell
from booktools.rendering.contract import embed_contract
from booktools.rendering.explorers import embed_explorer
from booktools.rendering.game import embed_tour, refer_to_notebook
from booktools.rendering.pictures import embed_figure
from booktools.rendering.run import embed_run

__all__ = [
    "embed_cell",
    "embed_contract",
    "embed_explorer",
    "embed_figure",
    "embed_run",
    "embed_tour",
    "refer_to_notebook",
]
