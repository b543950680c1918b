"""Every page of the built book, in Chromium, with no kernel and no network."""

import re
from urllib.parse import unquote, urlsplit

import pytest

from tests.site.reading import LAPTOP, PHONE, UNFOLD, accessibility_faults, ids_and_links, settle
from tests.support import CHAPTERS, ROOT

CHAPTER_PAGES = [f"chapters/{chapter.stem}" for chapter in CHAPTERS]
OTHER_PAGES = [
    path.relative_to(ROOT).with_suffix("").as_posix() for path in ROOT.glob("chapters/**/*.md")
]
PAGES = ["index", *CHAPTER_PAGES, *sorted(OTHER_PAGES)]
# Between them these have every kind of box, table and listing.
CHECKED_TWICE = ["index", "chapters/06-high-low", "chapters/teaching/grading"]

# What sticks out to the right with no scrolling box around it, or is cut off by a box.
OUT_OF_REACH = """() => {
  const right = element => element.getBoundingClientRect().right;
  const kinds = 'article :is(mjx-math, img, table, pre, input, output, button, a, code)';
  return [...document.querySelectorAll(kinds)].filter(element => {
    let edge = right(element);
    for (let box = element.parentElement; box.tagName != 'ARTICLE'; box = box.parentElement) {
      const overflow = getComputedStyle(box).overflowX;
      if (overflow == 'auto' || overflow == 'scroll') edge = Math.min(edge, right(box));
      if (overflow == 'hidden' && edge > right(box) + 2) return true;
    }
    return edge > innerWidth;
  }).map(element => element.outerHTML.slice(0, 120));
}"""
PROSE = """() => {
  const copy = document.querySelector('article').cloneNode(true);
  const notProse = 'pre, code, script, mjx-container, .sig, dd strong, .play-live';
  copy.querySelectorAll(notProse).forEach(e => e.remove());
  return copy.textContent;
}"""
SCROLLING = """() => [...document.querySelectorAll('article *:not(mjx-container *, pre *, svg *)')]
  .filter(box => box.scrollWidth > box.clientWidth + 1 && box.clientWidth
    && ['auto', 'scroll'].includes(getComputedStyle(box).overflowX))
  .map(box => ({
    text: box.textContent.trim().slice(0, 80),
    marked: box.tabIndex == 0 && getComputedStyle(box).backgroundImage != 'none',
  }))"""
SMALLEST_CODE = """() => Math.min(99, ...[...document.querySelectorAll('article pre')]
  .map(code => parseFloat(getComputedStyle(code).fontSize)))"""
# Make every paragraph as narrow as it can be, so that its lines break wherever they may.
STRANDED_PUNCTUATION = """() => {
  const style = document.head.appendChild(document.createElement('style'));
  style.textContent = 'article p:has(.math) { width: min-content }';
  const stranded = [...document.querySelectorAll('article p span.math')].filter(formula => {
    const texts = document.createTreeWalker(formula.closest('p'), NodeFilter.SHOW_TEXT);
    texts.currentNode = formula;
    let next;
    do next = texts.nextNode(); while (next && formula.contains(next));
    if (!next || !/^[.,;:?)]/.test(next.data)) return false;
    const mark = new Range();
    mark.setStart(next, 0);
    mark.setEnd(next, 1);
    return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 1;
  });
  style.remove();
  return stranded.map(formula => formula.closest('p').textContent.slice(0, 80));
}"""
# The page fetches a figure only when the reader comes near it.
FIGURES = """() => Promise.all([...document.querySelectorAll('article img')].map(async image => {
  image.loading = 'eager';
  await image.decode();
  return {width: image.naturalWidth, alt: image.alt};
}))"""


def show(page, size, theme="light"):
    page.set_viewport_size(size)
    page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
    settle(page)


