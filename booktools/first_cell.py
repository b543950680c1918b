"""The cell that opens every notebook, so that a missing package is never a mystery."""

from typing import Any

import nbformat

TAG = "installs-contractlab"
# JupyterLab and Colab then show only the cell's first line. Colab needs `@title` there.
FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}

_SOURCE = """\
# @title Set-up: run this cell first
# It does nothing if contractlab is installed.
import importlib.util

if importlib.util.find_spec("contractlab") is None:
{action}"""

_INSTALL = """\
    %pip install --quiet "contractlab[fast] @ git+{repository}"
    importlib.invalidate_caches()
    assert importlib.util.find_spec("contractlab"), (
        "contractlab could not be installed. Check the network and git, then type:\\n"
        '    %pip install "contractlab[fast] @ git+{repository}"'
    )"""

_EXPLAIN = """\
    advice = (
        "Install contractlab first. It is not on PyPI. Unpack the book's "
        "contractlab-notebooks.zip, put this notebook in its folder, and type:\\n"
        "    %pip install -r requirements.txt\\n"
        "In the chapters folder of a clone, type instead:\\n"
        '    %pip install "..[lab]"\\n'
        "Then restart the kernel."
    )
    assert importlib.util.find_spec("contractlab"), advice"""


def set_first_cell(notebook: Any, repository: str) -> None:
    """Put the cell in, or bring it up to date. The site does not show it."""
    action = _INSTALL.format(repository=repository) if repository else _EXPLAIN
    metadata = FOLDED | {"tags": [TAG, "remove-cell"]}
    cell = nbformat.v4.new_code_cell(_SOURCE.format(action=action), id="install", metadata=metadata)
    rest = [old for old in notebook.cells if TAG not in old.metadata.get("tags", [])]
    notebook.cells = [cell, *rest]
