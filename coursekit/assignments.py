"""The instructor's sources, and the student notebooks that nbgrader makes of them."""

import copy
import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from nbgrader import preprocessors, utils

from booktools.first_cell import set_first_cell
from coursekit.authoring import faults
from coursekit.roles import BY_HAND, role

SOURCES = Path(__file__).parents[1] / "assignments"
# What Jupyter, a browser or a file manager leaves beside a source.
_SPARE = re.compile(r"\..*|Untitled\d*|.*(-Copy\d+|-checkpoint|[ -]copy( \d+)?| \(\d+\))", re.I)
_PLAIN = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
_STEPS = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ClearOutput,
    preprocessors.ComputeChecksums,
)


@dataclass
class Assignment:
    """One source notebook."""

    name: str
    source: Any

    def __post_init__(self) -> None:
        for position, cell in enumerate(self.source.cells):
            if not isinstance(cell.metadata.get("nbgrader"), dict):
                cell.metadata.pop("nbgrader", None)
            else:
                cell.metadata.nbgrader = nbformat.from_dict(_PLAIN | cell.metadata.nbgrader)
            # A cell has two ids, and either may be all that survives an editor. Make them agree.
            own = cell.get("id", f"{self.name}-cell-{position}")
            cell.id = str(cell.metadata.get("nbgrader", {}).get("grade_id") or own)
        self.source.nbformat_minor = max(self.source.nbformat_minor, 5)

    @property
    def title(self) -> str:
        texts = (cell.source for cell in self.cells("text"))
        return next(texts, self.name).partition("\n")[0].strip("# ")

    @property
    def labels(self) -> set[str]:
        return {cell.id for cell in self.source.cells}

    @property
    def out_of(self) -> float:
        return sum(self.points("test", *BY_HAND).values())

    def cells(self, *roles: str) -> list[Any]:
        return [cell for cell in self.source.cells if role(cell) in roles]

    def points(self, *roles: str) -> dict[str, float]:
        return {cell.id: cell.metadata.nbgrader.get("points", 0) for cell in self.cells(*roles)}

    def rubric(self, question: str) -> tuple[str, str]:
        """A question, from the cell before its answer, and the answer with its rubric."""
        position = [cell.id for cell in self.source.cells].index(question)
        cell = self.source.cells[position]
        if role(cell) == "task":
            return self.released.cells[position].source, cell.source
        answer = f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source
        return self.source.cells[position - 1].source, answer

    @cached_property
    def released(self) -> Any:
        faults.refuse(self.name, faults.of_form(self.source))
        notebook = copy.deepcopy(self.source)
        for step in _STEPS:
            notebook, _ = step().preprocess(notebook, {})
        for cell in notebook.cells:  # a picture goes with the model answer that showed it
            for name in list(cell.get("attachments", ())):
                if name not in unquote(cell.source):
                    del cell.attachments[name]
        return notebook

    def handout(self, repository: str = "") -> Any:
        """The student's notebook, as it is posted."""
        notebook = copy.deepcopy(self.released)
        set_first_cell(notebook, repository)
        return notebook

    def quick_faults(self) -> list[str]:
        return faults.of_form(self.source) or faults.of_content(self.source)


def checksum(kind: str, source: str, grading: dict[str, Any]) -> str:
    """nbgrader's digest of a cell, which a handout carries in that cell's metadata."""
    cell = {"cell_type": kind, "source": source, "metadata": {"nbgrader": grading}}
    try:
        return utils.compute_checksum(nbformat.from_dict(cell))
    except (KeyError, TypeError, ValueError, AttributeError):
        return ""


def read_source(path: Path) -> Assignment:
    try:
        notebook = nbformat.v4.to_notebook(nbformat.reader.parse_json(path.read_text("utf-8-sig")))
        return Assignment(path.stem, notebook)
    except (ValueError, AttributeError, KeyError, TypeError):
        raise ValueError(f"{path} is not a Jupyter notebook; mend it or move it away") from None


@cache
def assignments() -> dict[str, Assignment]:
    paths = (path for path in sorted(SOURCES.glob("*.ipynb")) if not _SPARE.fullmatch(path.stem))
    return {path.stem: read_source(path) for path in paths}


def named(name: str) -> Assignment:
    for known, assignment in assignments().items():
        if known.lower() == name.lower():
            return assignment
    raise ValueError(f"there is no assignment {name!r}; there are {', '.join(assignments())}")


def twins(assignment: Assignment) -> list[str]:
    """Faults, if a handed-in notebook could be taken for another assignment's."""
    return [
        f"it has the same title as {name}; give it its own, or move one out of {SOURCES.name}/"
        for name, other in assignments().items()
        if name != assignment.name and other.title == assignment.title
    ]


def release(folder: Path, repository: str = "") -> list[Path]:
    """Write the student notebooks, or none if a source fails its quick checks."""
    if folder.resolve() == SOURCES.resolve():
        raise ValueError(f"{folder} holds the sources; the student notebooks would overwrite them")
    for name, assignment in assignments().items():
        faults.refuse(name, assignment.quick_faults() + twins(assignment))
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for name, assignment in assignments().items():
        written.append(folder / f"{name}.ipynb")
        text = nbformat.writes(assignment.handout(repository))
        written[-1].write_text(text + "\n", encoding="utf-8")
    return written
