"""Markdown, maths and pasted pictures as HTML that needs no script and fetches nothing."""

import re
import secrets
from html import escape
from typing import Any
from urllib.parse import quote, unquote

import nh3
from markdown_it import MarkdownIt
from markupsafe import Markup

from coursekit.returning.formulas import LAYOUT, TAGS, formulas

_PICTURE = re.compile(r"data:image/(png|jpeg|gif|webp|bmp|svg\+xml);base64,[A-Za-z0-9+/=\s]+")
# Tags that people type in Jupyter, kept without their attributes. Any other is shown as text.
_SIMPLE_TAG = re.compile(
    r"<(/?(?:br|hr|b|i|u|em|strong|sub|sup|code|center|p|div|span|font|h[1-6]|ul|ol|li|table"
    r"""|thead|tbody|tr|th|td))(?:\s+[\w-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+))* ?/?>""",
    re.I,
)
_IMAGE_TAG = re.compile(r"""<img\b[^<>]*?\bsrc=["']?([^\s"'<>]+)[^<>]*>""", re.I)
_KEY = secrets.token_hex()  # stands in for a formula while the Markdown is read
_PLACEHOLDER = re.compile(rf"{_KEY}(\d+)x")


def _image(self: Any, tokens: Any, n: int, options: Any, env: Any) -> str:
    address = unquote(tokens[n].attrs["src"]).removeprefix("./")
    data = env["pictures"].get(address, address)
    if _PICTURE.fullmatch(data):
        return f'<img src="{data}" alt="{escape(tokens[n].content or "A pasted picture")}">'
    return f'<span class="fault">[The picture {escape(address[:200])} was not handed in.]</span>'


def _text(self: Any, tokens: Any, n: int, options: Any, env: Any) -> str:
    return _PLACEHOLDER.sub(lambda m: env["formulas"][int(m[1])].html, escape(tokens[n].content))


def _typed_html(state: Any, silent: bool) -> bool:
    """Read a harmless tag at the parser's position."""
    here = state.src, state.pos, state.posMax
    if not (match := _SIMPLE_TAG.match(*here) or _IMAGE_TAG.match(*here)):
        return False
    if not silent and match.re is _SIMPLE_TAG:
        state.push("html_inline", "", 0).content = f"<{match[1]}>"
    elif not silent:
        state.push("image", "img", 0).attrs = {"src": match[1]}
    state.pos = match.end()
    return True


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
_MARKDOWN.inline.ruler.before("escape", "typed_html", _typed_html)
_MARKDOWN.add_render_rule("image", _image)
_MARKDOWN.add_render_rule("text", _text)


def render(text: str, pictures: dict[str, str] | None = None) -> Markup:
    for address in pictures or ():  # Markdown ends an address at a space
        text = re.sub(rf"(?<=[(\"']){re.escape(address)}", quote(address, ":/"), text)
    found, pieces, done = list(formulas(text)), [], 0
    for n, formula in enumerate(found):
        pieces += [text[done : formula.start], f"{_KEY}{n}x"]
        done = formula.end
    env = {"pictures": pictures or {}, "formulas": found}
    html = _MARKDOWN.render("".join(pieces) + text[done:], env)
    # Those that are left stand in code or in an attribute.
    html = _PLACEHOLDER.sub(
        lambda m: escape(text[found[int(m[1])].start : found[int(m[1])].end]), html
    )
    # The parser escapes what was typed. This is a second guard, and it closes open tags.
    return Markup(
        nh3.clean(
            html,
            tags=nh3.ALLOWED_TAGS | TAGS,
            attributes={"*": LAYOUT, "img": {"src", "alt"}, "a": {"href"}, "ol": {"start"}},
            allowed_classes={"span": {"fault"}},
            url_schemes={"data", "http", "https", "mailto"},
            attribute_filter=lambda tag, _, value: (
                None if tag == "a" and not value.startswith(("http", "mailto")) else value
            ),
        )
    )
