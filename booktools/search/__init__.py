"""The Sphinx extension for the site's search, which takes the place of Sphinx's own.

`entries` cuts each page into the things that a search can find, and this module gathers them into
an index. The scripts in `_static/search/page` search it, and `_static/search/landing.js` marks the
hit on the page that a result opens.
"""

import json
from pathlib import Path
from typing import Any

from booktools.search.entries import read_page

INDEX = "search/index.js"  # a script, because a page opened from a folder may not fetch data
SEARCH_PAGE_FOLDER = "search/page/"


def _entries_file(app: Any, page: str) -> Path:
    """Pages are written by several processes, so their entries meet on the disk."""
    return Path(app.doctreedir, "search", f"{page}.json")


def index_page(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    if doctree is None:
        return
    context["body"], entries = read_page(context["body"])
    file = _entries_file(app, page)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(entries), "utf-8")


def write_index(app: Any) -> list[Any]:
    """Sphinx asks for further pages after the chapters and before the search page. We add none."""
    pages = {
        app.builder.get_target_uri(page): json.loads(_entries_file(app, page).read_text("utf-8"))
        for page in sorted(app.env.found_docs)
    }
    data = json.dumps(pages, ensure_ascii=False, separators=(",", ":"))
    Path(app.outdir, "_static", INDEX).write_text(f"book.searchIndex = {data};\n", "utf-8")
    return []


def choose_scripts(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """The build adds all of `_static` to every page, and Sphinx adds a script to mark hits."""
    unwanted = ["_static/sphinx_highlight.js"]
    if page == "search":
        app.add_js_file("language_data.js")  # the stemmer and the stop words
        app.add_js_file(INDEX, priority=900, loading_method="defer")
        app.add_js_file(app.config.mathjax_path, priority=900, loading_method="async")
    else:
        unwanted.append(f"_static/{SEARCH_PAGE_FOLDER}")
    scripts = context["script_files"]
    scripts[:] = [each for each in scripts if not str(each.filename).startswith(tuple(unwanted))]


def drop_sphinx_search(app: Any, error: Exception | None) -> None:
    for name in ("searchindex.js", "_static/searchtools.js", "_static/sphinx_highlight.js"):
        Path(app.outdir, name).unlink(missing_ok=True)


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", index_page, priority=900)  # once the text is final
    app.connect("html-page-context", choose_scripts, priority=900)
    app.connect("html-collect-pages", write_index)
    app.connect("build-finished", drop_sphinx_search)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
