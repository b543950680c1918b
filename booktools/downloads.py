"""The notebooks that the site offers: one a chapter, and an archive of all with the wheel."""

import re
import shutil
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import nbformat
from docutils.nodes import make_id
from hatchling.builders.wheel import WheelBuilder
from pybtex.database import parse_file

from booktools.colab import fold_sections, link_by_cell
from booktools.first_cell import set_first_cell
from booktools.markup import CITATION
from booktools.publishing import ARCHIVE, site_url
from booktools.source_files import notebook_section

_LOCAL_LINK = re.compile(
    r"\[(?P<text>[^\]]+)\]\((?P<page>[\w./-]+)\.(?P<kind>md|ipynb)(?:#(?P<heading>[^)\s]+))?\)"
)

_INSTRUCTIONS = """\
# Learning What to Pay: the notebooks

You need Python 3.11 or newer. Open a terminal in this folder.

On Linux and macOS:

```sh
python3 -m venv .venv
.venv/bin/python -m pip install -r requirements.txt
.venv/bin/jupyter lab
```

On Windows:

```bat
py -m venv .venv
.venv\\Scripts\\python -m pip install -r requirements.txt
.venv\\Scripts\\jupyter lab
```

Open a chapter and choose Run > Run All Cells to draw its figures.
A solution is folded under its heading: click the arrow beside it.
"""


def standalone(path: Path, repository: str, with_siblings: bool) -> str:
    """A chapter that needs nothing else of the repository."""
    notebook = nbformat.read(path, as_version=4)
    set_first_cell(notebook, repository)

    def relink(link: re.Match[str]) -> str:
        if link["kind"] == "ipynb" and with_siblings:
            return link[0]
        if not repository:  # there is no site to point to
            return link["text"]
        anchor = f"#{make_id(link['heading'])}" if link["heading"] else ""
        return f"[{link['text']}]({site_url(repository)}chapters/{link['page']}.html{anchor})"

    cited = set()
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cited |= {citation["key"] for citation in CITATION.finditer(cell.source)}
            cell.source = _LOCAL_LINK.sub(relink, CITATION.sub(r"[\1](#References)", cell.source))
        else:
            # The stored outputs are for checking: they hold no figures, only their descriptions.
            cell.outputs, cell.execution_count = [], None
    if code := notebook_section(path.stem):
        notebook.cells.append(nbformat.v4.new_markdown_cell(code, id="code-in-the-package"))
    if cited:
        entries = parse_file(path.parent / "reference/references.bib", encoding="utf-8").entries
        lines = sorted(f"- {_reference(entries[key])}" for key in cited)
        text = "\n".join(["## References", "", *lines])
        notebook.cells.append(nbformat.v4.new_markdown_cell(text, id="references"))
    fold_sections(notebook)
    if not with_siblings:
        link_by_cell(notebook)
    return nbformat.writes(notebook) + "\n"


def _reference(entry: Any) -> str:
    fields = entry.fields
    authors = ", ".join(" ".join(person.last_names) for person in entry.persons["author"])
    places = ("journal", "booktitle", "publisher", "howpublished", "volume")
    place = " ".join(fields[name] for name in places if name in fields)
    return re.sub("[{}]", "", f"{authors} ({fields['year']}). *{fields['title']}*. {place}.")


def write_downloads(root: Path, folder: Path, repository: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    top = Path(ARCHIVE).stem
    with (
        tempfile.TemporaryDirectory() as scratch,
        zipfile.ZipFile(folder / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        wheel = Path(next(WheelBuilder(str(root)).build(directory=scratch, versions=["standard"])))
        archive.write(wheel, f"{top}/{wheel.name}")
        archive.writestr(f"{top}/requirements.txt", f"./{wheel.name}[lab]\n")
        archive.writestr(f"{top}/README.md", _INSTRUCTIONS)
        for chapter in sorted(root.glob("chapters/*.ipynb")):
            archive.writestr(f"{top}/{chapter.name}", standalone(chapter, repository, True))
            (folder / chapter.name).write_text(standalone(chapter, repository, False), "utf-8")
