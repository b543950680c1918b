"""The look of every figure in the book."""

from typing import Any

import matplotlib.pyplot as plt
from cycler import cycler

# Okabe and Ito's palette, whose colours stay distinct for colour-blind readers.
PALETTE = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "red": "#D55E00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "grey": "#6B6B6B",
    "black": "#1A1A1A",
}

#: The palette by name, and each learner's colour by its class name.
COLOURS = PALETTE | {
    "AgnosticZooming": PALETTE["blue"],
    "MonotoneZooming": PALETTE["purple"],
    "UCB1": PALETTE["orange"],
    "ThompsonSampling": PALETTE["green"],
}


def use_style() -> None:
    """Give all later matplotlib figures the book's look, and TrueType fonts when saved."""
    settings: Any = {
        "figure.figsize": (6.4, 3.7),
        "figure.facecolor": "white",
        "figure.constrained_layout.use": True,
        "font.size": 11,
        "axes.titlesize": 11,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=list(PALETTE.values())),
        "axes.formatter.useoffset": False,
        "lines.linewidth": 2,
        "lines.markersize": 5,
        "legend.frameon": False,
        "legend.fontsize": 10,
        "xtick.labelsize": 10,
        "ytick.labelsize": 10,
        # 42 means TrueType. Journals reject the default, Type 3.
        "pdf.fonttype": 42,
        "ps.fonttype": 42,
    }
    plt.rcParams.update(settings)


def panels(
    columns: int = 1,
    rows: int = 1,
    *,
    height: float | None = None,
    share: bool = False,
    **axes: Any,
) -> Any:
    """Start a figure as wide as the page, and return its axes: one, or an array of them.

    Args:
        columns: Panels side by side.
        rows: Panels one above the other.
        height: In inches.
        share: Give all panels the same scales, labelled only at the outer edges.
        **axes: Set on every panel: ``xlabel``, ``ylim``, ``xscale`` and so on.
    """
    if height is None:
        height = 3.7 if columns == rows == 1 else 0.9 + 2.4 * rows
    size = (6.4 if columns == 1 else 7.4, height)
    figure, grid = plt.subplots(rows, columns, figsize=size, sharex=share, sharey=share)
    for ax in figure.axes:
        ax.set(**axes)
        if share:
            ax.label_outer()
    return grid
