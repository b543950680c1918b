"""Try an assignment from the student's side, and name whatever is wrong with it."""

import re
import secrets
import sys
from importlib import metadata
from typing import Any

import nbformat
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from coursekit import syntax
from coursekit.assignments import Assignment, twins
from coursekit.authoring.faults import place
from coursekit.intake.notebooks import read_cells
from coursekit.roles import role
from coursekit.running.execution import Conditions, execute
from coursekit.running.kernel import started
from coursekit.running.plan import make_plan
from coursekit.running.recognition import recognise

STUDENTS_INSTALL = "contractlab[lab]"


def check(assignment: Assignment, timeout: int = 60) -> list[str]:
    if found := assignment.quick_faults() + twins(assignment):
        return found
    solved, conditions = solved_handout(assignment), Conditions(secrets.token_hex(), timeout)
    if found := _foreign_imports(assignment, solved) or _run_all(assignment, solved, timeout):
        return found
    for name, verdict in _graded(assignment, solved, conditions).items():
        if verdict["message"]:
            found.append(
                f"{name}: the reference solution loses marks, with {verdict['score']:g} of "
                f"{verdict['out_of']:g}: {verdict['message']}"
            )
    for name, verdict in _graded(assignment, assignment.handout(), conditions).items():
        if verdict["score"]:
            found.append(f"{name}: an untouched handout earns {verdict['score']:g} points here")
    return found


def solved_handout(assignment: Assignment) -> Any:
    """The handout with its stubs filled in from the source, and nothing else."""
    notebook = assignment.handout()
    for cell, source in zip(notebook.cells[1:], assignment.source.cells, strict=True):
        by_hand = role(cell) == "written" and cell.cell_type == "code"
        if by_hand or (role(cell) == "answer" and "BEGIN SOLUTION" in source.source):
            cell.source = re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?", "", source.source)
    return notebook


def _code_cells(assignment: Assignment, solved: Any) -> list[tuple[str, str]]:
    pairs = zip(solved.cells[1:], assignment.source.cells, strict=True)
    return [
        (place(assignment.source, original), cell.source)
        for cell, original in pairs
        if cell.cell_type == "code"
    ]


def _foreign_imports(assignment: Assignment, solved: Any) -> list[str]:
    installed = _installed_by(STUDENTS_INSTALL)
    offered = set(sys.stdlib_module_names) | {"contractlab"}
    for module, owners in metadata.packages_distributions().items():
        if installed & set(map(canonicalize_name, owners)):
            offered.add(module)
    return [
        f"{label}: it imports {module}, which students do not get with the book's notebooks"
        for label, code in _code_cells(assignment, solved)
        for module in sorted(syntax.modules(code) - offered)
    ]


def _installed_by(requirement: str) -> set[str]:
    """Every distribution that pip installs for it."""
    waiting, seen = [Requirement(requirement)], set()
    for wanted in waiting:
        for extra in ("", *wanted.extras):
            if (key := (canonicalize_name(wanted.name), extra)) in seen:
                continue
            seen.add(key)
            try:
                needs = map(Requirement, metadata.requires(wanted.name) or ())
            except metadata.PackageNotFoundError:
                continue
            waiting += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return {name for name, _ in seen}


def _run_all(assignment: Assignment, solved: Any, timeout: int) -> list[str]:
    """As a student would: in a plain kernel, stopping at the first error."""
    with started({}, timeout) as kernel:
        for label, code in _code_cells(assignment, solved):
            outcome = kernel.run(code)
            if cause := outcome.stopped or outcome.error:
                return [f"{label}: Run All stops here with the reference solution: {cause}"]
    return []


def _graded(assignment: Assignment, notebook: Any, conditions: Conditions) -> dict[str, Any]:
    cells = recognise(assignment, read_cells(nbformat.writes(notebook).encode()))
    return execute(assignment, make_plan(assignment, cells), {}, conditions)["checks"]
