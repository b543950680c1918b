"""Lay a drawn figure out again for a phone: one column of panels, with text as large as before.

Lengths are in inches. Panels are stacked from the top, and the figure is as tall as they need.
"""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.offsetbox import VPacker
from matplotlib.text import Text
from matplotlib.transforms import Bbox, TransformedBbox

from booktools.rendering.layouts import Layouts, extent

WIDTH = 3.8
SMALLEST_POINTS = 9.5
_EDGE, _GAP = 0.04, 0.14
_LEAST_WIDTH = 1.2  # of a panel, without its labels
_WORD = re.compile(r"(?:\$[^$]*\$|[^ ])+")  # a formula is never broken


@dataclass
class _Panel:
    layers: list[Axes]  # the axes and their twins
    was: Bbox  # its place in the wide form
    height: float = 0
    scales: list[Axes] = field(default_factory=list)  # colour bars that stood beside it
    legends: list[Legend] = field(default_factory=list)  # those that go underneath
    margins: Any = (0.6, 0.5, 0.1, 0.3)  # left, bottom, right, top

    @property
    def ax(self) -> Axes:
        return self.layers[0]


def make_narrow(figure: Figure, layouts: Layouts) -> None:
    """Rearrange a figure, which must have been drawn, in place."""
    figure.set_layout_engine("none")
    panels = _find_panels(figure)
    _restore_labels(panels)
    heads, feet = _figure_notes(figure)
    for text in figure.findobj(lambda artist: isinstance(artist, Text), include_self=False):
        text.set_fontsize(max(text.get_fontsize(), SMALLEST_POINTS))  # type: ignore[attr-defined]
    for note in heads + feet:
        if isinstance(note, Legend):
            _fit_legend(note)
        else:
            note.set(rotation=0, ha="center", va="top")
            _wrap(note, WIDTH - 2 * _EDGE)
    for panel in panels:
        # Stacked panels are kept low, so that two fit on a screen.
        panel.height = min(panel.was.height, 2.6 if len(panels) == 1 else 2.1)

    _stack(figure, panels, heads, feet)
    for panel in panels:
        _move_legends(panel)
    # Labels depend on a panel's size, and its size on them. This settles in two or three turns.
    for _ in range(4):
        before = [panel.ax.bbox.width for panel in panels]
        for panel in panels:
            _fit_text(panel)
            panel.margins = layouts.margins(panel.layers + panel.scales)
        _stack(figure, panels, heads, feet)
        if np.allclose(before, [panel.ax.bbox.width for panel in panels], rtol=0.06):
            break


def _inches(artist: Any) -> Any:
    return extent(artist).transformed(artist.figure.dpi_scale_trans.inverted())


def _find_panels(figure: Figure) -> list[_Panel]:
    """The panels in reading order. Each upright colour bar joins the nearest."""
    places: dict[tuple[float, float], _Panel] = {}
    scales = []
    for ax in filter(Axes.get_visible, figure.axes):
        was = _inches(ax)
        if ax.get_label() == "<colorbar>" and was.height > was.width:
            scales.append(ax)
        elif ax.axison or ax.has_data() or ax.texts or ax.get_legend():
            slot = ax.get_position(original=True)
            place = (-round(slot.y1, 2), round(slot.x0, 2))
            places.setdefault(place, _Panel([], was)).layers.append(ax)
    panels = [places[place] for place in sorted(places)]
    for scale in scales if panels else []:
        host = min(panels, key=lambda panel: np.hypot(*(panel.was.max - _inches(scale).max)))
        beside = TransformedBbox(Bbox.from_bounds(1.04, 0, 0.05, 1), host.ax.transAxes)
        scale.set_box_aspect(None)
        scale.set_axes_locator(
            lambda *_, box=beside: box.transformed(figure.transFigure.inverted())
        )
        host.scales.append(scale)
    return panels


def _restore_labels(panels: list[_Panel]) -> None:
    """A panel that relied on a neighbour's labels is given its own."""
    for panel in panels:
        ax = panel.ax
        row = [p.ax for p in panels if p.was.y0 < panel.was.y1 and panel.was.y0 < p.was.y1]
        column = [p.ax for p in panels if p.was.x0 < panel.was.x1 and panel.was.x0 < p.was.x1]
        if len(row) == 1:
            continue
        if len(ax.get_shared_x_axes().get_siblings(ax)) > len(panel.layers):
            ax.tick_params(labelbottom=True)
        if len(ax.get_shared_y_axes().get_siblings(ax)) > len(panel.layers):
            ax.tick_params(labelleft=True)
        ax.set_xlabel(ax.get_xlabel() or column[-1].get_xlabel())
        if row[0].get_ylim() == ax.get_ylim() or len(column) > 1:
            ax.set_ylabel(ax.get_ylabel() or row[0].get_ylabel())
        if not ax.get_title() and len(column) == len(panels) / len(row):
            ax.title.set_text(column[0].get_title())


def _figure_notes(figure: Figure) -> tuple[list[Any], list[Any]]:
    """The figure's own titles and legends: those to go above the panels, and those below."""
    notes = [*filter(Text.get_text, figure.texts), *figure.legends]
    below = [note for note in notes if _inches(note).y1 < figure.get_figheight() / 2]
    return [note for note in notes if note not in below], below


