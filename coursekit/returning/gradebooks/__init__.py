"""Read the class list that Canvas or Moodle exports, and write the files that it imports."""

from pathlib import Path

from coursekit.returning.gradebooks import canvas, moodle
from coursekit.returning.gradebooks.gradebook import Gradebook
from coursekit.returning.gradebooks.roster import Mark, Row
from coursekit.spreadsheets import read_table

__all__ = ["Gradebook", "Mark", "read_gradebook"]

_KINDS = (canvas.Canvas, moodle.Worksheet, moodle.Export)
_NEVER_TWICE = ("student", "id", "identifier", "grade", "email address")


def read_gradebook(path: Path, column: str = "") -> Gradebook:
    """`column` names the assignment in an export that has a column for each."""
    header, lines = read_table(path, lambda names: any(k.recognises(names) for k in _KINDS))
    names = [name.lower() for name in header]
    if twice := [name for name in _NEVER_TWICE if names.count(name) > 1]:
        raise ValueError(f"{path} has two columns with the same name, {twice[0]}")
    rows = [
        Row(f"{path}, line {line}", dict(zip(names, entries, strict=True)))
        for line, entries in lines.items()
    ]
    for kind in _KINDS:
        if kind.recognises(set(names)):
            return kind(path, header, rows, column)
    raise ValueError(
        f"{path} has none of the headers of a Canvas gradebook (Student, ID, Section), a Moodle "
        f"grading worksheet (Identifier, Grade) or a Moodle export (First name, Last name). "
        f"If Moodle is in another language, switch it to English to export and to import"
    )
