"""Every released address still leads to its place."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from booktools.redirects import MOVED
from tests.site.reading import ids_and_links

RELEASED = Path(__file__).with_name("released-addresses.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.split()[0])
def test_a_released_page_and_its_sections_exist_or_are_forwarded(site, line):
    page, *anchors = line.split()
    assert (site / page).exists()
    name = page.removeprefix("chapters/").removesuffix(".html")
    if name in MOVED["chapters"]:
        old, name = name, MOVED["chapters"][name]
        downloads = [(site / f"notebooks/{each}.ipynb").read_bytes() for each in (old, name)]
        assert downloads[0] == downloads[1]
        page = f"chapters/{name}.html"
    for anchor in anchors:
        other, _, target = MOVED["sections"].get(name, {}).get(anchor, f"#{anchor}").partition("#")
        assert target in ids_and_links(site / (f"chapters/{other}.html" if other else page)).ids


def test_a_browser_is_taken_to_a_module_that_has_moved(open_page, address):
    page, folder = open_page("about:blank"), f"{address}_modules/contractlab"
    page.goto(f"{folder}/model/optimal.html#optimal_contract", wait_until="commit")
    expect(page).to_have_url(f"{folder}/solve/optimal.html#optimal_contract", timeout=30_000)
    expect(page.locator("#optimal_contract")).to_be_visible(timeout=30_000)
    page.close()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("03-zooming.html#you-are-the-requester", "02-bandits.html#you-are-the-requester"),
        ("03-zooming.html#whole-cents", "reference/rules.html#whole-cents"),
        ("01-static-model.html#your-own-market", "01-static-model.html#optional-your-own-market"),
    ],
)
def test_a_browser_is_taken_there(open_page, address, old, new):
    page = open_page("about:blank")
    page.goto(f"{address}chapters/{old}", wait_until="commit")
    expect(page).to_have_url(f"{address}chapters/{new}", timeout=30_000)
    expect(page.locator(f"#{new.partition('#')[2]} > p").last).to_be_visible(timeout=30_000)
    page.close()
