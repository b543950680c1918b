"""The tables from which the site's scripts play a recorded run of AgnosticZooming."""

import math
from typing import Any

import numpy as np

from booktools.rendering.plays import embed
from contractlab import Market, increments
from contractlab.display.recording import Life, RecordedRun
from contractlab.display.stepping import RIVALS, TIE_DECIMALS, draw_round, rivals_after

_SHADING_PIXELS = 60
_STILL_BY_ROUND = 100  # later cells are too small to show in print


def embed_run(run: RecordedRun, alt: str) -> None:
    draw_round(run, _telling_round(run))
    embed("run", _tables(run), alt)


def moments(rounds: int, growth: float) -> list[int]:
    """Every round at first, and then steps that grow by this share, up to the last round."""
    chosen = [1]
    while chosen[-1] < rounds:
        chosen.append(min(chosen[-1] + max(1, int(growth * chosen[-1])), rounds))
    return chosen


def map_tables(market: Market, cells: list[Life]) -> dict[str, Any]:
    """What the page needs to draw cells over the market's utility."""
    centres = (np.arange(_SHADING_PIXELS) + 0.5) / _SHADING_PIXELS
    base, bonus = np.meshgrid(centres, centres)
    utility = market.utility(np.stack([base, base + bonus], axis=-1))
    levels = (utility - utility.min()) / (np.ptp(utility) or 1)
    return {
        "shading": (99 * levels).round().astype(int),
        "cells": [
            {"box": [*life.cell.low, *life.cell.high], "born": life.born, "split": life.split}
            for life in cells
        ],
    }


def _telling_round(run: RecordedRun) -> int:
    """For the still: the early round whose bars show the most of W."""
    early = range(1, min(len(run.rounds), _STILL_BY_ROUND) + 1)
    return max(early, key=lambda t: sum(abs(s.width or 0) for s in rivals_after(run, t).values()))


def _tables(run: RecordedRun) -> dict[str, Any]:
    def column(values: Any, decimals: int = 5) -> list[float | None]:
        return [None if v is None or math.isinf(v) else round(v, decimals) for v in values]

    rounds, after = run.rounds, [each.after for each in run.rounds]
    return map_tables(run.market, run.cells) | {
        "anchors": [increments(life.anchors).round(9) for life in run.cells],
        "best": run.best,
        "rivals": RIVALS,
        "moments": moments(len(rounds), 0.03),
        "zoomConstant": run.rules.zoom_threshold if run.rules.shrinks else None,
        "rounds": {
            "cell": [each.cell for each in rounds],
            "anchor": [each.anchor for each in rounds],
            "outcome": [each.outcome for each in rounds],
            "paid": column(each.paid for each in rounds),
            "gain": column(each.gain for each in rounds),
            "threshold": column((each.threshold for each in rounds), TIE_DECIMALS),
            "regret": column((each.regret for each in rounds), 1),
            "plays": [each.plays for each in after],
            "mean": column(each.mean for each in after),
            "width": column((each.width for each in after), TIE_DECIMALS),
            "radius": column(each.radius for each in after),
            "index": column((each.index for each in after), TIE_DECIMALS),
        },
    }
