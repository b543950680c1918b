"""The Sphinx extension for the site's search."""

from typing import Any


def typeset_search_results(app: Any, page: str, *_: Any) -> None:
    """Sphinx loads MathJax only where a page has formulas of its own."""
    if page == "search":
        app.add_js_file(app.config.mathjax_path, loading_method="defer")


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", typeset_search_results)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
