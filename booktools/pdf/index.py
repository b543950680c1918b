"""The index: the glossary's terms, and every definition, result and algorithm that has a name."""

import re
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from itertools import groupby
from typing import Literal

from bs4 import Tag

from booktools.markup import NUMBERED
from booktools.pdf.leaves import GLOSSARY, Leaf, parse, title_of, words
from booktools.pdf.places import Places

Role = Literal["main", "mention", "glossary"]
_NAMED_BOXES = ".box-result, .box-definition, .box-example"
_KEY = (
    "A <b>bold</b> number is the page that introduces a term or states a result. "
    "An <i>italic</i> number is its page in the glossary."
)


def make_index(leaves: list[Leaf], places: Places) -> Leaf:
    """Call it once the leaves are in their final order, and their links have been resolved."""
    # Tags that look alike count as equal, so they are told apart by identity.
    everything = (element for leaf in leaves for element in leaf.article.find_all(True))
    position = {id(element): n for n, element in enumerate(everything)}
    entries: dict[str, dict[int, str]] = defaultdict(dict)
    for name, element, role in [*_terms(leaves, places), *_named_boxes(leaves)]:
        if name.removesuffix(", the") in entries:  # a box that defines a term of the glossary
            name = name.removesuffix(", the")
        place = f'<span class="place {role}">, {places.page_of(element)}</span>'
        entries[name][position[id(element)]] = place

    lines = []
    for letter, names in groupby(sorted(entries, key=_filing), key=lambda name: name[0].upper()):
        lines.append(f"<h3>{letter}</h3>")
        for name in names:
            pages = "".join(place for _, place in sorted(entries[name].items()))
            lines.append(f"<p>{escape(name)}{pages}</p>")
    article = parse(
        f'<article class="bd-article"><section><h1>Index</h1><p>{_KEY}</p>'
        f'<div class="book-index">{"".join(lines)}</div></section></article>'
    )
    return Leaf(article)


def _filing(name: str) -> list[str]:
    return re.findall(r"\w+", name.casefold())


def _named_boxes(leaves: list[Leaf]) -> Iterator[tuple[str, Tag, Role]]:
    """A title is "Result (Its name)", or "Its name (the paper's Lemma 3.1)"."""
    for title in (title_of(box) for leaf in leaves for box in leaf.article.select(_NAMED_BOXES)):
        text = words(title).replace("’", "'")
        outside, _, inside = words(title).removesuffix(")").partition(" (")
        if numbered := NUMBERED.search(text):
            yield f"{numbered[1]} {numbered[2]} of the paper", title, "main"
        if name := outside if numbered else inside.partition(";")[0]:
            yield re.sub(r"^(The|An?) (.)(.*)", _article_last, name), title, "main"


def _article_last(name: re.Match[str]) -> str:
    return f"{name[2].upper()}{name[3]}, {name[1].lower()}"


def _terms(leaves: list[Leaf], places: Places) -> Iterator[tuple[str, Tag, Role]]:
    """A term is listed where it is introduced, where it is linked, and where a title names it."""
    glossary = [leaf for leaf in leaves if leaf.address == GLOSSARY]
    text = [leaf for leaf in leaves if leaf.address != GLOSSARY]
    headings = [heading for leaf in glossary for heading in leaf.article.select("h2")]
    terms = {words(heading): heading for heading in headings}
    titles = _by_term(text, "h1, section > :is(h2, h3)", list(terms))
    stressed = _by_term(text, ".box-definition > .admonition-title, strong, em", list(terms))
    phrases = [(leaf, phrase) for leaf in text for phrase in leaf.article.select("strong, em")]
    links = [link for leaf in text for link in leaf.article.select("a.term")]

    for term, heading in terms.items():
        yield term, heading, "glossary"
        for _, title in titles[term]:
            yield term, title, "mention"
        for link in links:
            if link["href"] == f"#{places.anchor(heading)}":
                yield term, link, "mention"
        # The entry ends with a link to the place that teaches the term.
        for link in heading.find_all_next("p", limit=1)[0].select("a[href^='#']:not(.term)")[-1:]:
            taught = places.element(str(link["href"]).removeprefix("#"))
            # An "active cell" may be introduced as a cell that is *active*.
            first_word = term.split()[0].casefold()
            naming = stressed[term] + titles[term]
            naming += [(leaf, tag) for leaf, tag in phrases if words(tag).casefold() == first_word]
            yield (
                term,
                next((tag for leaf, tag in naming if leaf.heading is taught), taught),
                "main",
            )


def _by_term(
    leaves: list[Leaf], selector: str, terms: list[str]
) -> dict[str, list[tuple[Leaf, Tag]]]:
    """The elements that name each term. "Virtual width" does not count as naming "width"."""
    spellings = {term.casefold(): term for term in sorted(terms, key=len, reverse=True)}
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, spellings))})s?\b")
    found: dict[str, list[tuple[Leaf, Tag]]] = defaultdict(list)
    for leaf in leaves if terms else []:
        for element in leaf.article.select(selector):
            for spelling in pattern.findall(words(element).casefold()):
                found[spellings[spelling]].append((leaf, element))
    return found
