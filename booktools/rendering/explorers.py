"""An explorer on the site: a stored frame for each position, which `explorer.js` flips between."""

import json
import math
from functools import partial
from html import escape
from itertools import product

import numpy as np

from booktools.rendering.layouts import Layouts
from booktools.rendering.pictures import embed_html, picture, take_forms
from contractlab.display.explorers import PLAY_MILLISECONDS, Frame, Slider, sentence_html

MAX_FRAMES = 200


def embed_explorer(frame: Frame, alt: str, sliders: list[Slider]) -> None:
    """Draw every frame, and put them all on the page."""
    sizes = [len(slider.values) for slider in sliders]
    if math.prod(sizes) > MAX_FRAMES:
        raise ValueError(
            f"the sliders have {math.prod(sizes):,} positions in all; "
            f"a page stores at most {MAX_FRAMES}"
        )
    take = partial(take_forms, 125, Layouts())
    frames = [frame(at, take) for at in product(*map(range, sizes))]
    opening, sentence = frames[np.ravel_multi_index([each.position for each in sliders], sizes)]
    stored = {
        "frames": [[wide.source, narrow.source, text] for (wide, narrow), text in frames],
        "labels": [slider.label for slider in sliders],
        "readouts": [slider.readouts for slider in sliders],
        "interval": PLAY_MILLISECONDS,
    }
    data = json.dumps(stored).replace("<", "\\u003c")  # no caption can end the script element
    # Room for the tallest frame, so that the page does not jump.
    wide, narrow = (min(f[k].width / f[k].height for f, _ in frames) for k in (0, 1))
    settings = "; ".join(f"{each.label}: {each.readouts[each.position]}" for each in sliders)
    html = (
        '<div class="explorer" role="group" aria-label="Interactive figure" '
        f'style="--wide:{wide:.4f};--narrow:{narrow:.4f}">'
        f'<div class="explorer-controls">{"".join(map(_control, sliders))}</div>'
        f'<p class="explorer-settings">{escape(settings)}</p>'
        f"{picture(opening[0], opening[1], alt)}{sentence_html(sentence)}"
        f'<script type="application/json">{data}</script></div>'
    )
    embed_html(html, alt)


def _control(slider: Slider) -> str:
    label = escape(slider.label)
    play = '<button type="button" class="explorer-play">Play</button>' * slider.play
    if slider.buttons:
        buttons = "".join(
            f'<button type="button" aria-pressed="{json.dumps(at == slider.position)}">'
            f"{escape(readout)}</button>"
            for at, readout in enumerate(slider.readouts)
        )
        return (
            f'<div class="explorer-choice" role="group" aria-label="{label}">'
            f'<span aria-hidden="true">{label}</span><div>{buttons}{play}</div></div>'
        )
    return (
        f'<div class="explorer-control"><label><span>{label}</span>'
        f'<input type="range" min="0" max="{len(slider.values) - 1}" value="{slider.position}">'
        f'</label><output aria-hidden="true" style="min-width:{max(map(len, slider.readouts))}ch">'
        f"{escape(slider.readouts[slider.position])}</output>{play}</div>"
    )
