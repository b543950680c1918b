"""Print the bound book, with the right page number in every reference."""

import asyncio
import io
from pathlib import Path
from urllib.parse import unquote, urlsplit

import matplotlib
import pikepdf
from playwright.async_api import Page, Route

from booktools.pdf import CannotPrint
from booktools.pdf.binding import Book
from booktools.pdf.browser import TIME_LIMIT, blank_page, within
from booktools.pdf.contents import Entry
from booktools.pdf.images import pack_images
from booktools.pdf.leaves import ORIGIN

_MOST_PRINTINGS = 5
# With matplotlib's fonts the book looks the same on every machine.
_FONTS = Path(matplotlib.get_data_path(), "fonts/ttf")
_FILL_IN_PAGE_NUMBERS = Path(__file__).with_name("folios.js").read_text("utf-8")
_TYPESET = """async () => {
  await window.MathJax?.startup?.promise;
  document.body.offsetHeight; // laying the text out makes the browser ask for its fonts
  await document.fonts.ready;
}"""


def write_pdf(book: Book, path: Path, time_limit: float = TIME_LIMIT) -> int:
    """Returns the number of pages. `time_limit` is in seconds, for each step in the browser."""
    pdf = asyncio.run(_print_book(book, time_limit))
    pack_images(pdf)
    with pdf.open_outline() as outline:
        outline.root[:] = _bookmarks(book.contents, _page_numbers(pdf))
    pdf.Root.PageMode = pikepdf.Name.UseOutlines
    pdf.docinfo.Author = book.author
    pdf.save(path, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return len(pdf.pages)


async def _print_book(book: Book, time_limit: float) -> pikepdf.Pdf:
    async with blank_page(time_limit) as page:
        await within(time_limit, "load and typeset the book", _load(page, book))
        # A printing finds the page numbers. Filling them in can move a line, and so change them.
        numbers: dict[str, int] = {}
        for _ in range(_MOST_PRINTINGS):
            pdf = await within(time_limit, "print the book", _print(page, numbers))
            filled_in, numbers = numbers, _page_numbers(pdf)
            if numbers == filled_in:
                return pdf
    raise CannotPrint(
        f"The page numbers still change after {_MOST_PRINTINGS} printings. "
        "A small change to the text will let them settle."
    )


async def _load(page: Page, book: Book) -> None:
    faults = []

    async def answer(route: Route) -> None:
        path = unquote(urlsplit(route.request.url).path).lstrip("/")
        file = _FONTS / Path(path).name if path.startswith("fonts/") else book.site / path
        if route.request.url == ORIGIN:
            await route.fulfill(body=book.html, content_type="text/html")
        elif route.request.url.startswith(ORIGIN) and file.is_file():
            await route.fulfill(path=file)
        else:
            name = route.request.url.removeprefix(ORIGIN)
            faults.append(f"The book needs {name}, which is not in {book.site}.")
            await route.abort()

    page.on("pageerror", lambda error: faults.append(f"A script failed: {error.message}."))
    await page.route("**/*", answer)
    await page.emulate_media(media="print")
    await page.goto(ORIGIN, timeout=0)  # the caller limits the whole of this step
    if not faults:
        await page.evaluate(_TYPESET)
    if faults:
        raise CannotPrint(f"{faults[0]} Build the book afresh.")


async def _print(page: Page, numbers: dict[str, int]) -> pikepdf.Pdf:
    """Without the page numbers this is a draft, which needs no tags for screen readers."""
    if numbers:
        await page.evaluate(_FILL_IN_PAGE_NUMBERS, numbers)
    printed = await page.pdf(prefer_css_page_size=True, print_background=True, tagged=bool(numbers))
    return pikepdf.open(io.BytesIO(printed))


def _page_numbers(pdf: pikepdf.Pdf) -> dict[str, int]:
    """The page of every anchor to which a link leads."""
    numbers = {page.obj.objgen: number for number, page in enumerate(pdf.pages, 1)}
    return {name[1:]: numbers[place[0].objgen] for name, place in pdf.Root.Dests.items()}


def _bookmarks(entries: list[Entry], pages: dict[str, int]) -> list[pikepdf.OutlineItem]:
    marks = []
    for entry in entries:
        mark = pikepdf.OutlineItem(entry.title, pages[entry.anchor] - 1)
        mark.children.extend(_bookmarks(entry.children, pages))
        mark.is_closed = entry.kind == "chapter"
        marks.append(mark)
    return marks
