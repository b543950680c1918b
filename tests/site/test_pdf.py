"""The PDF, printed from a copy of the site and read back with PDFium; and printing one page."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

import pypdfium2 as pdfium
import pypdfium2.raw as raw
import pytest
import yaml
from bs4 import BeautifulSoup

from booktools.pdf import CannotPrint
from booktools.pdf.binding import Book, bind
from booktools.pdf.leaves import reading_order, words
from booktools.pdf.offer import NAME, offer, withdraw
from booktools.pdf.printing import write_pdf
from tests.support import ROOT, run

# Plays and Predict boxes, proofs and the widest formulas, the widest tables, and the back matter.
SAMPLE = "index|/03-|/06-|/glossary|/paper-map|/bibliography"
WHOLE = os.environ.get("CONTRACTLAB_TEST_WHOLE_PDF")
PAGES = {name: part for name, part in reading_order().items() if WHOLE or re.search(SAMPLE, name)}
MM = 72 / 25.4
SIDE, TOP, BOTTOM = 22 * MM, 20 * MM, 23 * MM
BACK = ["Answers to the predictions", "Solutions to the exercises", "Bibliography", "Index"]
NEEDS_A_SCREEN = re.compile(
    r"(?i:\b(sliders?|drag|click|tap|hover|scroll|resize|unfold|folded|explorer)\b"
    r"|\b(step (through|on)|slide (the|through)|things to try|figure, try)\b)"
    r"|\b(Move|Press|Switch|Toggle|Play (that|the) run) \w"
)


def squeezed(text):
    """Line breaks and ligatures are the printer's business."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text).replace("\x02", "-"))


def body_text(page, bottom=BOTTOM - 3):
    return page.get_textpage().get_text_bounded(bottom=bottom)


def points(piece):
    return piece.get_font_size() * piece.get_matrix().a


@cache
def article(site, name):
    soup = BeautifulSoup((site / f"{name}.html").read_text("utf-8"), "html.parser")
    for element in soup.select(".headerlink, .screen-only"):
        element.extract()
    return soup.article


def passages(site, selector, names=PAGES):
    """The runs of plain text in these elements, as the site has them."""
    return [
        text
        for name in names
        for element in article(site, name).select(selector)
        for text in element.strings
        if len(text.strip()) > 3 and not text.find_parent(class_=["math", "explorer", "hide"])
        if text.parent.get("class") != ["admonition-title"]
        or "box-fold" in element.get("class", [])
    ]


def absent(texts, printed):
    """Those that are neither on one page nor run over to the top of the next."""

    def present(text):
        return any(text in page for page in printed) or any(
            after.startswith(text[cut:]) and text[:cut] in before
            for before, after in pairwise(printed)
            for cut in range(1, len(text))
        )

    assert texts
    return [text for text in texts if not present(squeezed(text))]


def text_boxes(page):
    """MathJax makes a long brace from a glyph stretched 500 times and clipped: leave that out."""
    text = page.get_textpage()
    boxes = [text.get_rect(k) for k in range(text.count_rects())]
    return [b for b in boxes if b[2] - b[0] < page.get_width() and b[3] - b[1] < page.get_height()]


def code_lines(site, names=PAGES, selector="pre:not(details.hide pre)"):
    blocks = [block for name in names for block in article(site, name).select(selector)]
    return [line for block in blocks for line in block.get_text().splitlines()]


@pytest.fixture(scope="module")
def copy(site, tmp_path_factory):
    folder = shutil.copytree(site, tmp_path_factory.mktemp("pdf") / "html")
    withdraw(folder)
    return folder


def print_book(book, path, **options):
    """In a thread, because the `browser` fixture occupies this thread's event loop."""
    with ThreadPoolExecutor() as pool:
        pool.submit(write_pdf, book, path, **options).result()
    return pdfium.PdfDocument(path.read_bytes())


@pytest.fixture(scope="module")
def pdf(browser, copy):
    return print_book(bind(copy, PAGES), copy / NAME)


@pytest.fixture(scope="module")
def whole_book(site):
    """What the whole PDF is printed from."""
    return BeautifulSoup(bind(site, reading_order()).html, "html.parser").body


