"""The built book, a local server for it, and a real Chromium."""

import re
import shutil

import pytest

from tests.site.serving import served
from tests.support import unavailable


@pytest.fixture(scope="session")
def address(site):
    with served(site) as address:
        yield address


# Playwright keeps an event loop running, which must end before other modules start kernels.
@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("Playwright is not installed: install the `test` extra")
    with sync_playwright() as playwright:
        options = (playwright.chromium.executable_path, "chromium", "google-chrome")
        if not (found := next(filter(None, map(shutil.which, options)), None)):
            unavailable("there is no Chromium: run `playwright install chromium`")
        chromium = playwright.chromium.launch(executable_path=found)
        chromium.executable = found  # for a test that needs other settings
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def open_page(browser):
    """Open a local address. The page's `problems` gathers errors and blocked outside requests."""

    def opened(url, typeset=True, **options):
        page = browser.new_page(**{"viewport": {"width": 1400, "height": 900}} | options)
        page.problems = []

        def refuse(route):
            page.problems.append(f"outside request: {route.request.url}")
            route.abort()

        page.route(lambda target: not target.startswith("http://127.0.0.1:"), refuse)
        if not typeset:  # it takes most of a chapter's time to load
            page.route(re.compile("mathjax.*js", re.I), lambda route: route.fulfill(body=""))
        page.on("pageerror", lambda error: page.problems.append(f"script error: {error}"))
        page.on(
            "response", lambda r: r.status >= 400 and page.problems.append(f"{r.status} {r.url}")
        )
        page.goto(url)
        return page

    return opened
