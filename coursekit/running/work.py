"""A student's own work, set apart from the handout, and what had to be put right in it."""

import ast
from collections import Counter
from dataclasses import dataclass, field, replace

from coursekit import syntax
from coursekit.assignments import Assignment
from coursekit.intake.notebooks import Cell
from coursekit.roles import BY_HAND, role
from coursekit.running.recognition import Known, recognise

_STUB = "YOUR ANSWER HERE"


@dataclass
class Work:
    cells: list[Known]
    written: dict[str, list[Cell]]
    other_text: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the student and the instructor
    remarks: list[str] = field(default_factory=list)  # for the instructor alone


def own_work(assignment: Assignment, cells: list[Cell]) -> Work:
    work = Work(recognise(assignment, cells), {name: [] for name in assignment.points(*BY_HAND)})
    _find_text(assignment, work)
    work.notes += _repairs(assignment, work) + _changed_points(assignment, work)
    _find_copying(assignment, work)
    return work


def _find_text(assignment: Assignment, work: Work) -> None:
    """An answer is its own cell, and any new text between its question and the next subject."""
    source = assignment.source.cells
    opens = {before.id: cell.id for before, cell in zip(source, source[1:], strict=False)}
    opens = {label: name for label, name in opens.items() if name in work.written}
    opens |= {name: name for name in work.written}
    question = None
    for known in work.cells:
        cell = known.cell
        if known.original:
            question = opens.get(known.original.id)
        if known.untouched or cell.source.strip() in ("", _STUB):
            continue
        if known.role == "written":
            if known.original.cell_type == "code":
                cell = replace(cell, source=f"```python\n{cell.source}\n```")
            work.written[known.original.id].append(cell)
        elif known.role == "own" and cell.kind != "code":
            (work.written[question] if question else work.other_text).append(cell)
        elif known.role == "own" and question and _only_comments(cell.source):
            work.written[question].append(replace(cell, source=f"```\n{cell.source}\n```"))
        elif known.role in ("text", "task"):
            added = cell.source.removeprefix(known.original.source)
            place = work.written[question] if question and added != cell.source else work.other_text
            place.append(replace(cell, source=added))


def _only_comments(code: str) -> bool:
    """Whether it is prose in a code cell: comments, a bare string, or no Python at all."""
    found = syntax.statements(code)
    return all(isinstance(s, ast.Expr) and isinstance(s.value, ast.Constant) for s in found)


def _repairs(assignment: Assignment, work: Work) -> list[str]:
    copies = Counter(known.cell.label for known in work.cells)
    needed = {
        cell.id: role(cell) for cell in assignment.cells("answer", "written", "test", "given")
    }
    if not copies.keys() & needed.keys():
        return ["the cells have lost their labels; they were recognised by their text"]
    notes = []
    for known in work.cells:
        if known.role not in needed.values():
            continue
        label, kind = known.original.id, known.original.cell_type
        if known.cell.kind != kind:
            notes.append(f"{label} was retyped as {known.cell.kind}; read as {kind} if needed")
        elif known.role == "test" and not known.untouched and known.cell.grading:
            notes.append(f"{label} was edited; the original check gave the mark")
    present = {known.original.id for known in work.cells if known.original}
    for label, kind in needed.items():
        own = kind in ("answer", "written")
        # A supplied cell may be missing only because the handout is older than the source.
        if label not in present and kind != "given":
            remedy = "the other cells were read instead" if own else "the original was used"
            notes.append(f"{label} was deleted; {remedy}")
        elif copies[label] > 1:
            remedy = "all copies were read, in order" if own else "it counts once"
            notes.append(f"{label} was copied; {remedy}")
    return notes


def _changed_points(assignment: Assignment, work: Work) -> list[str]:
    points = assignment.points("test", *BY_HAND)
    then = {known.cell.label: known.cell.grading.get("points") for known in work.cells}
    return [
        f"the points of {name} were changed after release, from {then[name]:g} to {now:g}"
        for name, now in points.items()
        if isinstance(then.get(name), int | float) and then[name] != now
    ]


def _find_copying(assignment: Assignment, work: Work) -> None:
    typed = _squeezed("\n".join(known.cell.source for known in work.cells))
    public = _squeezed("\n".join(cell.source for cell in assignment.released.cells))

    def copied(*roles: str, shortest: int) -> list[str]:
        texts = {cell.id: _squeezed(cell.source) for cell in assignment.cells(*roles)}
        return [
            label
            for label, text in texts.items()
            if len(text) >= shortest and text in typed and text not in public
        ]

    marked = any("### BEGIN HIDDEN TESTS" in known.cell.source for known in work.cells)
    if marked or copied("test", shortest=0) or copied(*BY_HAND, shortest=100):
        work.notes.append("a copy of the public source: it holds hidden tests or model answers")
    elif solutions := copied("answer", shortest=250):  # short ones may agree by chance
        work.remarks.append(f"{', '.join(solutions)}: the published solution, word for word")


def _squeezed(text: str) -> str:
    """Without comments and white space."""
    lines = (line for line in text.splitlines() if not line.lstrip().startswith("#"))
    return "".join("".join(lines).split())
