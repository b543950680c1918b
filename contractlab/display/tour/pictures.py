"""The game in matplotlib, for the notebook and for print."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from contractlab.display.board import MARKS, draw_path
from contractlab.display.hiring import WHOLE_CENTS
from contractlab.display.style import COLOURS
from contractlab.display.tour.rules import Tour
from contractlab.display.tour.scores import scores
from contractlab.model.contracts import increments

#: The colour of each line of the scores.
SCORE_COLOURS = {
    "You": COLOURS["red"],
    "UCB1": COLOURS["UCB1"],
    "Thompson sampling": COLOURS["ThompsonSampling"],
    "AgnosticZooming": COLOURS["AgnosticZooming"],
    "MonotoneZooming": COLOURS["MonotoneZooming"],
    "Best contract": COLOURS["grey"],
}


def draw_plane(ax: Axes, tour: Tour) -> None:
    """The contracts posted so far, with their earnings; or, at the end, on the true utility."""
    ax.set(xlim=(0, 100), ylim=(0, 100), xlabel="base pay (cents)", ylabel="bonus (cents)")
    earnings: dict[tuple[float, float], list[float]] = {}
    for batch in tour.posted:
        earnings.setdefault((batch.base, batch.bonus), []).append(batch.earned)
    if tour.left:
        ax.fill([0, 100, 0], [0, 0, 100], color=COLOURS["grey"], alpha=0.15, lw=0)
        ax.set_title("Dollars earned a batch")
        halo = [withStroke(linewidth=2, foreground="white")]
        for (base, bonus), earned in earnings.items():
            ax.plot(base, bonus, "o", **MARKS)
            ax.text(base + 2, bonus + 1, f"{np.mean(earned):z.0f}", size=9, path_effects=halo)
        return
    worth = tour.workers * tour.crowd.market.utility(WHOLE_CENTS.payments)
    grid = np.full((101, 101), np.nan)
    bases, bonuses = np.rint(100 * increments(WHOLE_CENTS.payments)).astype(int).T
    grid[bonuses, bases] = worth
    shading = ax.imshow(grid, origin="lower", aspect="auto", vmin=0, cmap="viridis")
    scale = ax.inset_axes((0.72, 0.45, 0.05, 0.5))
    ax.figure.colorbar(shading, scale, label="dollars a batch", extend="min")
    draw_path(ax, tour, tour.crowd.best)


def draw_batches(ax: Axes, tour: Tour) -> None:
    """What each batch handed in."""
    numbers, below = np.arange(len(tour.posted)) + 1, np.zeros(len(tour.posted))
    for outcome, colour in (("clean", "blue"), ("rough", "orange"), ("declined", "grey")):
        counts = [getattr(batch, outcome) for batch in tour.posted]
        ax.bar(numbers, counts, bottom=below, color=COLOURS[colour], label=outcome)
        below = below + counts
    ax.set(xlim=(0.4, tour.batches + 0.6), ylim=(0, tour.workers), xlabel="batch", ylabel="workers")
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5]))
    if tour.posted:
        tight = {"columnspacing": 0.8, "handlelength": 1, "handletextpad": 0.4, "borderpad": 0}
        ax.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), **tight)


def draw_scores(ax: Axes, tour: Tour) -> None:
    ranked = dict(sorted(scores(tour).items(), key=lambda line: line[1]))
    bars = ax.barh(list(ranked), list(ranked.values()), color=[SCORE_COLOURS[n] for n in ranked])
    ax.bar_label(bars, fmt="{:z,.0f}", padding=2)
    ax.set(xlabel="dollars, without luck", xmargin=0.3)
