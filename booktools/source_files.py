"""The Sphinx extension that leads from each chapter to the package's files.

The table in `chapters/reference/code.md` is the only list of them. It links to the files
themselves, so that it works in a clone, and the build points those links at pages of the site.
"""

import re
from pathlib import Path
from typing import Any

from booktools.publishing import CODE_PAGE, button_row, code_link, row_anchor

ROOT = Path(__file__).parents[1]
_ROW = re.compile(
    r"^\| (?P<title>\[[^\]]+\]\(\.\./(?P<chapter>[\w-]+)\.\w+\)) \| (?P<text>.+) \|$", re.M
)
_FILE = re.compile(r"\[`(?P<name>[^`]+)`\]\(\.\./\.\./(?P<module>contractlab/[\w/]+)\.py\)")


def read_table() -> dict[str, str]:
    """What the table says about each chapter, in Markdown."""
    page = (ROOT / f"chapters/{CODE_PAGE}.md").read_text("utf-8")
    return {row["chapter"]: row["text"] for row in _ROW.finditer(page)}


def modules_in(text: str) -> list[str]:
    """The files that this Markdown links to, as paths from the root with no suffix."""
    return [link["module"] for link in _FILE.finditer(text)]


def notebook_section(chapter: str) -> str:
    """The closing section of a downloaded notebook, whose reader may have no site and no clone."""
    if not (text := read_table().get(chapter)):
        return ""
    example = modules_in(text)[0].replace("/", ".")
    sentences = _FILE.sub(r"`\g<name>`", text).replace("<br>", "\n- ")
    return (
        f"## The code in the package\n\n- {sentences}\n\n"
        "To read one of these files, run two lines like these in a new cell:\n\n"
        f"```python\nimport {example} as source\nsource??\n```"
    )


def _link_to_page(link: re.Match[str]) -> str:
    name = link["name"].replace("/", "/<wbr>")  # a phone may break the line after a folder
    address = f"../../_modules/{link['module']}.html"
    return f'<a href="{address}"><code class="literal">{name}</code></a>'


def _anchored(row: re.Match[str]) -> str:
    return f'| <span id="{row_anchor(row["chapter"])}"></span>{row["title"]} | {row["text"]} |'


def add_links(app: Any, docname: str, source: list[str]) -> None:
    name = docname.removeprefix("chapters/")
    if name == CODE_PAGE:
        source[0] = _FILE.sub(_link_to_page, _ROW.sub(_anchored, source[0]))
    elif name[0].isdigit() and str(app.env.doc2path(docname)).endswith(".md"):
        # A notebook has this link among its other buttons.
        title, _, rest = source[0].partition("\n")
        source[0] = f"{title}\n\n{button_row(code_link(name))}\n{rest}"


def show_every_module(app: Any, env: Any) -> None:
    """By itself, viewcode makes pages only for the modules that define a documented name."""
    for path in sorted(ROOT.glob("contractlab/**/*.py")):
        if path.stem != "__init__":
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            # An entry is the code, the places of its definitions, those in the API, and a name.
            env._viewcode_modules.setdefault(name, (path.read_text("utf-8"), {}, {}, name))


def let_titles_wrap(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """A module's name can be wider than a phone, so allow a new line after each of its dots."""
    if page.startswith("_modules/"):
        title, end, code = context["body"].partition("</h1>")
        context["body"] = title.replace(".", ".<wbr>") + end + code


def setup(app: Any) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.viewcode")
    app.connect("source-read", add_links)
    app.connect("env-updated", show_every_module)
    app.connect("html-page-context", let_titles_wrap)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
