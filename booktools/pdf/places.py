"""Anchors in the bound book, and references to the pages on which they will stand."""

from bs4 import Tag

from booktools.pdf.leaves import parse


class Places:
    """Gives out anchors. The site's own are not unique once its pages are bound together."""

    def __init__(self) -> None:
        self._elements: dict[str, Tag] = {}

    def element(self, anchor: str) -> Tag:
        return self._elements[anchor]

    def anchor(self, element: Tag) -> str:
        # A section or a box may begin on the page before its title, so lead to the title.
        title = element.find(["h1", "h2", "h3", "h4", "p"], recursive=False)
        if title and element.name in ("section", "div"):
            element = title
        elif element.name in ("a", "em", "strong"):
            element = _mark_on_the_baseline(element)
        if element.get("id") not in self._elements:
            element["id"] = anchor = f"place-{len(self._elements)}"
            self._elements[anchor] = element
        return str(element["id"])

    def page_of(self, element: Tag) -> str:
        """A link that will read as the element's page number."""
        anchor = self.anchor(element)
        return f'<a href="#{anchor}">{folio(anchor)}</a>'


def _mark_on_the_baseline(phrase: Tag) -> Tag:
    """The box of a word on a page's first line juts above the page, and so counts as earlier."""
    if not phrase.find(class_="baseline"):
        phrase.append(parse('<span class="baseline"></span>'))
    return phrase.select(".baseline", limit=1)[0]


def folio(anchor: str) -> str:
    """Room for a page number, which folios.js fills in."""
    return f'<span class="folio" data-anchor="{anchor}">000</span>'
