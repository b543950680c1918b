"""The tables from which the site's `plays/cell.js` lets a reader drag a cell."""

import base64
import zlib
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from booktools.rendering.plays import embed, thousandths
from contractlab import Market
from contractlab._checks import Floats
from contractlab.display.cents import CENTS, contracts_at
from contractlab.display.drag_cell import FINE, draw_cell

_MEASURES = ("lowest", "highest", "width", "floor", "ceiling", "virtual")


def embed_cell(markets: Mapping[str, Market], start: tuple[int, int, int], alt: str) -> None:
    """`start` is the first cell's lowest base pay, its lowest bonus and its side, in cents."""
    tables = [{"name": name} | _tables(market) for name, market in markets.items()]
    draw_cell(next(iter(markets.values())), *start)
    embed("cell", {"markets": tables, "measures": _MEASURES, "start": start}, alt)


def _tables(market: Market) -> dict[str, str]:
    contracts = contracts_at(*[np.arange(CENTS + 1)] * 2)
    value, payment = market.value(contracts), market.payment(contracts)
    return {
        "contracts": _pack([value, payment, market.utility(contracts)]),
        "cells": _pack(list(_measure_every_cell(market, value, payment))),
    }


def _measure_every_cell(market: Market, value: Floats, payment: Floats) -> Iterator[Floats]:
    """For each side from one cent up, the `_MEASURES`, indexed [lowest base pay, lowest bonus]."""
    fine = market.utility(contracts_at(*[np.arange(CENTS * FINE + 1) / FINE] * 2))
    smallest = sliding_window_view(fine, (FINE + 1, FINE + 1))[::FINE, ::FINE]
    lowest, highest = smallest.min(axis=(2, 3)), smallest.max(axis=(2, 3))
    for side in range(1, CENTS + 1):
        if side > 1:  # a cell is the union of the four that are one cent smaller
            lowest = sliding_window_view(lowest, (2, 2)).min(axis=(2, 3))
            highest = sliding_window_view(highest, (2, 2)).max(axis=(2, 3))
        lower, upper = np.s_[:-side, :-side], np.s_[side:, side:]
        floor, ceiling = value[lower] - payment[upper], value[upper] - payment[lower]
        yield from (lowest, highest, highest - lowest, floor, ceiling, ceiling - floor)


def _pack(tables: list[Floats]) -> str:
    """Tables end to end, as the steps from each entry to the next, deflated.

    There are 338,350 cells. The steps along the base pay repeat, and so take almost no room.
    """
    entries = thousandths(np.concatenate([table.T.ravel() for table in tables]))
    steps = np.diff(entries, prepend=0).astype("<i4")
    return base64.b64encode(zlib.compress(steps.tobytes())).decode()