@pytest.fixture(scope="module")
def texts(pdf):
    return [body_text(page) for page in pdf]


@pytest.fixture(scope="module")
def printed(texts):
    return [squeezed(text) for text in texts]


@pytest.fixture(scope="module")
def headings(site, pdf):
    """The site's titles in order, each with the page on which it stands in large bold type."""
    titles = [
        heading.get_text()
        for name in PAGES
        for heading in article(site, name).select("h1, h2:has(.section-number)")
    ]
    titles = ["Welcome", *titles[1:-1], *BACK]
    letters = []
    for number, page in enumerate(pdf, 1):
        text = page.get_textpage()
        for piece in page.get_objects([raw.FPDF_PAGEOBJ_TEXT], textpage=text):
            if points(piece) > 14.5 and "Bold" in piece.get_font().get_base_name():
                letters += [(letter, number) for letter in squeezed(piece.extract())]
    large, at, found = "".join(letter for letter, _ in letters), 0, []
    for title in map(squeezed, titles):
        at = large.index(title, at)
        found.append((title, letters[at][1]))
        at += len(title)
    return found


def test_it_opens_with_a_title_page_and_numbers_the_others(pdf, texts):
    assert texts[0].startswith("Learning What to Pay")
    assert pdf.get_metadata_value("Title") == "Learning What to Pay"
    assert pdf[0].get_textpage().get_text_bounded(top=BOTTOM - 3) == ""
    for number, page in list(enumerate(pdf, 1))[1:]:
        outer_corner = page.get_width() - SIDE - 30 if number % 2 else SIDE - 5
        box = {"left": outer_corner, "right": outer_corner + 35, "top": BOTTOM - 3}
        assert page.get_textpage().get_text_bounded(**box).strip() == str(number)


def test_the_contents_give_the_page_on_which_each_title_stands(texts, headings):
    contents = "\n".join(texts[2 : headings[0][1] - 1]).replace("\r", "")
    lines = re.findall(r"^(.*[^\d\n])(\d+) *$", contents, flags=re.M)
    assert [(squeezed(title), int(number)) for title, number in lines] == headings


def test_the_bookmarks_lead_to_the_titles(pdf, headings):
    marks = [m for m in pdf.get_toc() if m.level or not m.get_count()]
    assert [(squeezed(m.get_title()), m.get_dest().get_index() + 1) for m in marks] == headings


def test_no_page_is_blank_or_ends_with_a_heading(site, pdf, headings):
    titles = {
        squeezed(title.get_text())
        for name in PAGES
        for title in article(site, name).select("h2, h3, .admonition-title")
    }
    for number in range(headings[0][1], len(pdf) + 1):
        page = pdf[number - 1]
        assert body_text(page).strip(), number
        lowest = min(bottom for _, bottom, _, top in text_boxes(page) if top > BOTTOM)
        last_line = page.get_textpage().get_text_bounded(bottom=lowest, top=lowest + 8)
        assert squeezed(last_line) not in titles, number


@pytest.mark.parametrize(
    "selector", [".solution", ".box-fold", ".box-predict", ".box-answer", "table", "figcaption"]
)
def test_all_the_text_is_there(site, printed, selector):
    assert absent(passages(site, selector), printed) == []


def test_every_line_of_teaching_code_is_there_to_its_end(site, printed):
    assert absent(code_lines(site), printed) == []


def test_no_drawing_code_is_there(site, printed):
    everything, teaching = "".join(printed), squeezed("".join(code_lines(site)))
    drawing = {squeezed(line) for line in code_lines(site, selector="details.hide pre")}
    telling = {line for line in drawing if len(line) > 30 and "=" in line and line not in teaching}
    assert telling
    assert [line for line in telling if line in everything] == []


def test_every_figure_is_whole_and_on_the_page_of_its_caption(site, pdf, printed):
    figures = [figure for name in PAGES for figure in article(site, name).select("figure")]
    images = [
        n for n, page in enumerate(pdf, 1) for _ in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])
    ]
    captioned = sorted(
        (pages_with(figure.figcaption.get_text(), printed), len(stills_of(figure)) or 1)
        for figure in figures
    )
    assert len(images) == sum(count for _, count in captioned) > 0
    for page in {page for [page], _ in captioned}:
        # Of several stills, the first ones may stand on the page before.
        counts = [count for [other], count in captioned if other == page]
        assert images.count(page) >= len(counts)
        assert images.count(page) + images.count(page - 1) >= sum(counts)


