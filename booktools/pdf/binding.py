"""Bind the built site's pages into one document, from the title page to the index.

Of the site's scripts it keeps only those for mathematics and printing. So every play is its
still, every fold is open, and every Predict box is plain text.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urljoin

import yaml
from bs4 import BeautifulSoup

from booktools.pdf.answers import move_to_the_back
from booktools.pdf.contents import Entry, listing, make_contents
from booktools.pdf.index import make_index
from booktools.pdf.leaves import (
    BIBLIOGRAPHY,
    ORIGIN,
    ROOT,
    Leaf,
    prepare_for_paper,
    read_page,
    words,
)
from booktools.pdf.places import Places
from booktools.pdf.references import write_references
from booktools.pdf.stills import choose_stills

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Book:
    site: Path
    author: str
    html: str
    contents: list[Entry]


def bind(site: Path, pages: dict[str, str], published_at: str = "") -> Book:
    """`pages` is as from `reading_order`. `published_at` is the site's address, if it has one."""
    soups = {f"{name}.html": read_page(site, f"{name}.html") for name in pages}
    leaves = [
        Leaf(soup.select("article.bd-article", limit=1)[0], address, part)
        for (address, soup), part in zip(soups.items(), pages.values(), strict=True)
    ]
    for leaf in leaves:
        choose_stills(leaf)
        prepare_for_paper(leaf)
        if not leaf.part:
            leaf.heading.string = "Welcome"  # on the site it bears the book's title
    places = Places()
    write_references(leaves, places, site, published_at)
    leaves = _with_back_matter(leaves, places)
    contents = make_contents(leaves, places)

    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    html = Template((_HERE / "book.html").read_text("utf-8")).substitute(
        {key: escape(str(config[key])) for key in ("title", "author", "copyright")},
        head=_head(soups),
        style=(_HERE / "paper.css").read_text("utf-8") + "".join(_footers(leaves)),
        address=f', at <a href="{published_at}">{published_at}</a>,' if published_at else "",
        contents=listing(contents),
        leaves="".join(_bodies(leaves)),
    )
    return Book(site, config["author"], html, contents)


def _with_back_matter(leaves: list[Leaf], places: Places) -> list[Leaf]:
    text = [leaf for leaf in leaves if leaf.address != BIBLIOGRAPHY]
    back = move_to_the_back(text, places)
    back += [leaf for leaf in leaves if leaf.address == BIBLIOGRAPHY]
    back.append(make_index(text + back, places))
    for leaf in back:
        leaf.part = "Answers, sources and index"
    return text + back


def _head(soups: dict[str, BeautifulSoup]) -> str:
    """The style sheets and scripts that are kept, in the site's order.

    Each file is loaded once, whatever its query string. A second MathJax would never finish.
    """
    tags: dict[str, str] = {}
    for address, soup in soups.items():
        for tag in soup.select("head", limit=1)[0].select("link[rel=stylesheet], script"):
            key = "href" if tag.name == "link" else "src"
            if tag.has_attr(key):
                tag[key] = urljoin(ORIGIN + address, str(tag[key])).partition("?")[0]
            text = str(tag)
            if tag.name == "link" or "mathjax" in text.lower() or "_static/print.js" in text:
                tags.setdefault(str(tag.get(key, text)), text)
    return "".join(tags.values())


def _bodies(leaves: list[Leaf]) -> Iterable[str]:
    part = ""
    for n, leaf in enumerate(leaves):
        opening = f'<p class="part">{escape(leaf.part)}</p>' if leaf.part != part else ""
        part = leaf.part
        yield f'<div class="leaf" style="page: leaf-{n}">{opening}{leaf.article}</div>'


def _footers(leaves: list[Leaf]) -> Iterable[str]:
    for n, leaf in enumerate(leaves):
        title = "Chapter " * bool(leaf.chapter) + words(leaf.heading)
        footer = json.dumps(title, ensure_ascii=False).replace("<", r"\3c ")
        yield f"@page leaf-{n} {{ @bottom-center {{ content: {footer} }} }}"
