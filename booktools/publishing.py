"""Everything that follows from the one setting, the repository's URL."""

import os
import re
from html import escape
from pathlib import Path

import yaml

ARCHIVE = "contractlab-notebooks.zip"
# Colab opens only notebooks that lie on GitHub, so the Pages workflow pushes the downloads here.
NOTEBOOK_BRANCH = "notebooks"
CODE_PAGE = "reference/code"
_GITHUB = re.compile(r"https://github\.com/([\w-]+)/([\w.-]+?)(?:\.git)?/?")


def as_repository(url: str | None) -> str:
    """The URL in its plain form, or "" while the book is not published."""
    if not (url := (url or "").strip()):
        return ""
    if not (match := _GITHUB.fullmatch(url)):
        raise ValueError(
            f"the repository's URL must look like https://github.com/OWNER/NAME; got {url!r}"
        )
    return f"https://github.com/{match[1]}/{match[2]}"


def configured_repository() -> str:
    config = yaml.safe_load((Path(__file__).parents[1] / "_config.yml").read_text("utf-8"))
    url = (config.get("repository") or {}).get("url")
    return as_repository(os.environ.get("CONTRACTLAB_REPOSITORY") or url)


def site_url(repository: str) -> str:
    """Where GitHub Pages serves the book."""
    owner, name = repository.split("/")[-2:]
    host = f"{owner.lower()}.github.io"
    return f"https://{host}/" if name.lower() == host else f"https://{host}/{name}/"


def row_anchor(chapter: str) -> str:
    return f"chapter-{chapter.partition('-')[0].lstrip('0')}"


def code_link(chapter: str) -> dict[str, str]:
    """The link from a chapter to its row in the table of source files."""
    return {"The code in the package": f"{CODE_PAGE}.html#{row_anchor(chapter)}"}


def buttons(chapter: str, repository: str) -> str:
    """The row of links under a chapter's title."""
    links = {
        "Download this notebook": f"../notebooks/{chapter}.ipynb",
        "All notebooks, with the package": f"../notebooks/{ARCHIVE}",
    }
    if repository:
        path = repository.removeprefix("https://github.com/")
        links["Open in Colab"] = (
            f"https://colab.research.google.com/github/{path}/blob/{NOTEBOOK_BRANCH}/{chapter}.ipynb"
        )
        links["Open in Binder"] = (
            f"https://mybinder.org/v2/gh/{path}/HEAD?urlpath=lab/tree/chapters/{chapter}.ipynb"
        )
    return button_row(links | code_link(chapter))


def button_row(links: dict[str, str]) -> str:
    anchors = "".join(
        f'<a href="{escape(url)}"{" download" * url.startswith("..")}>{text}</a>'
        for text, url in links.items()
    )
    return f'<div class="notebook-buttons">{anchors}</div>\n'