def _fit_legend(legend: Legend) -> None:
    """Deal the entries into as many columns as fit, up to three."""
    room = WIDTH - 2 * _EDGE
    for text in legend.get_texts():
        _wrap(text, room - 0.8)
    # Legend.set_ncols does not lay the entries out again, so their boxes are repacked.
    table: Any = legend.get_children()[0].get_children()[-1]
    columns = table.get_children()
    entries = [entry for column in columns for entry in column.get_children()]
    spacing = columns[0].sep if columns else 0
    table.sep = 12
    # Full columns may be meant as groups, such as a line and its marks. They stay together.
    depths = {len(column.get_children()) for column in columns}
    group = depths.pop() if len(depths) == 1 and len(columns) > 1 else 1
    for count in range(min(len(entries), 3), 0, -1):
        rows = group * math.ceil(len(entries) / (group * count))
        columns[:] = [
            VPacker(pad=0, sep=spacing, align="baseline", children=entries[first : first + rows])
            for first in range(0, len(entries), rows)
        ]
        for column in columns:
            column.set_figure(legend.figure)
        if _inches(legend).width <= room:
            break
    legend.borderaxespad = 0
    legend.set_loc("upper center")
    legend.set_in_layout(False)


def _move_legends(panel: _Panel) -> None:
    """A legend stays in its panel only if it still has room there."""
    for ax in panel.layers:
        if (legend := ax.get_legend()) is None or not legend.get_visible():
            continue
        box = extent(legend)
        squeezed = _inches(ax).width < 0.75 * panel.was.width
        outside = ax.bbox.padded(2).count_contains(box.corners()) < 4
        paths = (line.get_transform().transform_path(line.get_path()) for line in ax.lines)
        if squeezed or outside or any(p.intersects_bbox(box.padded(-6), False) for p in paths):
            _fit_legend(legend)
            panel.legends.append(legend)


def _wrap(text: Text, room: float) -> None:
    def length(words: str) -> float:
        text.set_text(words)
        box = _inches(text)
        return float(box.height if text.get_rotation() == 90 else box.width)

    whole = text.get_text()
    if not whole or length(whole) <= room:
        return
    lines = []
    for paragraph in whole.split("\n"):
        line, *words = _WORD.findall(paragraph) or [""]
        for word in words:
            if length(f"{line} {word}") <= room:
                line += f" {word}"
            else:
                lines.append(line)
                line = word
        lines.append(line)
    text.set_text("\n".join(lines))


def _fit_text(panel: _Panel) -> None:
    box = _inches(panel.ax)
    centre = (box.x0 + box.x1) / 2
    across = 2 * (min(centre, WIDTH - centre) - 2 * _EDGE)
    for ax in panel.layers:
        _wrap(ax.title, across)
        _wrap(ax.xaxis.label, across)
        _wrap(ax.yaxis.label, box.height + 2 * _EDGE)
        for text in ax.texts if ax.axison else []:
            if text.get_rotation() == 0 and text.get_horizontalalignment() == "left":
                _wrap(text, max(WIDTH - _EDGE - _inches(text).x0, 1))
        _part_tick_labels(ax)


def _part_tick_labels(ax: Axes) -> None:
    """Where labels along the bottom run together, slant words and drop every other number."""
    low, high = sorted(ax.get_xlim())
    low, high = low - 1e-9 * abs(low), high + 1e-9 * abs(high)  # a tick may lie on the edge
    labels = [label for label in ax.get_xticklabels() if low <= label.get_position()[0] <= high]
    labels = [label for label in labels if label.get_text() and not label.get_rotation()]
    if not any(a.padded(0.04).overlaps(b) for a, b in pairwise(map(_inches, labels))):
        return
    if any(re.search("[A-Za-z]{2}", re.sub(r"\$.*\$", "", each.get_text())) for each in labels):
        for label in labels:
            label.set(rotation=35, ha="right", rotation_mode="anchor")
        return
    kept = labels[0]
    for label in labels[1:]:
        if _inches(kept).padded(0.05).overlaps(_inches(label)):
            label.set_visible(False)
        else:
            kept = label


def _size(panel: _Panel, room: float) -> tuple[float, float]:
    if panel.ax.get_aspect() == "auto" and panel.ax.get_box_aspect() is None:
        return room, panel.height
    shape = panel.was.height / panel.was.width
    height = min(room * shape, max(panel.was.height, 2.4), 3.0)
    return height / shape, height


def _stack(figure: Figure, panels: list[_Panel], heads: list[Any], feet: list[Any]) -> None:
    # Panels whose labels take about the same room are lined up.
    margins = np.array([panel.margins for panel in panels]).reshape(-1, 4)
    places: list[tuple[Any, float, float, float, float]] = []  # what, left, depth, width, height
    depth = _EDGE

    def add_notes(notes: list[Any]) -> None:
        nonlocal depth
        for note in notes:
            places.append((note, WIDTH / 2, depth, 0, 0))
            depth += _inches(note).height + _EDGE

    add_notes(heads)
    for panel, own in zip(panels, margins, strict=True):
        left, _, right, _ = np.where(margins < own + 0.3, margins, 0).max(axis=0) + _EDGE
        room = max(WIDTH - left - right, _LEAST_WIDTH)
        width, height = _size(panel, room)
        depth += own[3] + (_GAP if panel is not panels[0] else 0)
        places.append((panel, left + (room - width) / 2, depth, width, height))
        depth += height + own[1] + _EDGE
        add_notes(panel.legends)
    add_notes(feet)

    total = np.ceil(depth * 10) / 10
    figure.set_size_inches(WIDTH, total, forward=False)
    for item, left, top, width, height in places:
        x, y = left / WIDTH, 1 - (top + height) / total
        if isinstance(item, _Panel):
            for ax in item.layers:
                ax.set_axes_locator(None)  # type: ignore[arg-type]
                ax.set_position((x, y, width / WIDTH, height / total))
        elif isinstance(item, Legend):
            item.set_bbox_to_anchor((x, y), figure.transFigure)
        else:
            item.set_position((x, y))
