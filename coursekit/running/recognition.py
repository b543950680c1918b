"""Tell which cell of the handout each handed-in cell is, even when an editor lost the labels."""

from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from coursekit import syntax
from coursekit.assignments import Assignment, checksum
from coursekit.intake.notebooks import Cell
from coursekit.roles import role


@dataclass(frozen=True)
class Known:
    """A handed-in cell, and the handout's cell that it stands for, if any."""

    cell: Cell
    original: Any = None

    @property
    def role(self) -> str:
        return role(self.original) if self.original else "own"

    @property
    def untouched(self) -> bool:
        """As it was handed out, whether from today's source or an earlier one."""
        cell = self.cell
        if self.original and cell.source.split() == self.original.source.split():
            return True
        stored = cell.grading.get("checksum")
        return bool(stored) and stored == checksum(cell.kind, cell.source, cell.grading)


def recognise(assignment: Assignment, cells: list[Cell]) -> list[Known]:
    handed_out = {cell.id: cell for cell in assignment.released.cells}
    originals = [handed_out.get(cell.label) for cell in cells]
    labels = {cell.label for cell in cells}
    for original in (cell for label, cell in handed_out.items() if label not in labels):
        scores = {
            n: _likeness(cell, original)
            for n, cell in enumerate(cells)
            if not originals[n] and cell.kind == original.cell_type and role(original) != "written"
        }
        # Checks may be much alike, so a cell goes to this one only if no other fits it better.
        for n in sorted(scores, key=scores.__getitem__, reverse=True):
            if scores[n] < 0.5:
                break
            if all(_likeness(cells[n], other) <= scores[n] for other in handed_out.values()):
                originals[n] = original
                break
    # Jupyter copies a label with its cell. Of a supplied cell's copies, the others are scratch.
    for original in handed_out.values():
        copies = [n for n, other in enumerate(originals) if other is original]
        if len(copies) > 1 and role(original) in ("test", "given", "text"):
            copies.remove(max(copies, key=lambda n: _likeness(cells[n], original)))
            for n in copies:
                originals[n] = None
    return [Known(cell, original) for cell, original in zip(cells, originals, strict=True)]


def _likeness(cell: Cell, original: Any) -> float:
    """From 0 to 2. At 0.5, half of the original is there, or its heading or its functions."""
    typed, wanted = cell.source.split()[:3000], original.source.split()
    if cell.kind != original.cell_type or not wanted:
        return 0.0
    matcher = SequenceMatcher(None, wanted, typed, autojunk=False)
    kept = sum(block.size for block in matcher.get_matching_blocks() if block.size > 2)
    score = kept / len(wanted) + matcher.ratio() / 100
    if typed == wanted:
        return 2.0
    if cell.kind == "markdown":
        heading = original.source.partition("\n")[0].strip()
        alike = heading.startswith("#") and cell.source.partition("\n")[0].strip() == heading
    elif role(original) == "test":
        return score if "assert" in typed or "assert" not in wanted else 0.0
    else:
        names = syntax.bound(original.source)
        alike = 2 * len(names & syntax.bound(cell.source)) > len(names) and kept > 0
        alike &= role(original) == "answer"
    return score + 0.5 * alike
