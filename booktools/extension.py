"""The Sphinx extension that makes pages of the chapters."""

import os
import sys
from pathlib import Path
from typing import Any

import nbformat
from sphinx.util.parallel import make_chunks

from booktools.downloads import write_downloads
from booktools.fonts import write_fonts
from booktools.markup import convert_notebook
from booktools.publishing import buttons, configured_repository
from booktools.typesetting import typeset

ROOT = Path(__file__).parents[1]
STATIC = ROOT / "booktools/_static"
MODULES = [
    *ROOT.glob("contractlab/**/*.py"),
    *ROOT.glob("booktools/*.py"),
    *ROOT.glob("booktools/rendering/**/*.py"),
]


def configure(app: Any, config: Any) -> None:
    theme = config.html_theme_options
    config.repository = configured_repository()
    # The theme's own buttons would offer the notebooks with no way to install the package.
    theme.update(use_download_button=False, launch_buttons={})
    theme.update(repository_url=config.repository, use_repository_button=bool(config.repository))
    # Sorted, because the order of the disk differs from one clone to the next.
    files = sorted(path.relative_to(STATIC).as_posix() for path in STATIC.rglob("*"))
    files.sort(key=lambda file: not file.startswith("base/"))
    config.html_css_files += [(file, {}) for file in files if file.endswith(".css")]
    config.html_js_files += [(file, {}) for file in files if file.endswith(".js")]


def drop_thebe(app: Any) -> None:
    """Jupyter Book always loads it. We run no kernels online, and its script fails on each page."""
    for listeners in app.events.listeners.values():
        for listener in list(listeners):
            if getattr(listener.handler, "__module__", "").startswith("sphinx_thebe"):
                app.disconnect(listener.id)


def share_out_chapters(app: Any, env: Any, docnames: list[str]) -> None:
    """Run two chapters at a time, where processes can fork.

    Sphinx gives each process a stretch of this list, so deal the chapters out between two.
    """
    if (os.cpu_count() or 1) < 2 or sys.platform != "linux":
        return
    app.parallel = 2
    # These do not say that they are safe, but they do nothing while pages are being read.
    for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering", "sphinx_jupyterbook_latex"):
        if extension := app.extensions.get(name):
            extension.parallel_read_safe = extension.parallel_write_safe = True
    chapters = [name for name in docnames if is_chapter(app, name)]
    others = [name for name in docnames if name not in chapters]
    stretch = len(make_chunks(docnames, 2)[0]) if docnames else 0
    filling = max(stretch - len(chapters[::2]), 0)
    docnames[:] = chapters[::2] + others[:filling] + chapters[1::2] + others[filling:]


def is_chapter(app: Any, docname: str) -> bool:
    return str(app.env.doc2path(docname)).endswith(".ipynb")


def read_chapter(app: Any, docname: str, source: list[str]) -> None:
    # A change to the package or to these tools can change any page.
    for module in MODULES:
        app.env.note_dependency(str(module))
    if not is_chapter(app, docname):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    name = Path(docname).name
    convert_notebook(notebook, name.lstrip("0123456789-"))
    opening = next(cell for cell in notebook.cells if cell.cell_type == "markdown")
    title, _, rest = opening.source.partition("\n")
    opening.source = f"{title}\n\n{buttons(name, app.config.repository)}\n{rest}"
    source[0] = nbformat.writes(notebook)


def add_downloads(app: Any, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        write_downloads(Path(app.srcdir), Path(app.outdir) / "notebooks", app.config.repository)


def add_fonts(app: Any, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        write_fonts(Path(app.outdir) / "_static/fonts")


def add_mathjax(app: Any) -> None:
    """Its own extension copies it last, so that only a second build would give it a checksum."""
    if app.builder.format == "html":
        app.extensions["sphinx-mathjax-offline"].module.copy_mathjax_files(app, None)


def write_every_page(app: Any, env: Any) -> list[str]:
    """A page holds numbers from other pages and checksums of scripts, which may have changed."""
    return sorted(env.found_docs)


def kernel_environment() -> dict[str, str]:
    """What the chapters' kernels must inherit, so that they draw with `booktools.rendering`."""
    # No installation includes booktools, and a kernel starts in its chapter's folder.
    path = os.pathsep.join(filter(None, [str(ROOT.resolve()), os.environ.get("PYTHONPATH")]))
    return {"CONTRACTLAB_STATIC": "1", "CONTRACTLAB_QUIET": "1", "PYTHONPATH": path}


def setup(app: Any) -> dict[str, Any]:
    os.environ.update(kernel_environment())
    app.add_config_value("repository", "", "env")
    app.connect("config-inited", configure, priority=900)  # once Sphinx has read the settings
    app.connect("build-finished", add_downloads)
    app.connect("build-finished", add_fonts)
    app.connect("doctree-resolved", typeset)
    app.connect("builder-inited", drop_thebe, priority=0)
    app.connect("env-before-read-docs", share_out_chapters)
    app.connect("builder-inited", add_mathjax)
    app.connect("env-updated", write_every_page)
    app.connect("source-read", read_chapter)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
