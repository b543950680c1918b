"""The Sphinx extension that numbers and captions figures, explorers and plays."""

import base64
import hashlib
import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.util.osutil import relative_uri

FIGURE = re.compile(r'<picture>|<div class="(explorer|play)[" ]')
PLAY = re.compile(r'<div class="play" data-play="(\w+)"')
IMAGE = re.compile(r"data:image/webp;base64,([\w+/=]+)")

# For the dark theme. `black` is the share of black ink in a pixel, judged so that the palette's
# colours have none; as much light is added. Wholly opaque pixels are only dimmed:
# `booktools.rendering.pictures` keeps those for colour maps. The erosion removes specks that
# scaling has made opaque. Each matrix has a row for red, green, blue and opacity.
NIGHT_FILTER = """<svg class="figure-filter" width="0" height="0" aria-hidden="true">
<filter id="figure-night" color-interpolation-filters="sRGB" x="0" y="0" width="1" height="1">
<feColorMatrix in="SourceGraphic" result="black"
 values="-.69 -1.15 -.62 0 1  -.69 -1.15 -.62 0 1  -.69 -1.15 -.62 0 1  0 0 0 0 1"/>
<feColorMatrix in="SourceGraphic" result="dim"
 values=".9 0 0 0 0  0 .9 0 0 0  0 0 .9 0 0  0 0 0 0 1"/>
<feComposite in="dim" in2="black" operator="arithmetic" k2="1" k3=".84" k4=".09" result="ink"/>
<feColorMatrix in="SourceGraphic" values="0 0 0 0 0  0 0 0 0 0  0 0 0 0 0  0 0 0 100 -98.6"/>
<feMorphology operator="erode" radius="1" result="opaque"/>
<feComposite in="dim" in2="opaque" operator="in"/>
<feComposite in2="ink" operator="over"/>
<feComposite in2="SourceGraphic" operator="in"/>
</filter></svg>"""


def figure_html(content: str, caption: str, number: str | None) -> str:
    # A screen reader has just read the same words, as the alt text.
    words = f'<span class="caption-text" aria-hidden="true">{escape(caption)}</span>'
    if number is None:
        return f'<figure class="book-figure">{content}<figcaption>{words}</figcaption></figure>'
    anchor = f"figure-{number.replace('.', '-')}"
    label = f'<a class="caption-number" href="#{anchor}">Figure {number}</a>'
    return (
        f'<figure class="book-figure" id="{anchor}">{content}'
        f"<figcaption>{label} {words}</figcaption></figure>"
    )


def name_play(app: Any, content: str) -> str:
    """Give a play an anchor, such as `play-run`, that other pages can link to like a heading."""
    if not (play := PLAY.match(content)):
        return content
    anchor = f"play-{play[1]}"
    headings = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    headings[anchor] = (0, anchor, "")  # its line, its id and its title
    return f'{play[0]} id="{anchor}"{content[play.end() :]}'


def caption_figures(app: Any, doctree: Any) -> None:
    """The caption is the plain text that `show`, `explore` and `embed` send with a figure."""
    chapter = re.match(r"\d+", Path(app.env.docname).name)
    count = 0
    for bundle in list(doctree.findall(nodes.container)):
        if bundle.get("nb_element") != "mime_bundle":
            continue
        forms = {form["mime_type"]: form.astext() for form in bundle.children}
        if FIGURE.match(forms.get("text/html", "")):
            count += 1
            number = f"{int(chapter[0])}.{count}" if chapter else None
            html = figure_html(name_play(app, forms["text/html"]), forms["text/plain"], number)
            bundle.replace_self(nodes.raw("", html, format="html", book_figure=True))
    if count:
        doctree.append(nodes.raw("", NIGHT_FILTER, format="html"))


def store_images(app: Any, doctree: Any, docname: str) -> None:
    """Move the images into files, so that a reader fetches only the forms and frames she sees."""
    if app.builder.format != "html":
        return

    def store(image: re.Match[str]) -> str:
        data = base64.b64decode(image[1])
        name = f"_images/{hashlib.sha256(data).hexdigest()[:16]}.webp"
        path = Path(app.outdir, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return relative_uri(app.builder.get_target_uri(docname), name)

    for raw in doctree.findall(nodes.raw):
        if raw.get("book_figure"):
            raw[:] = [nodes.Text(IMAGE.sub(store, raw.astext()))]


def setup(app: Any) -> dict[str, Any]:
    app.connect("doctree-read", caption_figures)
    app.connect("doctree-resolved", store_images)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
