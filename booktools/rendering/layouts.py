"""Spare an explorer's frames the work of finding the same layout again and again.

Measuring labels is half the cost of drawing a figure, and most frames have the same labels.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.spines import Spine
from matplotlib.transforms import Bbox


def extent(artist: Any) -> Any:
    """In pixels. Left to itself, a text would measure with the renderer that last drew it."""
    return artist.get_window_extent(artist.figure.canvas.get_renderer())


def _surroundings(ax: Any) -> tuple[Any, ...]:
    """What decides the room that a panel needs around it. Lengths are to two pixels."""
    extras = [
        extra
        for extra in ax.get_default_bbox_extra_artists()
        if not isinstance(extra, Spine) and extra not in ax.child_axes and extra is not ax.title
    ]
    canvas: Any = ax.figure.canvas
    renderer = canvas.get_renderer()
    boxes = [box for extra in extras if (box := extra.get_tightbbox(renderer)) and box.width > 0]
    overhang = Bbox.union([ax.bbox, *boxes]).extents - ax.bbox.extents
    lengths = [*overhang, *ax.bbox.size, extent(ax.title).height]
    labels = [*ax.get_xticklabels(), ax.xaxis.label, *ax.get_yticklabels(), ax.yaxis.label]
    return (
        *np.round(np.array(lengths) / 2),
        *ax.viewLim.extents,
        *((each.get_text(), each.get_fontsize(), each.get_rotation()) for each in labels),
        ax.axison,
        *map(_surroundings, ax.child_axes),
    )


class Layouts:
    """The layouts found so far for the frames of one explorer."""

    def __init__(self) -> None:
        self._places: list[Bbox] = []
        self._fitted: Any = None
        self._margins: dict[tuple[Any, ...], Any] = {}

    def arrange(self, figure: Figure) -> None:
        """Lay out the wide form, as the last frame was if that still fits."""
        engine = figure.get_layout_engine()
        if not isinstance(engine, ConstrainedLayoutEngine) or figure.texts:
            return
        if len(self._places) == len(figure.axes):
            for ax, place in zip(figure.axes, self._places, strict=True):
                if ax.get_in_layout() and ax.get_subplotspec():
                    ax.set_position(place)
                    ax.set_in_layout(True)  # set_position takes it out
        if not self._places or self._needs(figure) != self._fitted:
            engine.execute(figure)
            self._places = [ax.get_position(original=True).frozen() for ax in figure.axes]
            self._fitted = self._needs(figure)
        figure.set_layout_engine("none")

    def margins(self, layers: list[Axes]) -> Any:
        """The inches that labels take to the left of, below, right of and above a panel."""
        key = tuple(map(_surroundings, layers))
        if key not in self._margins:
            boxes: Any = [ax.get_tightbbox(for_layout_only=True) for ax in layers]
            beyond = np.subtract(Bbox.union(boxes).extents, layers[0].bbox.extents)
            self._margins[key] = np.maximum(beyond * [-1, -1, 1, 1], 0) / layers[0].figure.dpi
        return self._margins[key]

    @staticmethod
    def _needs(figure: Figure) -> list[Any]:
        for ax in figure.axes:
            ax.apply_aspect()
        return [
            figure.bbox.bounds,
            *(extent(legend).bounds for legend in figure.legends),
            *(slot.get_geometry() for ax in figure.axes if (slot := ax.get_subplotspec())),
            *map(_surroundings, figure.axes),
        ]
