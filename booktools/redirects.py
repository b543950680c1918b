"""The Sphinx extension that keeps old addresses working, as `moved.yml` lists them."""

import json
import posixpath
import shutil
from pathlib import Path
from typing import Any

import yaml

MOVED = yaml.safe_load(Path(__file__).with_name("moved.yml").read_text("utf-8"))

_FORWARDING_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>This page has moved</title>
<link rel="canonical" href="{url}">
<script>location.replace("{url}" + location.search + location.hash)</script>
<noscript><meta http-equiv="refresh" content="0; url={url}"></noscript>
</head><body><p><a href="{url}">This page has moved.</a></p></body></html>
"""
_FORWARD_SECTIONS = """{{
  const moved = new Map({moved});
  const forward = () => moved.has(location.hash) && location.replace(moved.get(location.hash));
  addEventListener("hashchange", forward);
  forward();
}}"""


def forward_sections(app: Any, page: str, *_: Any) -> None:
    moved = []
    for old, new in MOVED["sections"].get(page.removeprefix("chapters/"), {}).items():
        name, _hash, anchor = new.partition("#")
        url = app.builder.get_relative_uri(page, f"chapters/{name}") if name else ""
        moved.append([f"#{old}", f"{url}#{anchor}"])
    if moved:
        app.add_js_file(None, body=_FORWARD_SECTIONS.format(moved=json.dumps(moved)))


def forward_chapters(app: Any, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    site = Path(app.outdir)
    for old, new in MOVED["chapters"].items():
        if f"chapters/{new}" not in app.env.found_docs:
            continue
        page = _FORWARDING_PAGE.format(url=f"{new}.html")
        (site / f"chapters/{old}.html").write_text(page, "utf-8")
        shutil.copy(site / f"notebooks/{new}.ipynb", site / f"notebooks/{old}.ipynb")


def forward_modules(app: Any, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    for old, new in MOVED["modules"].items():
        page = Path(app.outdir) / f"_modules/contractlab/{old}.html"
        url = posixpath.relpath(f"/{new}.html", posixpath.dirname(f"/{old}"))
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(_FORWARDING_PAGE.format(url=url), "utf-8")


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", forward_sections)
    app.connect("build-finished", forward_chapters, priority=600)  # after the downloads
    app.connect("build-finished", forward_modules)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
