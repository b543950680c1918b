"""A figure as the web page gets it: a wide image and a narrow one, for either theme.

The ground is transparent. In the dark theme a filter (see ``booktools/figures.py``) lightens
black ink, but leaves wholly opaque pixels alone. So only colour maps, and the marks on them, are
stored wholly opaque. Elsewhere white is stored as no ink, and a pale colour as a thin wash.
"""

import base64
import io
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.collections import QuadMesh
from matplotlib.contour import ContourSet
from PIL import Image

from booktools.rendering.layouts import Layouts
from booktools.rendering.narrow import make_narrow
from contractlab.display.output import PAGE_DPI, close_figure

PHONE = "screen and (max-width: 640px)"
_INK_OPACITY = 247
_PALE = 122  # no colour of the palette has this much of red, green and blue alike
_FORMULAS = RendererAgg(1, 1, PAGE_DPI).mathtext_parser


@dataclass(frozen=True)
class Form:
    source: str
    width: int
    height: int


class _Canvas(FigureCanvasAgg):
    def get_renderer(self) -> Any:
        # Each renderer would otherwise typeset the same few labels afresh.
        renderer = super().get_renderer()
        renderer.mathtext_parser = _FORMULAS
        return renderer


def embed_figure(alt: str) -> None:
    """Put the current figure on the page."""
    embed_html(picture(*take_forms(160), alt), alt)


def embed_html(html: str, text: str) -> None:
    """Send HTML to the page. If it is a figure, the text becomes its caption."""
    display({"text/html": html, "text/plain": text}, raw=True)


def take_forms(dpi: int, layouts: Layouts | None = None) -> tuple[Form, Form]:
    """Close the current figure. Return its wide form and its narrow one, in which it is left."""
    figure, layouts = close_figure(), layouts or Layouts()
    canvas = _Canvas(figure)
    figure.set_dpi(dpi)
    for patch in [figure.patch, *(ax.patch for ax in figure.axes)]:
        if patch.get_facecolor() == (1, 1, 1, 1):
            patch.set_facecolor("none")
    layouts.arrange(figure)
    wide = _form(canvas)
    figure.set_dpi(round(1.28 * dpi, -1))  # phones have the sharpest screens
    make_narrow(figure, layouts)
    return wide, _form(canvas)


def picture(wide: Form, narrow: Form, alt: str) -> str:
    return (
        f'<picture><source media="{PHONE}" srcset="{narrow.source}" width="{narrow.width}" '
        f'height="{narrow.height}"><img src="{wide.source}" alt="{escape(alt)}" '
        f'width="{wide.width}" height="{wide.height}"></picture>'
    )


def _form(canvas: FigureCanvasAgg) -> Form:
    canvas.draw()
    pixels = np.array(canvas.buffer_rgba())
    ink = (pixels[..., 3] > 0) & ~_colour_maps(canvas)
    packed = pixels.view(np.uint32)[..., 0]  # whole pixels are much quicker to pick out
    colours, which = np.unique(packed[ink], return_inverse=True)
    packed[ink] = _as_ink(colours.view(np.uint8).reshape(-1, 4)).view(np.uint32)[which, 0]
    saved = io.BytesIO()
    Image.fromarray(pixels).save(saved, "webp", lossless=True, quality=20, method=1)
    source = "data:image/webp;base64," + base64.b64encode(saved.getvalue()).decode()
    width, height = canvas.figure.get_size_inches() * PAGE_DPI
    return Form(source, round(width), round(height))


def _as_ink(colours: Any) -> Any:
    """Take the white out of rows of red, green, blue and opacity. On white they look the same."""
    darkness = 255.0 - colours[:, :3]
    full = np.where(np.ptp(darkness, axis=1) > 0, 255 - _PALE, 255)  # grey is thin black
    strength = np.minimum(darkness.max(axis=1) / full, 1)[:, None]
    # Twenty steps of opacity are enough for smooth edges, and they save a fifth of the bytes.
    opacity = np.round(colours[:, 3:] * strength / 12.75) * 12.75
    stronger = 255 - darkness / np.maximum(strength, 0.01)
    return np.hstack([stronger, np.minimum(opacity, _INK_OPACITY)]).round().astype(np.uint8)


def _is_colour_map(ax: Axes) -> bool:
    return bool(ax.images) or any(
        isinstance(each, QuadMesh)
        or (isinstance(each, ContourSet) and each.filled and each.colors is None)
        for each in ax.collections
    )


def _colour_maps(canvas: FigureCanvasAgg) -> Any:
    """Which pixels lie in a colour map, a mark that hangs over its edge, or a mapped mark."""
    every: list[Any] = [each for ax in canvas.figure.axes for each in (ax, *ax.child_axes)]
    maps = [ax for ax in every if ax.get_visible() and _is_colour_map(ax)]
    renderer = canvas.get_renderer()
    renderer.clear()
    for ax in maps:
        for mark in [*ax.lines, *ax.collections, *ax.patches]:
            if not mark.get_clip_on():
                mark.draw(renderer)
    for ax in every:
        for mark in ax.collections if ax not in maps else []:
            if mark.get_array() is not None and not isinstance(mark, ContourSet):
                mark.draw(renderer)
    inside = np.asarray(renderer.buffer_rgba())[::-1, :, 3] > 0
    for ax in maps:
        left, bottom, right, top = np.maximum(ax.bbox.extents, 0).round().astype(int)
        inside[bottom:top, left:right] = True
    return inside[::-1]
