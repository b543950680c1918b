"""The site's pages that go into the PDF, with all that is only for a screen taken out."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urljoin

import yaml
from bs4 import BeautifulSoup, SoupStrainer, Tag

from booktools.pdf import CannotPrint

ROOT = Path(__file__).parents[2]
# No server has this address: the printer answers for it from the disk.
ORIGIN = "http://book.invalid/"
GLOSSARY = "chapters/reference/glossary.html"
BIBLIOGRAPHY = "chapters/reference/bibliography.html"
# These are for instructors, or for those who work on the package.
_ONLY_ON_THE_SITE = re.compile(
    r"teaching/|how-to/(many-cores|publish)|reference/(api|code|performance|studies)"
)
_ONLY_ON_SCREEN = (
    "script, .screen-only, .headerlink, .notebook-buttons, .game-link, .pdf-offer, .prediction, "
    ".figure-filter"
)


@dataclass
class Leaf:
    """A page of the site, or one that is made for the PDF. It starts a new page of paper."""

    article: Tag
    address: str = ""
    part: str = ""

    @property
    def heading(self) -> Tag:
        return self.article.select("h1", limit=1)[0]

    @property
    def chapter(self) -> str:
        """Its number, or "" if it is no chapter."""
        number = self.heading.select_one(".section-number")
        return words(number).rstrip(".") if number else ""


def words(element: Tag) -> str:
    return " ".join(element.get_text().split())


def title_of(box: Tag) -> Tag:
    return box.select(".admonition-title", limit=1)[0]


def parse(html: str) -> Tag:
    """The element that this HTML describes."""
    element = BeautifulSoup(html, "html.parser").contents[0]
    assert isinstance(element, Tag)
    return element


def reading_order() -> dict[str, str]:
    """The name of each page that is printed, with the part that it belongs to."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    parts = {page["file"]: part["caption"] for part in toc["parts"] for page in part["chapters"]}
    printed = {name: part for name, part in parts.items() if not _ONLY_ON_THE_SITE.search(name)}
    return {toc["root"]: ""} | printed


def read_page(site: Path, address: str) -> BeautifulSoup:
    if not (site / address).is_file():
        raise CannotPrint(f"{site} has no {address}. Build the book first.")
    html = (site / address).read_text("utf-8")
    return BeautifulSoup(html, "html.parser", parse_only=SoupStrainer(["head", "article"]))


def prepare_for_paper(leaf: Leaf) -> None:
    # The folded code goes first, because it holds most of a chapter's elements.
    for code in leaf.article.find_all("details", class_="hide"):
        code.extract()
    for element in leaf.article.select(_ONLY_ON_SCREEN):
        element.extract()
    for cell in leaf.article.find_all("div", class_="cell"):
        if not cell.find(True):
            cell.extract()
    for fold in leaf.article.find_all("details"):
        fold["open"] = ""
    for image in leaf.article.select("img[src]:not([src^='data:'])"):
        image["src"] = urljoin(ORIGIN + leaf.address, str(image["src"]))
