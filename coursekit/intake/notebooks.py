"""Read a notebook that was handed in, and tell which assignment it is."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from coursekit.assignments import assignments


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    label: str  # nbgrader's id, or failing that Jupyter's
    pictures: dict[str, str] = field(default_factory=dict)  # pasted ones, as data addresses
    grading: dict[str, Any] = field(default_factory=dict, compare=False)  # nbgrader's metadata


def read_cells(data: bytes) -> list[Cell]:
    """Read just what grading needs, so that harmless damage to the rest does not matter."""
    try:
        return [_cell(cell) for cell in json.loads(data)["cells"]]
    except UnicodeDecodeError:
        raise ValueError("not a Jupyter notebook: it is not UTF-8 text") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("not a Jupyter notebook") from None


def _cell(cell: Any) -> Cell:
    grading = _table(_table(cell.get("metadata")).get("nbgrader"))
    pictures = {
        name: f"data:{kind};base64,{_text(data)}"
        for name, forms in _table(cell.get("attachments")).items()
        for kind, data in _table(forms).items()
        if kind.startswith("image/")
    }
    label = str(grading.get("grade_id") or cell.get("id", ""))
    return Cell(str(cell["cell_type"]), _text(cell.get("source")), label, pictures, grading)


def _table(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(lines: Any) -> str:
    return "".join(lines or "").replace("\r\n", "\n").encode("utf-8", "replace").decode()


def assignment_of(cells: list[Cell]) -> str:
    """By the content alone, since files get renamed. Raises ValueError if it cannot tell."""
    labels = {cell.label for cell in cells}
    headings = {cell.source.partition("\n")[0].strip("# ") for cell in cells}
    owners = Counter(label for one in assignments().values() for label in one.labels)
    labels = {label for label in labels if owners[label] == 1}
    evidence = {
        name: len(labels & assignment.labels) + (assignment.title in headings)
        for name, assignment in assignments().items()
    }
    best = max(evidence.values(), default=0)
    if not best:
        raise ValueError("ambiguous: it matches no assignment")
    # A few cells pasted from an earlier assignment do not make it that one.
    matches = [name for name, count in evidence.items() if 2 * count > best]
    if len(matches) > 1:
        raise ValueError(f"ambiguous: it mixes {' and '.join(matches)}")
    return matches[0]
