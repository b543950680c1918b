"""Putting figures and tables into a notebook."""

import base64
import io
import numbers
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from contractlab._checks import brief
from contractlab.display.site import site_renderer
from contractlab.simulation.estimates import Estimate

PAGE_DPI = 100  # CSS pixels an inch; more are drawn, for sharp screens


def close_figure() -> Figure:
    """Take the current figure from pyplot, so that Jupyter does not show it as well."""
    if not plt.get_fignums():
        raise ValueError("there is no figure to show; start one with panels() or plt.subplots()")
    figure = plt.gcf()
    plt.close(figure)
    return figure


def take_figure(dpi: int, image_format: str) -> tuple[str, int]:
    """Close the current figure. Return it as a base64 image, and its width on the page."""
    figure = close_figure()
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    saved = io.BytesIO()
    image.convert("RGB").save(saved, image_format, quality=78, method=3)
    return base64.b64encode(saved.getvalue()).decode(), round(figure.get_figwidth() * PAGE_DPI)


def take_image(alt: str, image_format: str) -> str:
    """Close the current figure. Return it as HTML, for a widget."""
    image, width = take_figure(125, image_format)
    return (
        f'<img src="data:image/{image_format};base64,{image}" alt="{escape(alt)}" width="{width}" '
        'style="max-width:100%;height:auto">'
    )


def check_alt(alt: Any) -> None:
    if not isinstance(alt, str) or not alt.strip():
        raise ValueError(f"alt must be a sentence that describes the figure; got {brief(alt)}")


def show(alt: str) -> None:
    """Like ``plt.show()``, with a description: the figure's alt text, and its caption online."""
    check_alt(alt)
    if site := site_renderer():
        site.embed_figure(alt)
        return
    image, width = take_figure(160, "png")
    bundle = {"image/png": image, "text/plain": alt}
    display(bundle, raw=True, metadata={"image/png": {"width": width, "alt": alt}})


def table(header: Sequence[str], rows: Iterable[Iterable[Any]], decimals: int = 3) -> None:
    """Show a small table. Floats and estimates are rounded, and text stays text."""
    display(table_forms(header, rows, decimals), raw=True)


def table_forms(
    header: Sequence[str], rows: Iterable[Iterable[Any]], decimals: int
) -> dict[str, str]:
    lines = [[str(title) for title in header]]
    for row in rows:
        lines.append([_entry(value, decimals) for value in row])
        if len(lines[-1]) != len(header):
            raise ValueError(
                f"each of rows needs {len(header)} entries, like header; got {brief(lines[-1])}"
            )
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)
    head = "<tr>" + "".join(_cell(title, "col") for title in lines[0]) + "</tr>"
    body = (
        "<tr>" + "".join(_cell(entry, "" if k else "row") for k, entry in enumerate(line)) + "</tr>"
        for line in lines[1:]
    )
    html = f'<table class="dataframe"><thead>{head}</thead><tbody>{"".join(body)}</tbody></table>'
    return {"text/plain": text, "text/html": html}


def _cell(text: str, scope: str) -> str:
    """A header of its row or column, unless it has no scope or nothing to say."""
    if scope and text.strip():
        return f'<th scope="{scope}">{escape(text)}</th>'
    return f"<td>{escape(text)}</td>"


def _entry(value: Any, decimals: int) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Integral):
        return f"{value:,}"
    if isinstance(value, float | np.floating | Estimate):
        return format(value, f"z,.{decimals}f")
    if isinstance(value, np.ndarray | list | tuple):
        return f"({', '.join(_entry(part, decimals) for part in value)})"
    return str(value)
