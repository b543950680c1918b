"""The site's search."""

import re

from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.site.reading import accessibility_faults, settle

expect.set_options(timeout=30_000)

CHAPTER = "chapters/06-high-low.html"


def watched(open_page, url):
    page = open_page(url, reduced_motion="reduce")
    settle(page)
    return page


def test_a_search_hit_in_a_solution_is_shown(open_page, address, site):
    article = BeautifulSoup((site / CHAPTER).read_text("utf-8"), "html.parser").article
    solutions = " ".join(paragraph.text for paragraph in article.select(".solution p"))
    everything = article.text.lower()
    once = [w for w in re.findall(r" ([a-z]{7,}) ", solutions) if everything.count(w) == 1]
    page = watched(open_page, f"{address}chapters/how-to/many-cores.html")
    page.keyboard.press("Control+k")
    page.keyboard.type(once[-1])
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='06-high-low']").first.click()
    expect(page.locator(".solution .highlighted")).to_be_in_viewport()
    page.get_by_role("link", name="Hide Search Matches").click()
    expect(page.locator(".highlighted")).to_have_count(0)
    assert page.problems == []
    page.close()


def test_search_snippets_are_prose_with_typeset_formulas(open_page, address):
    page = watched(open_page, f"{address}search.html?q=virtual+width")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    results = page.locator("#search-results li")
    expect(results.locator("a[href*='03-virtual-width']").first).to_be_visible()
    expect(results.filter(has_not=page.locator("> span, > .context"))).to_have_count(0)
    expect(page.locator(".context .math:empty")).to_have_count(0)
    assert page.locator(".context mjx-container").count() > 0
    snippets = page.locator(".context").all_text_contents()
    assert [text for text in snippets if re.search(r'\\|\$|:::|```|\{"', text)] == []
    assert page.locator("mjx-merror").count() == 0
    assert accessibility_faults(page) == []
    assert page.problems == []
    page.close()


def test_the_site_works_from_a_folder(browser, site):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(f"{(site / 'search.html').resolve().as_uri()}?q=regret")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    assert errors == []
    page.close()