class EachPage:
    """Each subclass takes half of the pages, so that two workers load every page once."""

    @pytest.fixture(scope="class")
    @classmethod
    def tab(cls, open_page):
        tab = open_page("about:blank", viewport=LAPTOP)
        yield tab
        tab.close()

    @pytest.fixture(scope="class")
    @classmethod
    def page(cls, name, tab, address):
        page = tab
        page.problems.clear()
        page.set_viewport_size(LAPTOP)
        page.goto(f"{address}{name}.html")
        page.add_style_tag(content="* { transition: none !important; animation: none !important }")
        settle(page)
        page.evaluate(UNFOLD)
        return page

    def test_it_loads_with_no_outside_request_and_no_error(self, page):
        assert page.problems == []
        assert page.locator("script[type*='jupyter.widget'], .stderr, .traceback").count() == 0

    def test_all_mathematics_and_markup_is_rendered(self, page):
        assert page.locator("article .math:not(:has(mjx-container))").count() == 0
        assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
        assert re.findall(r"\$.{0,30}|\\[a-z]+|:::|\*\*|\]\(", page.evaluate(PROSE)) == []

    def test_every_figure_loads_and_has_alt_text(self, page):
        for figure in page.evaluate(FIGURES):
            assert figure["width"] > 300
            assert len(figure["alt"].split()) >= 5

    def test_on_a_laptop_no_code_table_or_formula_scrolls_sideways(self, page):
        show(page, LAPTOP)
        assert page.evaluate(SCROLLING) == []
        assert page.evaluate(OUT_OF_REACH) == []
        assert page.evaluate(SMALLEST_CODE) >= 13

    def test_punctuation_stays_with_its_formula(self, page):
        show(page, LAPTOP)
        assert page.evaluate(STRANDED_PUNCTUATION) == []

    def test_axe_finds_no_fault(self, page):
        show(page, LAPTOP)
        assert accessibility_faults(page) == []

    def test_on_a_phone_all_fits_or_plainly_scrolls(self, page, name):
        show(page, PHONE, "dark")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert page.evaluate(OUT_OF_REACH) == []
        assert [box for box in page.evaluate(SCROLLING) if not box["marked"]] == []
        if name in CHECKED_TWICE:
            assert accessibility_faults(page) == []

    def test_on_the_smallest_phone_the_page_does_not_scroll_sideways(self, page):
        show(page, {"width": 320, "height": 640})
        assert page.evaluate("document.documentElement.scrollWidth") <= 320


class TestOddPages(EachPage):
    @pytest.fixture(scope="class", params=PAGES[::2])
    @classmethod
    def name(cls, request):
        return request.param


class TestEvenPages(EachPage):
    @pytest.fixture(scope="class", params=PAGES[1::2])
    @classmethod
    def name(cls, request):
        return request.param


def test_axe_would_find_faint_text_and_a_nameless_button(open_page, address):
    page = open_page(f"{address}chapters/how-to/many-cores.html")
    page.locator("article p").last.evaluate(
        """p => p.innerHTML = '<span style="color: #bbb">Faint words</span><button></button>'"""
    )
    faults = {fault.split()[0] for fault in accessibility_faults(page)}
    assert faults == {"color-contrast", "button-name"}
    page.close()


def test_no_internal_link_is_dead(site):
    pages = {
        path: ids_and_links(path) for path in site.rglob("*.html") if "_static" not in path.parts
    }
    dead = []
    for path, links in pages.items():
        for target in links.targets:
            if not (parts := urlsplit(target)).scheme:
                file = (path.parent / unquote(parts.path)).resolve() if parts.path else path
                if not file.exists() or (
                    parts.fragment
                    and file in pages
                    and unquote(parts.fragment) not in pages[file].ids
                ):
                    dead.append(f"{path.name}: {target}")
    assert dead == []


@pytest.mark.parametrize("name", CHAPTER_PAGES)
def test_a_chapter_with_its_images_and_data_weighs_under_3_mb(site, name):
    path = site / f"{name}.html"
    article = re.search(r"<article.*</article>", path.read_text(encoding="utf-8"), re.S)[0]
    # Wherever a file is named: in src, in srcset, or in the data that a script reads.
    named = re.findall(r"\.\./[\w./-]+\.(?:webp|png|jpe?g|gif|svg|avif|json|js|csv|bin)\b", article)
    assert named
    files = {path, *(path.parent / file for file in named)}
    assert sum(file.stat().st_size for file in files) < 3_000_000


def test_the_book_has_at_least_ten_explorers(site):
    pages = [(site / f"{name}.html").read_text(encoding="utf-8") for name in CHAPTER_PAGES]
    assert sum(html.count('class="explorer"') for html in pages) >= 10
