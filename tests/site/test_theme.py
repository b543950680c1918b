"""Every button of the theme, on a phone, a tablet and a laptop; and links and folds."""

import re

import pytest
from playwright.sync_api import expect

from tests.site.reading import PHONE, accessibility_faults, settle

expect.set_options(timeout=30_000)

CHAPTER = "chapters/06-high-low.html"
# The buttons of figures, of Predict boxes and of the reader's state have tests of their own.
THEME_BUTTONS = ":is(button, summary):not(figure *, .box-predict *, .page-buttons *)"
PRESSED = [
    ".primary-toggle",
    ".secondary-toggle",
    ".search-button__button",
    ".theme-switch-button",
    ".btn-fullscreen-button",
    "#pst-back-to-top",
    ".toggle-button",
    "details.hide > summary",
    ".copybtn",
]


def watched(open_page, url, **options):
    page = open_page(url, reduced_motion="reduce", **options)
    settle(page)
    return page


class TestButtons:
    @pytest.fixture(scope="class")
    @classmethod
    def loaded(cls, open_page, address):
        page = watched(
            open_page,
            address + CHAPTER,
            viewport={"width": 390, "height": 800},
            has_touch=True,
            permissions=["clipboard-read", "clipboard-write"],
        )
        page.get_by_role("button", name="Skip all on this page").first.click()
        yield page
        page.close()

    @pytest.fixture(scope="class", params=[390, 820, 1280])
    @classmethod
    def sized(cls, loaded, request):
        loaded.set_viewport_size({"width": request.param, "height": 800})
        loaded.narrow = request.param < 1000
        settle(loaded)
        return loaded

    @pytest.fixture
    def page(self, sized):
        yield sized
        problems, sized.problems[:] = sized.problems[:], []
        assert problems == []

    def press(self, target):
        target.tap() if target.page.narrow else target.click()

    def test_no_button_is_left_out_of_these_tests(self, page):
        others = page.locator(f"{THEME_BUTTONS}:not({', '.join(PRESSED)}):visible")
        assert others.evaluate_all("all => all.map(button => button.outerHTML)") == []

    def test_the_menu_button_shows_and_hides_the_chapters(self, page):
        button = page.get_by_role("button", name="Menu")
        link = page.locator(".bd-docs-nav a[href*='07-regret']")
        if page.narrow:
            expect(link).to_be_hidden()
            self.press(button)
            expect(link).to_be_in_viewport()
            if page.viewport_size["width"] == 390:
                assert accessibility_faults(page, "dialog[open]") == []
            page.keyboard.press("Escape")
            expect(link).to_be_hidden()
            expect(button).to_be_focused()
            self.press(button)
            expect(link).to_be_in_viewport()
            page.touchscreen.tap(page.viewport_size["width"] - 5, 400)
            expect(link).to_be_hidden()
        else:
            self.press(button)
            expect(link).to_be_hidden()
            self.press(button)
            expect(link).to_be_in_viewport()

    def test_the_contents_lead_to_a_section_and_get_out_of_the_way(self, page):
        button = page.get_by_role("button", name="Contents of this page")
        if page.narrow:
            self.press(button)
        else:
            expect(button).to_be_hidden()
        self.press(page.locator("#pst-page-toc-nav a[href='#exercises']"))
        expect(page.locator("dialog[open]")).to_have_count(0)
        expect(page.locator("#exercises > h2")).to_be_in_viewport()

    def test_there_is_one_search_button_and_it_opens_the_search_box(self, page):
        self.press(page.locator(".search-button__button:visible"))
        expect(page.get_by_role("searchbox")).to_be_focused()
        page.keyboard.press("Escape")
        expect(page.get_by_role("searchbox")).to_have_count(0)

    def test_the_colour_button_goes_through_dark_and_light(self, page):
        for ground in ("rgb(18, 18, 18)", "rgb(255, 255, 255)", "rgb(255, 255, 255)"):
            self.press(page.locator(".theme-switch-button"))
            expect(page.locator("body")).to_have_css("background-color", ground)
        expect(page.locator("html")).to_have_attribute("data-mode", "auto")

    def test_the_full_screen_button_enters_and_leaves(self, page):
        for wanted in ("document.fullscreenElement", "!document.fullscreenElement"):
            self.press(page.locator(".btn-fullscreen-button"))
            page.wait_for_function(wanted)

    def test_back_to_top_goes_there(self, page):
        button = page.locator("#pst-back-to-top")
        for height in (3000, 2000):  # it is offered to a reader who turns back
            page.evaluate("top => scrollTo({top, behavior: 'instant'})", height)
            settle(page)
        if page.narrow:
            self.press(button)
            expect(page.locator("article h1")).to_be_in_viewport()
        else:
            expect(button).to_be_hidden()

    @pytest.mark.parametrize("kind", [".solution", ".box-fold"])
    def test_a_box_unfolds_by_its_button_and_folds_by_the_words_of_its_title(self, page, kind):
        box = page.locator(kind).first
        text, button = box.locator("p").nth(1), box.locator(".toggle-button")
        expect(text).to_be_hidden()
        self.press(button)
        expect(text).to_be_visible()
        expect(button).to_have_attribute("aria-expanded", "true")
        before = page.url
        box.locator("> .admonition-title").click(position={"x": 45, "y": 18})
        expect(text).to_be_hidden()
        expect(button).to_have_attribute("aria-expanded", "false")
        assert page.url == before

    def test_folded_code_unfolds_and_can_be_copied(self, page):
        fold = page.locator("details.hide:visible").first
        code = fold.locator("pre")
        expect(code).to_be_hidden()
        self.press(fold.locator("summary"))
        code.hover()
        self.press(fold.locator(".copybtn"))
        expect(fold.locator(".copybtn")).to_have_class(re.compile("success"))
        assert page.evaluate("navigator.clipboard.readText()").strip() == code.inner_text().strip()
        self.press(fold.locator("summary"))
        expect(code).to_be_hidden()

    def test_the_download_buttons_give_files(self, page):
        for name, opening in (("Download this notebook", b"{"), ("All notebooks", b"PK")):
            with page.expect_download() as download:
                self.press(page.get_by_role("link", name=name))
            assert download.value.path().read_bytes().startswith(opening)

    def test_no_heading_outweighs_its_parent(self, page):
        for measure in ("fontWeight", "fontSize"):
            sizes = page.evaluate(
                """measure => ['h1', 'h2', 'h3'].map(level => {
                  const heading = document.createElement(level);
                  document.querySelector('article section').append(heading);
                  const size = parseFloat(getComputedStyle(heading)[measure]);
                  heading.remove();
                  return size;
                })""",
                measure,
            )
            assert sizes[0] > sizes[1] > sizes[2]


