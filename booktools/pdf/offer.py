"""The site's links to the PDF. They come when it is written, and go with it at the next build."""

import re
from pathlib import Path
from typing import Any

NAME = "learning-what-to-pay.pdf"
_OFFER = re.compile(r'<p class="pdf-offer">.*?</p>')
_BEFORE_THE_MENU = re.compile(r"(?=<nav\b[^>]*\bbd-links\b)")
_AFTER_THE_TITLE = re.compile(r"<article\b.*?</h1>", re.S)


def offer(site: Path) -> None:
    """Link to the PDF above every page's menu, and under the welcome page's title."""
    megabytes = max((site / NAME).stat().st_size / 1e6, 1)
    for page in site.rglob("*.html"):
        address = "../" * (len(page.relative_to(site).parts) - 1) + NAME
        link = (
            f'<p class="pdf-offer"><a href="{address}">'
            f"The whole book as a PDF ({megabytes:.0f}&nbsp;MB)</a></p>"
        )
        places = [_BEFORE_THE_MENU] + [_AFTER_THE_TITLE] * (page == site / "index.html")
        before = page.read_text("utf-8")
        html = _OFFER.sub("", before)
        for place in places:
            html = place.sub(rf"\g<0>{link}", html, count=1)
        if html != before:
            page.write_text(html, "utf-8")


def withdraw(site: Path) -> None:
    for page in site.rglob("*.html"):
        html, links = _OFFER.subn("", page.read_text("utf-8"))
        if links:
            page.write_text(html, "utf-8")
    (site / NAME).unlink(missing_ok=True)


def setup(app: Any) -> dict[str, Any]:
    # Not at the start: Sphinx would take the pages that this touches to be up to date.
    app.connect("build-finished", lambda app, error: withdraw(Path(app.outdir)))
    return {"parallel_read_safe": True, "parallel_write_safe": True}
