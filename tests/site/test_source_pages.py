"""A reader gets from each chapter to its code, with no repository set."""

import pytest
from bs4 import BeautifulSoup, SoupStrainer

from booktools.source_files import modules_in, read_table
from tests.support import ROOT


def article(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser", parse_only=SoupStrainer("article"))


@pytest.mark.parametrize(("chapter", "row"), read_table().items(), ids=list(read_table()))
def test_a_chapters_link_leads_to_its_row_and_on_to_the_text_of_its_files(site, chapter, row):
    button = article(site / f"chapters/{chapter}.html").find("a", string="The code in the package")
    page, anchor = button["href"].split("#")
    table = site / "chapters" / page
    back, *links = article(table).find(id=anchor).find_parent("tr").select("a")
    assert back["href"] == f"../{chapter}.html"
    for link, module in zip(links, modules_in(row), strict=True):
        shown = article(table.parent / link["href"]).pre.get_text().replace("[docs]", "")
        assert shown.split() == (ROOT / f"{module}.py").read_text("utf-8").split()


def test_a_module_with_a_long_name_fits_a_phone(open_page, address):
    page = open_page(f"{address}_modules/contractlab/learners/monotone/practical.html")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.close()