def pages_with(text, printed):
    return [number for number, page in enumerate(printed, 1) if squeezed(text) in page]


def stills_of(figure):
    if not figure.select_one(".explorer"):
        return []
    return figure.find_previous(string=re.compile("^ stills:")).split("|")


def test_an_explorer_is_printed_at_the_chosen_settings(printed):
    """Chapter 3 asks for the gaps 0.7 and 0.1, and the text under each still is its own."""
    [page] = pages_with("Figure 3.1 The dots", printed)
    stills = re.findall(
        r"bonuses:([\d.]+)Between.*?least(.*?)andatmost([\d.]+)\.",
        "".join(printed[page - 2 : page]),
    )
    assert [gap for gap, _, _ in stills] == ["0.7", "0.1"]
    far, near = (float(most) - float(least.replace("−", "-")) for _, least, most in stills)
    assert near < far / 2


def test_the_stills_of_every_explorer_have_been_chosen(whole_book):
    assert whole_book.select(".stills")
    assert [words(e.find_next("figcaption")) for e in whole_book.select(".explorer")] == []


def test_nothing_on_paper_asks_for_a_screen(whole_book):
    """how-to/publish.md shows how to mark such words. One page is about using Jupyter."""
    asking = [
        words(passage)
        for leaf in whole_book.select(".leaf")
        if not leaf.select_one("#run-the-notebooks")
        for passage in leaf.select("p:not(.admonition-title), figcaption")
        if NEEDS_A_SCREEN.search(words(passage))
    ]
    assert asking == []


def test_the_words_for_a_screen_and_for_paper_each_appear_only_there(
    site, printed, open_page, address
):
    name = "chapters/03-virtual-width"
    assert absent(passages(site, ".paper-only", [name]), printed) == []
    page = open_page(f"{address}{name}.html", typeset=False)
    screen, paper = page.locator(".screen-only").first, page.locator(".paper-only").first
    assert NEEDS_A_SCREEN.search(screen.inner_text())
    assert pages_with(screen.inner_text(), printed) == []
    assert screen.is_visible() and not paper.is_visible()
    page.emulate_media(media="print")
    assert paper.is_visible() and not screen.is_visible()
    page.close()


@pytest.mark.parametrize(
    ("boxes", "front", "back"),
    [
        (".exercise", r"(?<!to)Exercise{}\(.*?Solutiononp\.", r"SolutiontoExercise{}\(.*?onp\."),
        (".box-predict", r"Prediction{}Answeronp\.", r"Prediction{}\.Answer:.*?Questiononp\."),
    ],
    ids=["solutions", "answers"],
)
def test_answers_are_at_the_back_with_page_numbers_both_ways(
    site, texts, headings, boxes, front, back
):
    def find(pattern, number):
        """The page on which a title stands, and the page that it gives."""
        pattern = re.compile(pattern.format(re.escape(number)) + r"(\d+)\|")
        lines = (squeezed(text.replace("\n", "|")) + "|" for text in texts)
        [found] = [
            (n, int(m[1])) for n, text in enumerate(lines, 1) for m in pattern.finditer(text)
        ]
        return found

    numbers = [
        f"{int(chapter[1])}.{k + 1}"
        for name in PAGES
        if (chapter := re.search(r"/(\d+)-", name))
        for k in range(len(article(site, name).select(boxes)))
    ]
    assert numbers
    for number in numbers:
        asked_on, answered_on = find(front, number)
        assert find(back, number) == (answered_on, asked_on)
        assert asked_on < dict(headings)[squeezed(BACK[0])] <= answered_on


def test_no_answer_or_solution_is_left_in_a_chapter(whole_book):
    assert len(whole_book.select(".box-answer, .solution")) > 0
    assert whole_book.select(":is(.box-answer, .solution):not(.book-answers *)") == []


