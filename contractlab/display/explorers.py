"""One definition of an interactive figure, in two forms.

In Jupyter it is a set of ipywidgets that redraw. While the book is built it becomes one stored
frame for each position of the sliders, which the site's `explorer.js` flips between.
"""

from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display

from contractlab._checks import brief
from contractlab.display.output import check_alt, take_image
from contractlab.display.site import site_renderer

PLAY_MILLISECONDS = 450


class Slider:
    """One control of an explorer.

    Args:
        label: Its name, in plain text.
        values: The numbers or words it moves through.
        start: The value it starts at; by default the first.
        play: Add a button that steps through the values.
        buttons: Show a row of buttons, one a value, in place of a slider. By default that is
            done for up to five words.
    """

    buttons = False  # for a slider that was pickled before there were buttons

    def __init__(
        self,
        label: str,
        values: Iterable[Any],
        start: Any = None,
        play: bool = False,
        buttons: bool | None = None,
    ) -> None:
        self.label, self.play = label, play
        self.values = [value.item() if isinstance(value, np.generic) else value for value in values]
        if len(self.values) < 2:
            raise ValueError(f"values needs at least two entries; got {brief(self.values)}")
        self.readouts = [_readout(value) for value in self.values]
        if start is not None and _readout(start) not in self.readouts:
            raise ValueError(f"start must be one of {brief(self.values)}; got {brief(start)}")
        self.position = 0 if start is None else self.readouts.index(_readout(start))
        if buttons is not None and not isinstance(buttons, bool | np.bool_):
            raise TypeError(f"buttons must be True, False or None; got {brief(buttons)}")
        words = all(isinstance(value, str) for value in self.values)
        self.buttons = words and len(self.values) <= 5 if buttons is None else bool(buttons)


def _readout(value: Any) -> str:
    if isinstance(value, float):
        return f"{round(value, 12):z,.10g}" if abs(value) >= 1000 else f"{round(value, 12):z.4g}"
    return f"{value:,}" if isinstance(value, int) and not isinstance(value, bool) else str(value)


# Draws the figure for one position of each slider. Returns what its last argument made of that
# figure, and the sentence to go under it.
Frame = Callable[[Iterable[int], Callable[[], Any]], tuple[Any, str]]


def explore(draw: Callable[..., str | None], alt: str, /, **sliders: Slider) -> None:
    """Show a figure under sliders.

    Args:
        draw: Takes one keyword argument a slider and draws one figure, without showing it.
            It may return a sentence in plain text, which appears under the figure.
        alt: What the figure shows: its alt text, and its caption online.
        **sliders: The controls. On the web page they may have 200 positions in all.
    """
    check_alt(alt)
    if not sliders or not all(isinstance(slider, Slider) for slider in sliders.values()):
        raise TypeError(f"explore needs keyword arguments that are Sliders; got {brief(sliders)}")

    def frame(positions: Iterable[int], take: Callable[[], Any]) -> tuple[Any, str]:
        chosen = zip(sliders.items(), positions, strict=True)
        already_open = set(plt.get_fignums())
        try:
            caption = draw(**{name: slider.values[at] for (name, slider), at in chosen})
            return take(), caption if isinstance(caption, str) else ""
        finally:
            for number in set(plt.get_fignums()) - already_open:
                plt.close(number)

    controls = list(sliders.values())
    if site := site_renderer():
        site.embed_explorer(frame, alt, controls)
    else:
        display(_live_form(frame, alt, controls))


def sentence_html(text: str) -> str:
    return f'<p class="explorer-caption" aria-live="polite">{escape(text)}</p>'


def _live_control(slider: Slider) -> Any:
    shared = {"options": slider.readouts, "index": slider.position, "description": slider.label}
    style = {"description_width": "initial"}  # a fixed width would cut a long label
    if slider.buttons:
        return widgets.ToggleButtons(**shared, style=style | {"button_width": "auto"})
    layout = {"width": f"{22 + len(slider.label) // 2}em", "max_width": "100%"}
    return widgets.SelectionSlider(**shared, continuous_update=False, style=style, layout=layout)


def _live_form(frame: Frame, alt: str, sliders: list[Slider]) -> Any:
    controls = [_live_control(slider) for slider in sliders]
    rows = []
    for slider, control in zip(sliders, controls, strict=True):
        rows.append(control)
        if slider.play:
            last = len(slider.values) - 1
            button = widgets.Play(value=slider.position, max=last, interval=2 * PLAY_MILLISECONDS)
            widgets.link((button, "value"), (control, "index"))
            rows[-1] = widgets.HBox([control, button])

    def drawn() -> str:
        positions = [control.index for control in controls]
        image, sentence = frame(positions, lambda: take_image(alt, "webp"))
        return image + sentence_html(sentence)

    # The one picture is replaced in place, so figures cannot pile up.
    shown = widgets.HTML(drawn())

    def redraw(change: Any) -> None:
        try:
            shown.value = drawn()
        except Exception as error:  # otherwise only Jupyter's log would show it
            shown.value = f"<pre>{escape(f'{type(error).__name__}: {error}')}</pre>"

    for control in controls:
        control.observe(redraw, "index")
    return widgets.VBox([*rows, shown])
