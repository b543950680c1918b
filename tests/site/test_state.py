"""What the reader did on a page is still there when she comes back, however she comes."""

import re

import pytest
from playwright.sync_api import expect

from tests.site.reading import LAPTOP, PHONE, accessibility_faults, settle

CHAPTER, OTHER = "chapters/06-high-low.html", "chapters/reference/notation.html"
SNAPSHOT = """() => ({
  verdicts: [...document.querySelectorAll('.verdict')].map(verdict => verdict.textContent),
  held: document.querySelectorAll('.held-back').length,
  folded: document.querySelectorAll('article :is(.toggle-hidden, details:not([open]))').length,
  explorers: [...document.querySelectorAll('.explorer')].map(explorer => [
    [...explorer.querySelectorAll('input, output')].map(control => control.value),
    explorer.querySelector('img').getAttribute('src'),
  ]),
})"""
BLOCK_STORAGE = """for (const name of ['localStorage', 'sessionStorage']) {
  Object.defineProperty(window, name, {configurable: true, get() { throw Error('blocked') }});
}"""
FILL_STORAGE = """() => {
  for (let size = 2 ** 22, key = 0; size >= 1; key++) {
    try { localStorage.setItem(key, '-'.repeat(size)) } catch { size /= 2 }
  }
}"""


@pytest.fixture
def open_tab(browser, address):
    """Open tabs that share one storage. Their formulas are typeset only where a test asks."""
    context, errors = browser.new_context(viewport=LAPTOP, reduced_motion="reduce"), []
    context.on("weberror", lambda error: errors.append(str(error.error)))

    def opened(path=CHAPTER, typeset=False, before=lambda page: None):
        page = context.new_page()
        if not typeset:
            page.route(re.compile("mathjax.*js", re.I), lambda route: route.fulfill(body=""))
        before(page)
        page.goto(address + path)
        settle(page)
        return page

    yield opened
    context.close()
    assert errors == []


def work(page):
    """Answer one box and skip the rest, move a slider, and open a solution and some code."""
    page.locator(".box-predict button[data-letter]:visible").first.click()
    page.get_by_role("button", name="Skip all on this page").first.click()
    page.locator(".explorer input").first.press("End")
    page.locator(".solution .toggle-button").first.click()
    page.locator("details.hide > summary").first.click()
    settle(page)
    return page.evaluate(SNAPSHOT)


def becomes(page, snapshot):
    page.wait_for_function(
        f"wanted => JSON.stringify(({SNAPSHOT})()) == JSON.stringify(wanted)", arg=snapshot
    )


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def test_the_work_survives_reload_back_and_a_new_tab(open_tab, address):
    page = open_tab()
    fresh, worked = page.evaluate(SNAPSHOT), work(page)
    assert all(worked[part] != fresh[part] for part in fresh)
    page.reload()
    assert page.evaluate(SNAPSHOT) == worked
    page.goto(address + OTHER)
    page.go_back()
    settle(page)
    assert page.evaluate(SNAPSHOT) == worked
    page.close()
    assert open_tab().evaluate(SNAPSHOT) == worked


def test_a_page_from_the_back_forward_cache_catches_up(browser, address):
    caching = browser.browser_type.launch(
        executable_path=browser.executable, ignore_default_args=["--disable-back-forward-cache"]
    )
    context = caching.new_context(viewport=LAPTOP, reduced_motion="reduce")
    page, other = context.new_page(), context.new_page()
    page.goto(address + CHAPTER)
    settle(page)
    page.evaluate("window.wasHere = true")
    page.goto(address + OTHER)
    other.goto(address + CHAPTER)
    worked = work(other)
    # Playwright loses track of a page that comes out of this cache, so ask Chromium directly.
    session = context.new_cdp_session(page)
    session.send("Runtime.evaluate", {"expression": "history.back()"})
    question = f"window.wasHere && ({SNAPSHOT})()"
    for _ in range(300):
        other.wait_for_timeout(100)
        reply = session.send("Runtime.evaluate", {"expression": question, "returnByValue": True})
        if reply["result"].get("value") == worked:
            break
    caching.close()
    assert reply["result"].get("value") == worked


def test_two_tabs_follow_each_other_and_neither_loses_the_others_work(open_tab):
    first, second = open_tab(), open_tab()
    becomes(second, work(first))
    second.locator(".explorer input").last.press("End")
    becomes(first, both := second.evaluate(SNAPSHOT))
    first.reload()
    assert first.evaluate(SNAPSHOT) == both


def test_one_click_starts_a_page_afresh_and_can_be_undone(open_tab):
    elsewhere = open_tab("chapters/07-regret.html")
    press(elsewhere, "Skip all on this page")
    page = open_tab()
    fresh, worked = page.evaluate(SNAPSHOT), work(page)
    page.get_by_role("button", name="Start this page afresh").dblclick()
    assert page.evaluate(SNAPSHOT) == open_tab().evaluate(SNAPSHOT) == fresh
    assert accessibility_faults(page, ".page-buttons") == []
    press(page, "Undo")
    assert page.evaluate(SNAPSHOT) == open_tab().evaluate(SNAPSHOT) == worked
    assert elsewhere.evaluate(SNAPSHOT)["held"] == 0