def test_every_link_in_the_text_says_where_it_leads(whole_book):
    bibliography = {f"#{entry['id']}" for entry in whole_book.select(".citation [id]")}
    silent = [
        words(link)
        for link in whole_book.select(".leaf a[href]:not(.term, .caption-number, :has(.folio))")
        if link["href"] not in bibliography
        if not re.fullmatch(r"([Cc]hapter )?\d+|https://\S+", words(link))
        if not re.match(r"\((p\. |Chapter |https://)", words(link.find_next_sibling() or link))
    ]
    assert silent == []


def test_a_reference_gives_the_page_of_the_result(printed):
    references = re.findall(r"((?:Lemma|Claim)\d\.\d+)\(p\.(\d+)\)", "".join(printed))
    assert references
    for result, page in references:
        assert f"paper’s{result})" in printed[int(page) - 1]


def test_the_index_gives_pages_that_have_the_term(site, texts, printed, headings):
    text = "\n".join(texts[headings[-1][1] - 1 :]).replace("\r", "")
    lines = re.findall(r"^(.+?)((?:,\s\d+)+)$", text, flags=re.M)
    index = {name: [int(n) for n in re.findall(r"\d+", pages)] for name, pages in lines}
    terms = [words(term) for term in article(site, "chapters/reference/glossary").select("h2")]
    assert [term for term in terms if term not in index] == []
    assert all(pages == sorted(set(pages)) for pages in index.values())
    for term in ["Anchor", "Virtual width", "Increment", "FOSD"]:
        assert len(index[term]) > 1
        assert all(squeezed(term).lower() in printed[page - 1].lower() for page in index[term])
    stated_on = pages_with("The width bound (the paper’s Lemma 3.1)", printed)
    assert index["Width bound, the"] == index["Lemma 3.1 of the paper"] == stated_on


def test_each_citation_can_be_looked_up_by_its_author_and_year(whole_book):
    entries = {
        f"#{entry.p['id']}": words(entry) for entry in whole_book.select(".citation:has([id])")
    }
    citations = [link for link in whole_book.select("a[href]") if link["href"] in entries]
    assert citations
    for link in citations:
        surname, year = re.match(r"(\w+), .*?\((\d{4})\)\.", entries[link["href"]]).groups()
        assert re.search(rf"{surname}\b.*{year}", words(link.parent))
    listed = [
        re.match(r"(\w+), .*?\((\d+)", words(e)).groups() for e in whole_book.select("div.citation")
    ]
    assert listed == sorted(set(listed))


def test_the_pages_for_instructors_and_the_api_stay_on_the_site(site, whole_book):
    titles = {words(title) for title in whole_book.select("h1")}
    for name in ["teaching/guide", "teaching/grading", "reference/api", "reference/performance"]:
        assert words(article(site, f"chapters/{name}").h1) not in titles
    assert "teaching guide (on the book’s site)" in words(whole_book)


def test_nothing_lies_in_the_margins(pdf):
    outside = []
    for number, page in enumerate(pdf, 1):
        width, height = page.get_size()
        boxes = text_boxes(page)
        boxes += [image.get_bounds() for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])]
        for left, _, right, top in boxes:
            # An italic letter may overhang by a point or two.
            if left < SIDE - 2 or right > width - SIDE + 2 or top > height - TOP + 2:
                outside.append((number, left, right, top))
    assert outside == []


def test_the_text_has_its_full_size(pdf, headings):
    """Chromium shrinks the whole document if anything in it is too wide."""
    pieces = pdf[headings[0][1] - 1].get_objects([raw.FPDF_PAGEOBJ_TEXT])
    sizes = [points(piece) for piece in pieces]
    assert max(sizes, key=sizes.count) == pytest.approx(10.5, abs=0.05)


def test_there_is_no_raw_tex_and_no_control(site, texts, printed):
    literal = "".join(
        code.get_text() for n in PAGES for code in article(site, n).select("code, pre")
    )
    commands = re.findall(r"\\(?:[(\[]|[a-zA-Z]{2,})", "".join(texts))
    assert [command for command in commands if command not in literal] == []
    assert "∑" in "".join(printed)
    controls = ["Show the code", "Hide the code", "Skip all", "Download this notebook", "[source]"]
    assert [control for control in controls if squeezed(control) in "".join(printed)] == []


