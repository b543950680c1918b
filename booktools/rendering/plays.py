"""Figures to play with on the web page. Python computes their tables, and the page draws them."""

import json
from html import escape
from typing import Any

import matplotlib
import numpy as np
from numpy.typing import ArrayLike

from booktools.rendering.pictures import embed_html, picture, take_forms
from contractlab._checks import Ints
from contractlab.display.output import check_alt


def embed(kind: str, tables: dict[str, Any], alt: str) -> None:
    """Put a play on the page. The current figure is its still, for print and for no JavaScript.

    Args:
        kind: The name under which its script in the site's ``_static/plays`` is registered.
        tables: What that script is given. Round the arrays first: the page stores them as text.
        alt: What the figure shows.
    """
    check_alt(alt)
    still = picture(*take_forms(160), alt)
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 1, 33), bytes=True)[:, :3]
    data = json.dumps(
        tables | {"shades": shades},
        default=lambda array: array.tolist(),
        separators=(",", ":"),
        allow_nan=False,
    ).replace("<", "\\u003c")  # no text can end the script element
    html = (
        f'<div class="play" data-play="{kind}" role="group" aria-label="{escape(alt)}">'
        f'<div class="play-still">{still}</div>'
        f'<script type="application/json">{data}</script></div>'
    )
    embed_html(html, alt)


def thousandths(amounts: ArrayLike) -> Ints:
    """Money as the page stores it. Equal amounts round alike, whatever their rounding errors."""
    return np.rint(np.round(np.asarray(amounts) * 1000, 6)).astype(np.int64)
