"""The steps by which one notebook is graded: the student's cells in order, the checks among them.

The student's cells run as on their own machine. The checks run in the referee's scope, where the
supplied names keep their original meaning.
"""

import ast
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from coursekit import syntax
from coursekit.assignments import Assignment
from coursekit.roles import parts, role
from coursekit.running.recognition import Known


@dataclass(frozen=True)
class Run:
    """A cell of the student's notebook."""

    label: str
    source: str
    own: bool = True  # False if it is as it was handed out


@dataclass(frozen=True)
class Supply:
    """An original supplied cell, for the referee."""

    label: str
    source: str
    theirs: list[str]  # names that are the student's to set


@dataclass(frozen=True)
class Check:
    label: str
    theirs: list[str]
    # Each part's statements, as (whose, code). The student's cell has those of "both" too.
    parts: list[list[tuple[str, str]]]
    asked_for: list[str]  # the student's functions, which a check may swap or delete for a while
    in_place: bool  # False if the student's notebook has no such cell
    untried: bool  # its task is still a stub


Step = Run | Supply | Check


@dataclass
class Plan:
    opening: list[Supply] = field(default_factory=list)  # these need nothing of the student's
    steps: list[Step] = field(default_factory=list)


def make_plan(assignment: Assignment, cells: list[Known]) -> Plan:
    source = [cell for cell in assignment.source.cells if cell.cell_type == "code"]
    cells = _code_to_run(cells)
    mentioned = set().union(*(syntax.mentioned(known.cell.source) for known in cells))
    cells = _with_missing_cells(source, cells)
    theirs, needed = _students_names(source, cells), _needed_by_checks(source)
    plan, waiting = Plan(), [cell for cell in source if role(cell) == "given"]
    for cell in source:
        if role(cell) != "given":
            break
        plan.opening.append(Supply(cell.id, cell.source, theirs[cell.id]))
    later = len(waiting) - len(plan.opening)
    # From the first class on they are supplied once more, with the student's copy of the class.
    while len(waiting) > later and not syntax.classes(waiting[0].source):
        waiting.pop(0)

    def supply(cell: Any, missed: bool = False) -> None:
        if cell in waiting and (missed or cell.id in needed):
            waiting.remove(cell)
            plan.steps.append(Supply(cell.id, cell.source, theirs[cell.id]))

    asked_for = [name for c in assignment.cells("answer") for name in syntax.functions(c.source)]
    originals, own_cells = {cell.id: cell for cell in source}, 0
    written: set[str] = set()
    for item in cells:
        known = item if isinstance(item, Known) else None
        original = item if known is None else known.original and originals[known.original.id]
        kind = role(original) if original else "own"
        if kind == "test":
            for earlier in source[: source.index(original)]:
                supply(earlier)
            merged, added = _merge(original, known)
            untried = _is_untried(original, source, cells)
            plan.steps.append(
                Check(original.id, theirs[original.id], merged, asked_for, bool(known), untried)
            )
            plan.steps += [Run(f"added to {original.id}", added)] if added else []
        elif known is None:
            supply(original, missed=bool(mentioned & syntax.bound(original.source)))
        elif kind == "own" and known.cell.label == "install":
            added_to = len(syntax.statements(known.cell.source)) != 2
            plan.steps.append(Run("the first cell", known.cell.source, added_to))
        elif kind == "own":
            own_cells += 1
            plan.steps.append(Run(f"own cell {own_cells}", known.cell.source))
        elif kind == "given":
            plan.steps.append(Run(original.id, known.cell.source, not known.untouched))
            supply(original)
        # A stub that was left over must not undo the answer typed above it.
        elif not (known.untouched and written & _defined(known.cell.source)):
            plan.steps.append(Run(original.id, known.cell.source, not known.untouched))
        if known and not known.untouched:
            written |= syntax.bound(known.cell.source)
    return plan


def _defined(source: str) -> set[str]:
    return syntax.bound(source) - syntax.imported(source)


def _code_to_run(cells: list[Known]) -> list[Known]:
    """An answer turned into text is run too, unless it is a draft of what real code defines."""
    code = [known for known in cells if _is_code(known)]
    typed = (k.cell.source for k in code if k.cell.kind == "code" and not k.untouched)
    defined = set().union(*map(syntax.bound, typed))
    return [
        known
        for known in code
        if known.cell.kind == "code"
        or (known.role in ("answer", "written") and not defined & _defined(known.cell.source))
    ]


