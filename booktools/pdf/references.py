"""Turn the site's links into references that a reader can follow on paper."""

from html import escape
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

from bs4 import Tag

from booktools.pdf.leaves import BIBLIOGRAPHY, GLOSSARY, ORIGIN, Leaf, parse, read_page, words
from booktools.pdf.places import Places


def write_references(leaves: list[Leaf], places: Places, site: Path, published_at: str) -> None:
    """`published_at` is the site's address, or "" while it has none."""
    targets: dict[tuple[str, str], Tag] = {}
    for leaf in leaves:
        targets[leaf.address, ""] = leaf.heading
        for element in leaf.article.select("[id]"):
            targets.setdefault((leaf.address, str(element["id"])), _landing(element))
    chapters = {places.anchor(leaf.heading): leaf.chapter for leaf in leaves}

    for leaf in leaves:
        for link in leaf.article.select("a[href]"):
            address = urljoin(ORIGIN + leaf.address, str(link["href"]))
            if not address.startswith(ORIGIN):
                if address not in words(link):
                    _add_note(link, escape(address))
                continue
            address = address.removeprefix(ORIGIN)
            page, fragment = urldefrag(address)
            if (target := targets.get((page, unquote(fragment)))) is None:
                _refer_to_the_site(link, site, address, published_at)
                continue
            link["href"] = f"#{places.anchor(target)}"
            # The glossary and the bibliography are in alphabetical order, and need no page.
            if page == GLOSSARY and fragment:
                link["class"] = "term"
            elif (page == BIBLIOGRAPHY and fragment) or link.find_parent("figcaption"):
                continue
            elif chapter := chapters.get(places.anchor(target)):
                _refer_to_a_chapter(link, chapter, words(target))
            else:
                _add_note(link, f"p.&nbsp;{places.page_of(target)}")


def _landing(element: Tag) -> Tag:
    """An empty label stands for the section or box that it opens."""
    return element.parent if element.parent and not element.contents else element


def _add_note(link: Tag, note: str) -> None:
    link.insert_after(parse(f'<span class="pointer"> ({note})</span>'))


def _refer_to_a_chapter(link: Tag, number: str, heading: str) -> None:
    if heading == f"{number}. {words(link)}":
        link["class"] = "chapter-title"
    if words(link).lower() not in (number, f"chapter {number}"):
        _add_note(link, f"Chapter&nbsp;{number}")


def _refer_to_the_site(link: Tag, site: Path, address: str, published_at: str) -> None:
    page = urldefrag(address).url
    if not page.endswith(".html"):
        _add_note(link, "on the book’s site")
    elif not link.find("code"):  # the name of a function is enough to find it by
        title = words(read_page(site, page).select("article h1", limit=1)[0]).removesuffix("#")
        where = "" if title.lower() == words(link).lower() else f"see “{escape(title)}” "
        _add_note(link, f"{where}on the book’s site")
    if published_at:
        link["href"] = published_at + address
    else:
        link.unwrap()
