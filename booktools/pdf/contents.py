"""The table of contents, which also gives the bookmarks."""

from dataclasses import dataclass, field
from html import escape
from typing import Literal

from booktools.pdf.leaves import Leaf, words
from booktools.pdf.places import Places, folio


@dataclass
class Entry:
    kind: Literal["part", "chapter", "section"]
    title: str
    anchor: str
    children: list["Entry"] = field(default_factory=list)


def make_contents(leaves: list[Leaf], places: Places) -> list[Entry]:
    contents: list[Entry] = []
    for leaf in leaves:
        entry = Entry("chapter", words(leaf.heading), places.anchor(leaf.heading))
        if leaf.chapter:
            for heading in leaf.article.select("section > h2"):
                entry.children.append(Entry("section", words(heading), places.anchor(heading)))
        if leaf.part and (not contents or contents[-1].title != leaf.part):
            contents.append(Entry("part", leaf.part, entry.anchor))
        (contents[-1].children if leaf.part else contents).append(entry)
    return contents


def listing(entries: list[Entry]) -> str:
    lines = []
    for entry in entries:
        line = f"<span>{escape(entry.title)}</span>"
        if entry.kind != "part":
            line = f'<a href="#{entry.anchor}">{line}{folio(entry.anchor)}</a>'
        lines.append(f'<div class="to-{entry.kind}">{line}</div>{listing(entry.children)}')
    return "".join(lines)