class TestFindingThings:
    def test_next_and_previous_turn_the_page_at_every_width(self, open_page, address):
        page = open_page(f"{address}chapters/how-to/many-cores.html")
        for width in (390, 820, 1280):
            page.set_viewport_size({"width": width, "height": 800})
            for link, name in ((".right-next", "publish"), (".left-prev", "many-cores")):
                page.locator(link).click()
                page.wait_for_url(f"**/{name}.html")
        assert page.problems == []
        page.close()

    def test_a_phones_menu_opens_at_the_present_page(self, open_page, address):
        page = open_page(f"{address}chapters/reference/glossary.html", False, viewport=PHONE)
        page.get_by_role("button", name="Menu").click()
        expect(page.locator("dialog[open] a.current")).to_be_in_viewport()
        page.close()

    def test_a_link_opens_whatever_hides_its_target(self, open_page, address, site):
        solutions = re.findall(
            r'class="solution[^"]*" id="([^"]+)"', (site / CHAPTER).read_text("utf-8")
        )
        page = watched(open_page, f"{address}{CHAPTER}#{solutions[0]}")
        expect(page.locator(f"[id='{solutions[0]}'] p").nth(1)).to_be_in_viewport()
        for hiding in (".solution.toggle-hidden", "details.hide:not([open])", ".held-back"):
            page.locator(f"{hiding} pre").first.evaluate("code => code.id = 'sought'")
            target = page.locator("#sought")
            expect(target).to_be_hidden()
            page.evaluate("location.hash = 'sought'")
            expect(target).to_be_in_viewport()
            target.evaluate("code => { code.id = ''; history.replaceState(null, '', '#') }")
        assert page.problems == []
        page.close()
