"""The sheet of marks, the students' feedback pages, and the pages to mark from."""

from itertools import count
from pathlib import Path

import jinja2

from coursekit.assignments import assignments
from coursekit.marking.marks import Row
from coursekit.returning.rendering import render
from coursekit.roles import BY_HAND
from coursekit.spreadsheets import as_csv, replace

COLUMNS = (
    "student",
    "id",
    "assignment",
    "automatic",
    "automatic out of",
    "written",
    "written out of",
    "total",
    "out of",
    "status",
    "notes",
    "file",
    "submission",
)
_PAGES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True
)
_PAGES.filters["points"] = lambda value: value if isinstance(value, str) else f"{value:g}"
_PAGES.filters["markdown"] = render


def feedback_page(folder: Path, row: Row) -> Path:
    return folder / "feedback" / f"{row['submission']}.html"


def write_reports(folder: Path, rows: list[Row], separator: str) -> list[str]:
    """Write them all, and return anything that the instructor should be told."""
    for row in rows:
        assignment = assignments().get(row["assignment"])
        page = _PAGES.get_template("feedback.html").render(row=row, assignment=assignment)
        replace(feedback_page(folder, row), page.encode("utf-8", "replace"))
    for name, assignment in assignments().items():
        if own := [row for row in rows if row["assignment"] == name]:
            page = _PAGES.get_template("marking.html").render(
                rows=own, assignment=assignment, questions=assignment.points(*BY_HAND)
            )
            replace(folder / "marking" / f"{name}.html", page.encode("utf-8", "replace"))

    told = []
    sheet, as_written = folder / "marks.csv", folder / ".marks-as-written.csv"
    if sheet.exists() and (
        not as_written.exists() or sheet.read_bytes() != as_written.read_bytes()
    ):
        spare = (folder / f"marks.edited-{n}.csv" for n in count(1))
        kept = next(path for path in spare if not path.exists())
        replace(kept, sheet.read_bytes())
        told.append(f"{sheet} had been edited and is kept as {kept}. Only hand-marks.csv counts")
    data = as_csv(COLUMNS, [row | {"notes": "; ".join(row["notes"])} for row in rows], separator)
    replace(sheet, data)
    replace(as_written, data)
    return told