def links(pdf, index):
    """Each link on a page: its words, and the number of its page or else its address."""
    page, position, link = pdf[index], ctypes.c_int(0), raw.FPDF_LINK()
    text, box, address = page.get_textpage(), raw.FS_RECTF(), ctypes.create_string_buffer(999)
    while raw.FPDFLink_Enumerate(page, position, link):
        raw.FPDFLink_GetAnnotRect(link, box)
        label = squeezed(text.get_text_bounded(box.left, box.bottom + 3, box.right, box.top - 3))
        if place := raw.FPDFLink_GetDest(pdf, link):
            yield label, raw.FPDFDest_GetDestPageIndex(pdf, place) + 1
        else:
            address.value = b""
            raw.FPDFAction_GetURIPath(pdf, raw.FPDFLink_GetAction(link), address, len(address))
            yield label, address.value.decode()


def test_links_lead_to_the_right_page_or_out_to_the_web(site, pdf, texts, headings):
    every = [link for index in range(len(pdf)) for link in links(pdf, index) if link[0]]
    assert every[: len(headings)] == [(f"{title}{page}", page) for title, page in headings]
    outward = {a["href"] for name in PAGES for a in article(site, name).select("a[href^=http]")}
    addresses = {target.rstrip("/") for _, target in every if isinstance(target, str)}
    assert addresses == {address.rstrip("/") for address in outward}
    results = [link for link in every if re.fullmatch(r"(Lemma|Claim)\d\.\d+", link[0])]
    assert results
    for result, page in results:
        assert result in squeezed(texts[page - 1])


def test_it_is_of_modest_size(pdf, copy):
    assert len(pdf) < 350
    assert (copy / NAME).stat().st_size < 40_000 * len(pdf)


@pytest.mark.parametrize("published_at", ["", "https://example.org/book/"])
def test_a_download_is_a_link_only_if_the_site_is_published(site, published_at):
    book = bind(site, {"index": "", "chapters/how-to/run-the-notebooks": "Part"}, published_at)
    found = re.findall(r'href="([^"]*)notebooks/contractlab-notebooks.zip"', book.html)
    assert found == [published_at] * bool(published_at)


def offers(folder):
    """For each page with a menu, the files to which its links to a PDF lead."""
    pages = {name: folder / f"{name}.html" for name in [*reading_order(), "search"]}
    return {
        name: [
            (page.parent / address).resolve()
            for address in re.findall(r'href="([^":]*\.pdf)"', page.read_text("utf-8"))
        ]
        for name, page in pages.items()
    }


def test_the_site_offers_the_pdf_once_and_only_while_it_is_there(pdf, copy, tmp_path):
    folder = shutil.copytree(copy, tmp_path / "html").resolve()
    assert not any(offers(folder).values())
    offer(folder)
    offer(folder)
    for name, files in offers(folder).items():
        assert files == [folder / NAME] * (2 if name == "index" else 1)

    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    [extension] = [name for name in config["sphinx"]["local_extensions"] if "pdf" in name]
    (tmp_path / "source").mkdir()
    (tmp_path / "source/new.rst").write_text("New\n===\n", "utf-8")
    settings = ["-C", "-D", f"extensions={extension}", "-D", "root_doc=new"]
    run(sys.executable, "-m", "sphinx", *settings, tmp_path / "source", folder, cwd=ROOT)
    assert not (folder / NAME).exists()
    assert not any(offers(folder).values())
    assert (folder / "index.html").read_bytes() == (copy / "index.html").read_bytes()


def test_without_a_browser_it_says_how_to_get_one(tmp_path):
    nowhere = os.environ | {"PATH": str(tmp_path), "PLAYWRIGHT_BROWSERS_PATH": str(tmp_path)}
    command = [sys.executable, "-m", "booktools.pdf", "--check"]
    done = subprocess.run(command, cwd=ROOT, env=nowhere, capture_output=True, text=True)
    assert done.returncode == 1
    assert "playwright install" in done.stderr and "Traceback" not in done.stderr


