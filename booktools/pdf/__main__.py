"""Print the built site as one PDF, and have the site offer it."""

import argparse
import sys
from pathlib import Path

from booktools.pdf import CannotPrint
from booktools.pdf.binding import bind
from booktools.pdf.browser import TIME_LIMIT, check_browser
from booktools.pdf.leaves import ROOT, reading_order
from booktools.pdf.offer import NAME, offer
from booktools.pdf.printing import write_pdf
from booktools.publishing import configured_repository, site_url


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m booktools.pdf", description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, default=ROOT / "_build/html")
    parser.add_argument("--check", action="store_true", help="only see that there is a browser")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="SECONDS",
        help="how long to wait for each step of the browser's work (default: %(default)s)",
    )
    arguments = parser.parse_args()
    repository, path = configured_repository(), arguments.site / NAME
    try:
        if arguments.check:
            return check_browser(arguments.time_limit)
        book = bind(arguments.site, reading_order(), site_url(repository) if repository else "")
        pages = write_pdf(book, path, arguments.time_limit)
    except CannotPrint as reason:
        sys.exit(str(reason))
    offer(arguments.site)
    print(f"Wrote {path} ({pages} pages, {path.stat().st_size / 1e6:.1f} MB).")


if __name__ == "__main__":
    main()