def edition(rewrite, folder=""):
    """Serve the chapter with changes, or the whole site from another folder of the same host."""

    def serve(route):
        response = route.fetch(url=route.request.url.replace(f"/{folder}", "/", bool(folder)))
        is_page = route.request.url.endswith(".html")
        route.fulfill(response=response, body=rewrite(response.text()) if is_page else None)

    return lambda page: page.route(f"**/{folder}**" if folder else "**/*.html", serve)


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ("<h2>", "<h2>New: ", True),
        ('<div class="prediction" ', 'Or not? <div class="prediction" ', False),
        (r'(?<=data-right=")[A-Z]', lambda right: "AB"[right[0] == "A"], False),
    ],
    ids=["other text", "the question", "its answer"],
)
def test_a_new_edition_drops_only_the_answer_to_a_changed_question(open_tab, old, new, is_kept):
    page = open_tab()
    worked = work(page)
    changed = next(k for k, box in enumerate(page.locator(".box-predict").all()) if is_choice(box))

    def rewrite(html):
        start = [box.start() for box in re.finditer("box-predict", html)][changed]
        return html[:start] + re.sub(old, new, html[start:], count=1)

    if not is_kept:
        worked["verdicts"][changed] = ""
    assert open_tab(before=edition(rewrite)).evaluate(SNAPSHOT)["verdicts"] == worked["verdicts"]


def is_choice(box):
    return box.locator("[data-letter]").count() > 0


def test_a_copy_of_the_book_on_the_same_host_has_a_state_of_its_own(open_tab):
    page = open_tab()
    fresh = page.evaluate(SNAPSHOT)
    page.evaluate("localStorage.setItem('another-site', 'its own')")
    worked = work(page)
    copy = open_tab(f"copy/{CHAPTER}", before=edition(str, "copy/"))
    assert copy.evaluate(SNAPSHOT) == fresh
    press(copy, "Start this page afresh")
    page.reload()
    assert page.evaluate(SNAPSHOT) == worked
    assert page.evaluate("localStorage.getItem('another-site')") == "its own"


def test_format_1_is_read_and_a_later_format_is_left_alone(open_tab):
    page = open_tab(OTHER)
    digest = 0x811C9DC5
    for byte in b'["a question"]':
        digest = (digest ^ byte) * 0x01000193 % 2**32
    kept = page.evaluate(
        """digest => {
          const key = format => `contractlab:${format}:/:test:${digest.toString(36)}`;
          for (const format of [1, 2]) localStorage.setItem(key(format), format);
          const seen = [];
          book.store.keep('test', ['a question'], value => seen.push(value));
          book.store.clearPage();
          return [seen, localStorage.getItem(key(1)), localStorage.getItem(key(2))];
        }""",
        digest,
    )
    assert kept == [[1, None], None, "2"]


@pytest.mark.parametrize("damage", ["{", "[99, 99, 99]", '{"value": "Z"}', '"text"', "7"])
def test_a_damaged_value_counts_as_none(open_tab, damage):
    page = open_tab()
    fresh = page.evaluate(SNAPSHOT)
    work(page)
    page.evaluate(
        """damage => Object.keys(localStorage).filter(key => key.startsWith('contractlab:'))
          .forEach(key => localStorage.setItem(key, damage))""",
        damage,
    )
    assert open_tab().evaluate(SNAPSHOT) == fresh


@pytest.mark.parametrize("trouble", ["blocked", "full", "full later"])
def test_the_page_works_without_storage_and_says_so(open_tab, trouble):
    usual = open_tab()
    expect(usual.get_by_text("cannot save your answers")).to_be_hidden()
    worked = work(usual)
    press(usual, "Start this page afresh")
    if trouble == "blocked":
        page = open_tab(before=lambda page: page.add_init_script(BLOCK_STORAGE))
    else:
        usual.evaluate(FILL_STORAGE)
        page = open_tab() if trouble == "full" else usual
    assert work(page) == worked
    expect(page.get_by_text("cannot save your answers")).to_be_visible()


class TestPlace:
    def read_on(self, page):
        """Scroll to a paragraph that was held back, and return it with its height on the screen."""
        press(page, "Skip all on this page")
        paragraph = page.locator(".box-answer > p:not(.admonition-title)").last
        paragraph.evaluate("p => scrollBy(0, p.getBoundingClientRect().top - innerHeight / 4)")
        settle(page)
        return paragraph, paragraph.bounding_box()["y"]

    def test_reload_and_back_return_to_it_and_not_to_the_links_target(self, open_tab, address):
        page = open_tab(f"{CHAPTER}#exercises", typeset=True)
        paragraph, height = self.read_on(page)
        for leave in (page.reload, lambda: page.goto(address + OTHER) and page.go_back()):
            leave()
            settle(page)
            assert paragraph.bounding_box()["y"] == pytest.approx(height, abs=3)

    def test_it_stays_in_view_when_a_phone_is_turned(self, open_tab):
        page = open_tab(typeset=True, before=lambda page: page.set_viewport_size(PHONE))
        paragraph, _ = self.read_on(page)
        for size in [{"width": 800, "height": 390}, PHONE] * 2:
            page.set_viewport_size(size)
            settle(page)
            assert paragraph.bounding_box()["y"] == pytest.approx(size["height"] / 4, abs=30)

    def test_a_later_visit_starts_at_the_top_and_offers_it(self, open_tab, address):
        page = open_tab()
        expect(page.get_by_role("button", name="Continue where you stopped")).to_have_count(0)
        paragraph, height = self.read_on(page)
        page.goto(address + OTHER)
        page.goto(address + CHAPTER)
        expect(page.locator("article h1")).to_be_in_viewport()
        press(page, "Continue where you stopped")
        settle(page)
        assert paragraph.bounding_box()["y"] == pytest.approx(height, abs=3)


def test_the_state_is_kept_for_a_book_that_is_opened_from_the_disk(browser, site):
    page = browser.new_page(viewport=LAPTOP, reduced_motion="reduce")
    page.goto((site / CHAPTER).absolute().as_uri())
    worked = work(page)
    page.reload()
    assert page.evaluate(SNAPSHOT) == worked
    page.close()
