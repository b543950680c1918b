"""A page's passages: the paragraphs, rows and blocks of code on which a search can land."""

import re
import zlib
from collections.abc import Iterator
from itertools import accumulate

from bs4 import NavigableString, Tag

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
# The index holds each formula's TeX between these two characters, which no text contains.
FORMULA_START, FORMULA_END = "⟦", "⟧"

_BLOCKS = {"p", "dt", "tr", "figcaption", "caption", *HEADINGS}
_UNREAD_TAGS = {"script", "style", "svg", "summary"}
# Scripts rewrite the text of explorers and plays. Their captions are outside them.
_UNREAD_CLASSES = {"explorer", "play", "notebook-buttons", "headerlink", "viewcode-link"}
_UNREAD_CLASSES |= {"paper-only"}  # no screen shows these words
_TEX_IN_CODE = re.compile(r"\$[^$\n]*[\\^_][^$\n]*\$|\$[a-zA-Z][^$\n]{0,20}\$|\\[a-zA-Z]+")


def classes(tag: Tag) -> set[str]:
    return set(tag.get_attribute_list("class"))


def _is_displayed_formula(tag: Tag | None) -> bool:
    return tag is not None and tag.name == "div" and "math" in classes(tag)


def _is_read(tag: Tag) -> bool:
    is_unread = tag.name in _UNREAD_TAGS or classes(tag) & _UNREAD_CLASSES
    return not (is_unread or _is_displayed_formula(tag))


def is_code(tag: Tag) -> bool:
    return tag.name == "div" and "highlight" in classes(tag)


def find_passages(within: Tag) -> Iterator[Tag]:
    for tag in within.children:
        if not isinstance(tag, Tag) or not _is_read(tag):
            continue
        # The paragraph in a Predict box's choice becomes a button, and would lose its anchor.
        is_choice = tag.name == "li" and tag.find_parent(class_="box-predict")
        if tag.name in _BLOCKS or is_code(tag) or is_choice:
            yield tag
        else:
            yield from find_passages(tag)


def _pieces(tag: Tag) -> Iterator[str]:
    for child in tag.children:
        if type(child) is NavigableString:  # and not a comment
            yield child
        elif isinstance(child, Tag) and _is_read(child):
            if "math" in classes(child):
                yield FORMULA_START + child.get_text()[2:-2] + FORMULA_END
            else:
                yield from _pieces(child)


def text_of(passage: Tag) -> str:
    if is_code(passage):
        text = _TEX_IN_CODE.sub("…", passage.get_text())
    elif passage.name == "tr":
        text = " · ".join(filter(None, map(text_of, passage.find_all(["th", "td"]))))
    else:
        text = "".join(_pieces(passage))
        if passage.name == "p" and _is_displayed_formula(passage.find_next_sibling()):
            text += " …"  # the sentence goes on in the formula
    return " ".join(text.split())


class Anchors:
    """Gives out anchors, and then writes them into the page's HTML with no other change."""

    def __init__(self, html: str) -> None:
        self._html = html
        self._line_starts = [0, *accumulate(len(line) + 1 for line in html.split("\n"))]
        self._positions: dict[str, int] = {}

    def of(self, tag: Tag, text: str) -> str:
        """A new anchor depends on the text, so that a link outlives changes to other passages."""
        if not tag.get("id"):
            number = zlib.crc32(text.encode())
            while (anchor := f"passage-{number:x}") in self._positions:
                number += 1
            assert tag.sourceline is not None and tag.sourcepos is not None
            start = self._line_starts[tag.sourceline - 1] + tag.sourcepos
            self._positions[anchor] = self._html.index(">", start)
            tag["id"] = anchor
        return str(tag["id"])

    def html(self) -> str:
        pieces, written = [], 0
        for anchor, position in sorted(self._positions.items(), key=lambda item: item[1]):
            pieces += [self._html[written:position], f' id="{anchor}"']
            written = position
        return "".join(pieces) + self._html[written:]
