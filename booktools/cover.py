"""A typical run of zooming, played on the welcome page and pictured in the README.

`python -m booktools.cover` redraws the README's copy.
"""

from pathlib import Path
from typing import Any, Self

import matplotlib.pyplot as plt
import numpy as np

import contractlab as cl
from booktools.rendering.plays import embed
from booktools.rendering.run import map_tables, moments
from contractlab import display
from contractlab.display.recording import lives

ROUNDS, SEEDS = 5000, 21
MOMENTS = moments(ROUNDS, 0.025)
MARKET, CENTS = cl.paper.STATED.market("uniform"), cl.Mesh(0.01)


class Watched(cl.AgnosticZooming):
    """One run under the default rules, with what the learner recommended after certain rounds."""

    def __init__(self, seed: int, after: list[int]) -> None:
        super().__init__(MARKET.values, CENTS)
        self.seed, self.after = seed, set(after)
        self.recommended: list[Any] = []
        self.result = cl.simulate(self, MARKET, ROUNDS, runs=1, seed=seed, record=True)

    def __deepcopy__(self, memo: object) -> Self:
        return self  # `simulate` plays a copy, and we want to look at it afterwards

    def tell(self, offer: cl.Offer, outcome: int) -> None:
        super().tell(offer, outcome)
        if self.rounds in self.after:
            self.recommended.append(self.recommend())


def typical_run() -> tuple[Watched, float]:
    """Of all seeds' runs, that with the median regret; and their median recommendation's worth."""
    runs = [Watched(seed, [ROUNDS]) for seed in range(SEEDS)]
    median = sorted(runs, key=lambda run: run.result.regret[0])[SEEDS // 2]
    worth = np.median([MARKET.utility(run.recommended[-1]) for run in runs])
    return Watched(median.seed, MOMENTS), float(worth)


def draw_cover(learner: Watched) -> None:
    ax = display.panels(height=4.6)
    display.utility_map(ax, MARKET)
    display.draw_cells(ax, learner.active_cells, edgecolor="black", linewidth=0.5)
    marks = [
        ("best", cl.optimal_contract(MARKET, CENTS).payments, "*", "white", 16),
        ("recommended", learner.recommend(), "D", display.COLOURS["red"], 8),
    ]
    for name, payments, shape, colour, size in marks:
        label = f"{name}: earns {MARKET.utility(payments):.3f}"
        style = {"color": colour, "mec": "black", "ms": size, "clip_on": False, "zorder": 5}
        ax.plot(*cl.increments(payments), shape, label=label, **style)
    ax.legend(loc="upper right", frameon=True, framealpha=1, title=f"After {ROUNDS:,} pages")


def play_cover(learner: Watched, alt: str) -> None:
    assert learner.result.payments is not None
    posted, at = learner.result.payments[0], np.array(MOMENTS)
    best = cl.optimal_contract(MARKET, CENTS)
    draw_cover(learner)
    tables = {
        "moments": at,
        "posted": cl.increments(posted[at - 1]).round(2),
        "recommended": cl.increments(learner.recommended).round(2),
        "worth": MARKET.utility(learner.recommended).round(3),
        "average": (MARKET.utility(posted).cumsum()[at - 1] / at).round(3),
        "best": {"at": cl.increments(best.payments).round(2), "worth": round(best.utility, 3)},
    }
    embed("cover", map_tables(MARKET, lives(learner)) | tables, alt)


if __name__ == "__main__":
    display.use_style()
    draw_cover(typical_run()[0])
    plt.savefig(Path(__file__).with_name("cover.png"), dpi=110, bbox_inches="tight")
