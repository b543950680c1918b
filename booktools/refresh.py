"""Execute chapters and store them with their text outputs only.

Usage: python -m booktools.refresh [NOTEBOOK ...]. With no argument, every chapter.
"""

import os
import re
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from booktools.first_cell import FOLDED, TAG, set_first_cell
from booktools.markup import OPTIONAL, SOLUTION
from booktools.predictions import COMPUTATION

CHAPTERS = Path(__file__).parents[1] / "chapters"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
WIDGET = "application/vnd.jupyter.widget-view+json"
UNCHECKED = "nbval-ignore-output"
_EMBEDDED_IMAGE = re.compile(r"data:image/|<svg")


def strip(notebook: Any) -> None:
    """Drop images, widgets and all that differs from one execution to the next."""
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook.nbformat_minor = 5
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        tags = set(cell.metadata.get("tags", []))
        cell.metadata = {}
        folded = SOLUTION.match(cell.source) or cell.source.startswith(f"### {OPTIONAL}")
        if cell.cell_type == "markdown" and folded:
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
        if "hide-input" in tags or cell.source.startswith(COMPUTATION):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if TAG in tags:
            cell.metadata.update(FOLDED)
        for output in list(cell.get("outputs", [])):
            if WIDGET in output.get("data", {}):
                cell.outputs.remove(output)
                tags.add(UNCHECKED)
            elif "data" in output:
                output.data = {k: v for k, v in output.data.items() if k.startswith("text/")}
                output.metadata = {}
        if tags:
            cell.metadata["tags"] = sorted(tags)


def faults(notebook: Any) -> list[str]:
    """Why nbval could pass on this notebook without comparing anything, or git would swell."""
    found = []
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if [cell.execution_count for cell in code] != list(range(1, len(code) + 1)):
        found.append("was not executed from top to bottom")
    outputs = [output for cell in code for output in cell.outputs]
    if not outputs:
        found.append("stores no output")
    if any(output.output_type == "error" or output.get("name") == "stderr" for output in outputs):
        found.append("stores an error or a warning")
    stored = [item for output in outputs for item in output.get("data", {}).items()]
    if any(cell.get("attachments") for cell in notebook.cells) or any(
        kind.startswith("image/") or _EMBEDDED_IMAGE.search(str(data)) for kind, data in stored
    ):
        found.append("stores images")
    if "widgets" in notebook.metadata or any(kind == WIDGET for kind, _ in stored):
        found.append("stores widgets")
    return found


def refresh(path: Path) -> list[str]:
    """Run one notebook and rewrite it. If a cell fails, the file stays as it was."""
    notebook = nbformat.read(path, as_version=4)
    set_first_cell(notebook, repository="")
    resources = {"metadata": {"path": str(path.parent)}}
    NotebookClient(
        notebook, kernel_name="python3", timeout=900, resources=resources, coalesce_streams=True
    ).execute()
    strip(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    return faults(notebook)


def main() -> int:
    os.environ["CONTRACTLAB_QUIET"] = "1"
    failed = False
    for path in [Path(name) for name in sys.argv[1:]] or sorted(CHAPTERS.glob("*.ipynb")):
        began = time.perf_counter()
        found = refresh(path)
        print(f"{path.name}: {time.perf_counter() - began:.0f} s", *found, sep="; ")
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
