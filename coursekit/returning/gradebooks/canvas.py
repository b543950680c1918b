"""Canvas's gradebook export and import, and its re-upload of submissions."""

import re
from pathlib import Path

from coursekit.returning.gradebooks.gradebook import Column, Gradebook
from coursekit.returning.gradebooks.roster import (
    LeftOut,
    Mark,
    Person,
    Row,
    choose_column,
    letters,
    name_key,
)
from coursekit.spreadsheets import as_text

_IDENTITY = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")
_TOTALS = re.compile(r"(Current|Final|Override) (Score|Points|Grade)", re.IGNORECASE)


class Canvas(Gradebook):
    site = "canvas"
    how_to_import = "in Canvas, Grades > Import"
    how_to_upload = (
        "on the assignment's page, Re-Upload Submissions. Canvas gives each page the name of the "
        "student's own file, so tell the class to save it with the ending .html"
    )

    @staticmethod
    def recognises(names: set[str]) -> bool:
        return {"id", "section"} <= names and bool({"student", "lastname"} & names)

    def __init__(self, path: Path, header: list[str], rows: list[Row], column: str) -> None:
        self._possible = Row(str(path), {})
        people = []
        for row in rows:
            name = row["Student"] or ", ".join(filter(None, [row["LastName"], row["FirstName"]]))
            if not row["ID"] and name_key(name) == "points possible":
                self._possible = row
            elif not row["ID"] and not name:
                continue  # the posting policy
            elif name_key(name) != "test student" or row["SIS User ID"]:
                people.append(_person(name, row))
        super().__init__(path, people)
        self._columns = [
            (heading, match[1])
            for heading in header
            if (match := re.fullmatch(r"(.*) \(\d+\)", heading)) and not _TOTALS.search(heading)
        ]
        if not self._columns:
            raise ValueError(f"{path} has no assignment. Publish it in Canvas, and export again")
        self._chosen = self._find([column]) if column else None

    def _find(self, wanted: list[str]) -> Column:
        heading = choose_column(self.path, self._columns, wanted)
        return Column(heading, self._possible.maximum(heading))

    def column(self, assignment: str, title: str) -> Column:
        return self._chosen or self._find([assignment, title])

    def owners(self, mark: Mark) -> list[Person]:
        if _anonymous(mark):
            raise LeftOut("anonymous, so type its mark into SpeedGrader", self.people)
        return super().owners(mark)

    def barred(self, person: Person, column: Column) -> str:
        return {
            "EX": "excused in Canvas",
            "N/A": "N/A in Canvas: not assigned to them, or still anonymous",
        }.get(self.on_site(person, column).upper(), "")

    def without_work(self, person: Person, column: Column) -> tuple[str, str]:
        return "no", self.barred(person, column)

    def caution(self, mark: Mark, person: Person) -> str:
        own_names = letters(person.name), letters(name_key(person.name))
        if mark.site != self.site or letters(mark.student) in own_names:
            return ""
        return (
            f'the download calls them "{mark.student}". If that is a group, only this member is '
            f"known: after the import, see that Canvas shows the mark for the others, or type it in"
        )

    def table(self, column: Column, points: dict[Person, str]) -> list[list[str]]:
        # An empty cell would erase a mark, and a Points Possible row would set the maximum.
        rows = [[*_IDENTITY, column.heading]] + [
            [person.name, person.id, *person.logins, person.row["Section"], mark]
            for person, mark in points.items()
        ]
        return [list(map(as_text, row)) for row in rows]

    def page_name(self, mark: Mark, person: Person | None) -> str:
        """Canvas takes the first two numbers for the student and for a file that they sent."""
        sent = re.search(rf"_{re.escape(mark.student_id)}_(\d+)_", mark.file)
        if not sent or not mark.student_id or mark.site not in (self.site, ""):
            return ""
        if _anonymous(mark):
            return f"anon_{mark.student_id}_{sent[1]}_feedback.html"
        name = letters(person.name) if person else ""
        return f"{name or 'student'}_{person.id}_{sent[1]}_feedback.html" if person else ""


def _person(name: str, row: Row) -> Person:
    canvas_id = row.id("ID", name)
    if not canvas_id.isdecimal():
        raise ValueError(f"{row.place}: the ID of {name} must be a number; got {canvas_id!r}")
    return Person(name, canvas_id, (row.id("SIS User ID", name), row.id("SIS Login ID", name)), row)


def _anonymous(mark: Mark) -> bool:
    """By the file's name, since an anonymous id can be all digits."""
    return bool(re.search(rf"(^|/)(LATE_)?anon_{re.escape(mark.student_id)}_", mark.file))