def test_without_a_built_book_it_says_so(tmp_path):
    with pytest.raises(CannotPrint, match="has no index.html. Build the book"):
        bind(tmp_path, PAGES)


def test_a_still_that_the_explorer_lacks_is_refused(site, tmp_path):
    name = "chapters/03-virtual-width"
    (tmp_path / "chapters").mkdir()
    html = (site / f"{name}.html").read_text("utf-8").replace("stills: 0.7", "stills: 0.75")
    (tmp_path / f"{name}.html").write_text(html, "utf-8")
    with pytest.raises(CannotPrint, match=r'no still "0.75".*0\.7'):
        bind(tmp_path, {name: "Part"})


def test_a_script_is_loaded_once_whatever_its_query_string(site, tmp_path):
    html = (site / "chapters/reference/notation.html").read_text("utf-8")
    html = re.sub(
        r"<article.*</article>",
        '<article class="bd-article"><h1>A</h1></article>',
        html,
        flags=re.S,
    )
    for name, query in {"first": "", "second": "?v=2"}.items():
        (tmp_path / f"{name}.html").write_text(re.sub(r"(?<=\.js)\?v=\w+", query, html), "utf-8")
    book = bind(tmp_path, {"first": "", "second": "Part"})
    assert book.html.count("tex-chtml.js") == book.html.count("print.js") == 1


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("MathJax = {startup: {promise: new Promise(() => {})}}", "typeset the book within 6 s"),
        ("onbeforeprint = () => { for (;;); }", "print the book within 6 s"),
        ("throw new Error('Oh dear')", "A script failed: Oh dear"),
    ],
    ids=["a wait without end", "a frozen page", "an error"],
)
def test_a_browser_in_trouble_ends_in_a_clear_error(browser, tmp_path, script, message):
    book = Book(tmp_path, author="", html=f"<script>{script}</script>", contents=[])
    with pytest.raises(CannotPrint, match=message):
        print_book(book, tmp_path / NAME, time_limit=6)
    assert not (tmp_path / NAME).exists()


TOO_WIDE = """async () => {
  const numbers = (from) => Array.from({ length: 14 }, (_, k) => from + k);
  const fold = document.querySelector('.solution');
  fold.insertAdjacentHTML('beforeend', `
    <div class="math">\\\\[${numbers(7000001).join('+')}\\\\]</div>
    <div class="pst-scrollable-table-container"><table class="table">
      <tr><td>${numbers(8000001).join('<td>')}</table></div>
    <div class="highlight"><pre>${numbers(9000001).join('_plus_')}</pre></div>`);
  await MathJax.startup.promise;
  await MathJax.typesetPromise([fold.querySelector(':scope > div.math:nth-last-child(3)')]);
}"""


def test_a_page_printed_from_the_browser_hides_and_cuts_off_nothing(site, open_page, address):
    name = "chapters/03-virtual-width"
    page = open_page(f"{address}{name}.html", color_scheme="dark")
    page.evaluate(TOO_WIDE)
    margins = dict.fromkeys(["left", "right", "top", "bottom"], "15mm")
    sheets = pdfium.PdfDocument(page.pdf(format="Letter", margin=margins))
    printed = [squeezed(body_text(sheet, bottom=0)) for sheet in sheets]

    assert absent(passages(site, ".admonition, table, h1", [name]), printed) == []
    assert absent(code_lines(site, [name]), printed) == []
    assert absent([str(n * 10**6 + k) for n in (7, 8, 9) for k in range(1, 15)], printed) == []
    assert "Skipall" not in "".join(printed)
    images = [image for sheet in sheets for image in sheet.get_objects([raw.FPDF_PAGEOBJ_IMAGE])]
    assert len(images) == len(article(site, name).select("figure"))
    pieces = list(sheets[0].get_objects([raw.FPDF_PAGEOBJ_TEXT]))
    sizes = [points(piece) for piece in pieces]
    assert max(sizes) > 22  # the title; so the page as a whole has not been shrunk
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    assert page.locator("article details[open]").count() == 0
    page.emulate_media(media="print")
    assert page.locator(".play > :visible").count() == page.locator(".play-still").count() == 1
    assert page.locator("details.hide:visible").count() == 0
    assert page.problems == []
    page.close()