def _is_code(known: Known) -> bool:
    if known.original is None:
        return known.cell.kind == "code" and bool(known.cell.source.strip())
    blanked = known.role == "given" and known.untouched and "YOUR CODE HERE" in known.cell.source
    return known.original.cell_type == "code" and not blanked


def _with_missing_cells(source: list[Any], cells: list[Known]) -> list[Any]:
    """Put each missing check or supplied cell after the last one that precedes it in the source."""
    merged: list[Any] = list(cells)
    labels = [known.original.id if known.original else None for known in cells]
    for position, cell in enumerate(source):
        if role(cell) in ("test", "given") and cell.id not in labels:
            earlier = {other.id for other in source[:position]}
            place = max((n + 1 for n, label in enumerate(labels) if label in earlier), default=0)
            merged.insert(place, cell)
            labels.insert(place, cell.id)
    return merged


def _students_names(source: list[Any], cells: list[Any]) -> dict[str, list[str]]:
    """At each cell, the names that a check takes from the student even if they were supplied."""
    own = [known.cell.source for known in cells if isinstance(known, Known)]
    given = [cell.source for cell in source if role(cell) == "given"]
    used = set().union(*(syntax.mentioned(c.source) for c in source if role(c) == "answer"))
    # A second copy of a supplied class would fail `isinstance`. So the student's serves, unless
    # they have changed one that is only for the checks.
    shared = {
        name
        for code in given
        for name, form in syntax.classes(code).items()
        if name in used or all(syntax.classes(typed).get(name, form) == form for typed in own)
    }
    modules = set().union(*(syntax.imported(code) for code in given))
    # So must a record that a supplied function keeps, such as a count of the student's calls.
    records = set().union(*map(syntax.bound, given)) - modules
    for code in given:
        for name, changed in syntax.functions(code).items():
            if name in used and changed & records:
                shared |= {name} | (changed & records)
    names: set[str] = set()
    found = {}
    for cell in source:
        found[cell.id] = sorted(names | shared)
        if role(cell) == "given":
            names -= syntax.bound(cell.source)
        elif role(cell) != "test":
            names |= (syntax.bound(cell.source) | syntax.altered(cell.source)) - modules
    return found


def _needed_by_checks(source: list[Any]) -> set[str]:
    """The supplied cells on which some check depends. The others need not run twice."""
    needed, wanted = set(), {"*"}
    for cell in reversed(source):
        sets = syntax.bound(cell.source) | syntax.altered(cell.source)
        if role(cell) == "test":
            wanted |= syntax.read_first(cell.source)
        elif role(cell) == "given" and wanted & sets:
            needed.add(cell.id)
            wanted |= syntax.mentioned(cell.source)
    return needed


def _is_untried(test: Any, source: list[Any], cells: list[Any]) -> bool:
    answers = [cell.id for cell in source[: source.index(test)] if role(cell) == "answer"]
    copies = [
        known
        for known in cells
        if isinstance(known, Known) and known.original and known.original.id in answers[-1:]
    ]
    return bool(copies) and all(known.untouched for known in copies)


def _merge(test: Any, known: Known | None) -> tuple[list[list[tuple[str, str]]], str]:
    """The check with the student's added statements in their places, and those added below it."""
    pieces = parts(test)
    ours = [
        (n, ast.unparse(statement))
        for n, part in enumerate(pieces)
        for statement in syntax.statements(part.source)
    ]
    found = syntax.statements(known.cell.source) if known else ()
    typed = [ast.unparse(statement) for statement in found]
    # Of an earlier edition's check only the names matter.
    idle = (ast.Assert, ast.Expr) if known and known.untouched else ast.Assert
    merged: list[list[tuple[str, str]]] = [[] for _ in pieces]
    below: list[str] = []
    matcher = SequenceMatcher(None, [code for _, code in ours], typed, autojunk=False)
    for change, start, end, first, last in matcher.get_opcodes():
        if change != "equal":
            added = [typed[k] for k in range(first, last) if not isinstance(found[k], idle)]
            if last == len(typed) and first and not (known and known.untouched):
                below = added
            else:
                part = ours[min(start, len(ours) - 1)][0] if ours else 0
                merged[part] += [("student", code) for code in added]
        for part, code in ours[start:end]:
            merged[part].append(("both" if change == "equal" else "referee", code))
    return merged, "\n".join(below)
