"""The quick checks of a source: all that can be seen to be wrong without running it."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from coursekit import syntax
from coursekit.roles import BY_HAND, parts, role

_GRADED = ("test", *BY_HAND)
_REGIONS = {
    "SOLUTION": (("answer", "written"), '"solution": true'),
    "HIDDEN TESTS": (("test",), '"grade": true, "points": 5'),
    "MARK SCHEME": (("task",), '"task": true, "points": 5'),
}
_NUMBER = r"(\d+(?:\.\d+)?)"
_LIKE_A_MARKER = re.compile(
    r"^ *[#=]+ *(?:begin|end)[ _-]*(?:solution|hidden|mark.?s).*", re.I | re.M
)
_RUBRIC = re.compile(r"^[#* ]*Rubric\b", re.M)
_HEADING = re.compile(r"^(#+) (.*)$", re.M)
_STATED_TOTAL = re.compile(
    rf"(?:assignment is worth|it is worth|total(?: of|:)?) {_NUMBER} points"
    rf"|{_NUMBER} points in (?:all|total)",
    re.I,
)


def refuse(name: str, faults: list[str]) -> None:
    if faults:
        raise ValueError("\n  ".join([f"the source of {name} has faults:", *faults]))


def of_form(source: Any) -> list[str]:
    """Faults with which it can be neither released nor graded."""
    found = [f"{place(source, cell)}: {fault}" for cell in source.cells for fault in _of_cell(cell)]
    ids = Counter(cell.id.lower() for cell in source.cells)
    return found + [
        f"{count} cells have the id {label}; give each its own grade_id"
        for label, count in ids.items()
        if count > 1
    ]


def place(source: Any, cell: Any) -> str:
    """How an instructor finds the cell."""
    if cell.metadata.get("nbgrader", {}).get("grade_id"):
        return cell.id
    position = next(n for n, other in enumerate(source.cells, 1) if other is cell)
    opening = cell.source.strip().partition("\n")[0][:40]
    return f"cell {position} ({opening!r})"


def _of_cell(cell: Any) -> Iterator[str]:
    kind, grading = role(cell), cell.metadata.get("nbgrader", {})
    for region, (roles, metadata) in _REGIONS.items():
        markers = re.findall(f"(BEGIN|END) {region}", cell.source)
        if markers != ["BEGIN", "END"] * (len(markers) // 2):
            yield f"each BEGIN {region} needs one END {region} after it"
        if markers and kind not in roles:
            yield (
                f"missing metadata. It holds BEGIN {region}, so its cell metadata needs "
                f'"nbgrader": {{"grade_id": "a-name", {metadata}}}'
            )
    marked = kind not in ("given", "text") or grading.get("locked")
    if marked and not re.fullmatch(r"[A-Za-z0-9_-]{1,64}", str(grading.get("grade_id") or "")):
        yield "missing metadata: it needs a grade_id of up to 64 letters, digits, - and _"
    if cell.id.lower() in ("total", "install"):
        yield "the kit keeps this id for itself; choose another grade_id"
    if kind in ("answer", "test") and cell.cell_type != "code":
        yield 'missing metadata: a written answer needs both "solution": true and "grade": true'
    points = grading.get("points")
    if kind in _GRADED and not (isinstance(points, int | float) and 0 <= points < math.inf):
        yield f'missing metadata: "points" must be a number, 0 or more; got {points!r}'
    elif kind == "test":
        yield from _mismatch("its parts", sum(part.points for part in parts(cell)), points)
        for part in parts(cell):
            yield from _not_python(part.source)


def _not_python(code: str) -> Iterator[str]:
    try:
        syntax.parse(code)
    except SyntaxError as error:
        yield f"SyntaxError: {error.msg}, at {(error.text or '').strip()!r}"


def of_content(source: Any) -> list[str]:
    """Faults that would reach the students."""
    found = []
    for cell in source.cells:
        found += [f"{place(source, cell)}: {fault}" for fault in _of_wording(cell)]
    if not any(role(cell) in _GRADED for cell in source.cells):
        found.append("missing metadata: no cell has points, so there is nothing to grade")
    return found + list(_of_points(source.cells))


def _of_wording(cell: Any) -> Iterator[str]:
    kind = role(cell)
    if kind in ("given", "answer"):
        yield from _not_python(cell.source)
    if kind == "answer" and "BEGIN SOLUTION" not in cell.source:
        yield (
            'it would be handed out blank. If you supply it, set "solution": false. If students '
            "write it, put the solution between ### BEGIN SOLUTION and ### END SOLUTION"
        )
    for line in _LIKE_A_MARKER.findall(cell.source):
        if not any(f"{end} {region}" in line for end in ("BEGIN", "END") for region in _REGIONS):
            markers = ", ".join(_REGIONS)
            yield f"{line!r} is misspelt, so it hides nothing. The markers are {markers}"
    public = re.sub(r"BEGIN (SOLUTION|MARK SCHEME).*?END \1", "", cell.source, flags=re.S)
    if public != cell.source and _RUBRIC.search(public):
        yield "its rubric would be handed out; move it between the markers"
    if kind == "given" and re.search(r"^\s*# YOUR CODE HERE", cell.source, re.M):
        yield "it is a stub with no solution, so nothing can show that the handout runs"
    if kind not in ("test", *BY_HAND) and cell.metadata.get("nbgrader", {}).get("points"):
        yield 'its points would not count. Set "grade": true, or remove them'
    if kind in BY_HAND and (
        items := re.findall(rf"^[-*] {_NUMBER} (?:points?|marks?)\b", cell.source, re.M)
    ):
        yield from _mismatch("its rubric's items", sum(map(float, items)), _worth([cell]))


def _of_points(cells: list[Any]) -> Iterator[str]:
    """Compare what the text promises with what the cells are worth."""
    texts = [(n, cell.source) for n, cell in enumerate(cells) if role(cell) in ("text", "task")]
    headings = [
        (n, len(hashes), words)
        for n, text in texts
        for hashes, words in _HEADING.findall(re.sub(r"```.*?```", "", text, flags=re.S))
    ]
    for k, (start, level, words) in enumerate(headings):
        if stated := re.search(rf"\({_NUMBER} points?\)", words):
            end = next((n for n, other, _ in headings[k + 1 :] if other <= level), len(cells))
            under = _worth(cells[start : max(end, start + 1)])
            yield from _mismatch(f'the cells under "{words}"', under, float(stated[1]))
    opening = texts[0][1] if texts else ""
    if stated := _STATED_TOTAL.search(opening.replace("*", "")):
        yield from _mismatch("all the cells", _worth(cells), float(stated[1] or stated[2]))
    if listed := _listed_points(opening):
        yield from _mismatch("the rows of the opening table", sum(listed), _worth(cells))


def _listed_points(text: str) -> list[float]:
    """The numbers in a table's column called Points."""
    column, listed = None, []
    for line in text.splitlines():
        entries = [entry.strip(" *").lower() for entry in line.strip().strip("|").split("|")]
        if "|" not in line:
            column = None
        elif "points" in entries:
            column = entries.index("points")
        elif column is not None and "total" not in entries:
            listed += [float(e) for e in entries[column : column + 1] if re.fullmatch(_NUMBER, e)]
    return listed


def _worth(cells: list[Any]) -> float:
    return sum(cell.metadata.nbgrader.points for cell in cells if role(cell) in _GRADED)


def _mismatch(what: str, total: float, wanted: float) -> Iterator[str]:
    if not math.isclose(total, wanted):
        yield f"points do not add up: {what} come to {total:g}, not {wanted:g}"
