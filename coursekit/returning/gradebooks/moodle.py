"""Moodle's grading worksheet, its gradebook export, and its upload of feedback files."""

import re
from pathlib import Path

from coursekit.returning.gradebooks.gradebook import Column, Gradebook
from coursekit.returning.gradebooks.roster import (
    LeftOut,
    Mark,
    Person,
    Row,
    choose_column,
    folded,
    letters,
)
from coursekit.spreadsheets import as_text

_MODIFIED = "Last modified (grade)"
_EXPORTED = "Last downloaded from this course"
_LOGINS = ("Email address", "Username", "ID number")
_UPLOAD = "on the assignment's submissions page, Upload multiple feedback files in a zip"


class Worksheet(Gradebook):
    """One assignment's sheet. Its participant numbers are those in that assignment's download."""

    site = "moodle"
    how_to_import = "on the assignment's submissions page, Upload grading worksheet"
    how_to_upload = _UPLOAD

    @staticmethod
    def recognises(names: set[str]) -> bool:
        return {"identifier", "grade"} <= names

    def __init__(self, path: Path, header: list[str], rows: list[Row], column: str) -> None:
        names = set(map(str.lower, header))
        if "scale" in names:
            raise ValueError(
                f"{path} is for an assignment graded on a scale, and these marks are points. "
                f"Set the assignment's grade type to Point, and download the worksheet again"
            )
        for needed in ("Status", "Maximum grade", _MODIFIED):
            if needed.lower() not in names:
                raise ValueError(f'{path} lacks "{needed}"; download the worksheet again')
        super().__init__(path, [_participant(row) for row in rows])
        maxima = {row.maximum("Maximum grade") for row in rows}
        if len(maxima) > 1 or not all(maxima):
            raise ValueError(f"{path} needs the same Maximum grade, above 0, in every row")
        self._column = Column("Grade", maxima.pop())
        self._in_groups = "group" in names

    def column(self, assignment: str, title: str) -> Column:
        return self._column

    def owners(self, mark: Mark) -> list[Person]:
        if not self._in_groups or mark.site not in (self.site, ""):
            return super().owners(mark)
        # A group's folder carries the group's id, which may also be some participant's number.
        members = [p for p in self.people if _in_file_name(p.row["Group"]) == folded(mark.student)]
        if len({member.row["Group"] for member in members}) > 1:
            raise LeftOut("the name fits more than one group", members)
        if members or not mark.student_id:
            return members or self.named(mark)
        # Or there is a folder for each member, named Group-Member.
        for person in self.people:
            own = letters(person.row["Group"] + person.name)
            if person.id == mark.student_id and letters(mark.student) == own:
                return [person]
        raise LeftOut("not on the roster as a group or as a member of one")

    def lateness(self, mark: Mark) -> str:
        try:
            status = self.owners(mark)[0].row["Status"]
        except LeftOut:
            status = ""
        late = re.search(r"(\d+ \w+ )+late\b", " ".join(status.split()))
        return late[0] if late else super().lateness(mark)

    def barred(self, person: Person, column: Column) -> str:
        locked = folded(person.row["Grade can be changed"]) == "no"
        return "the grade is locked or overridden in Moodle's gradebook" if locked else ""

    def without_work(self, person: Person, column: Column) -> tuple[str, str]:
        status = person.row["Status"]
        if folded(status).startswith("submitted"):
            return "yes", f'Moodle says "{status}", but the work is not among those graded'
        return "no", ""

    def caution(self, mark: Mark, person: Person) -> str:
        is_draft = folded(person.row["Status"]).startswith("draft")
        return "the work is a draft that was never submitted" if is_draft else ""

    def table(self, column: Column, points: dict[Person, str]) -> list[list[str]]:
        # By the date, Moodle keeps a grade changed since. Without their column, comments stay.
        return [["Identifier", "Full name", "Grade", _MODIFIED]] + [
            [person.row["Identifier"], as_text(person.name), mark, person.row[_MODIFIED] or "-"]
            for person, mark in points.items()
        ]

    def page_name(self, mark: Mark, person: Person | None) -> str:
        return _page_name(person.name, person.id) if person else ""


class Export(Gradebook):
    """The course's gradebook, or its participants. Neither has the download's numbers."""

    site = "moodle"
    how_to_upload = _UPLOAD

    @staticmethod
    def recognises(names: set[str]) -> bool:
        return "first name" in names and bool({"last name", "surname"} & names)

    def __init__(self, path: Path, header: list[str], rows: list[Row], column: str) -> None:
        names = [f"{row['First name']} {row['Last name'] or row['Surname']}" for row in rows]
        logins = [
            {login: row.id(login, name) for login in _LOGINS}
            for name, row in zip(names, rows, strict=True)
        ]
        # Not the ID number: without its leading zeros it could be somebody else's.
        self._key = next((key for key in _LOGINS[:2] if all(row[key] for row in rows)), "")
        if not self._key:
            place = next(row.place for row in rows if not row["Email address"])
            raise ValueError(f"{place}: everyone's Email address is needed, or everyone's Username")
        self._times = {row.place: _time_of_export(row) for row in rows}
        people = [
            Person(name.strip(), own[self._key], tuple(own.values()), row)
            for name, own, row in zip(names, logins, rows, strict=True)
        ]
        super().__init__(path, people)
        self._columns = [
            (heading, match[1])
            for heading in header
            if (match := re.fullmatch(r"(?:Assignment: )?(.*) \(Real\)", heading, re.IGNORECASE))
            and not match[1].lower().endswith(" total")
        ]
        self._chosen = choose_column(path, self._columns, [column]) if column else ""
        self.how_to_import = (
            f"in Moodle, Grades > Import > CSV file; map from and to {self._key}"
            if self._columns
            else f"{path.name} does not show the marks in Moodle, so there is no file to import. "
            f"For one, pass the grading worksheet, or the gradebook exported with Real grades"
        )

    def column(self, assignment: str, title: str) -> Column:
        if not self._columns:
            return Column("", None)
        heading = self._chosen or choose_column(self.path, self._columns, [assignment, title])
        return Column(heading, None)

    def owners(self, mark: Mark) -> list[Person]:
        if mark.student_id and folded(mark.student) == "participant":
            raise LeftOut("anonymous, so pass the grading worksheet instead", self.people)
        return self.named(mark)

    def on_site(self, person: Person, column: Column) -> str:
        there = person.row[column.heading]
        return "" if there == "-" else there

    def table(self, column: Column, points: dict[Person, str]) -> list[list[str]]:
        # By the time of the export, Moodle knows a grade changed since.
        rows = [["Full name", self._key, as_text(column.heading), _EXPORTED]] + [
            [as_text(person.name), person.id, mark, self._times[person.row.place]]
            for person, mark in points.items()
        ]
        return rows if any(self._times.values()) else [row[:-1] for row in rows]

    def page_name(self, mark: Mark, person: Person | None) -> str:
        from_moodle = f"_{mark.student_id}_assignsubmission_" in mark.file
        return _page_name(person.name, mark.student_id) if person and from_moodle else ""


def _participant(row: Row) -> Person:
    identifier = re.fullmatch(r"[^\W\d]+\s(\d+)", row["Identifier"])
    if not identifier:
        raise ValueError(
            f'{row.place}: the Identifier must be like "Participant 5512"; '
            f"got {row['Identifier']!r}"
        )
    row.entries["identifier"] = " ".join(identifier[0].split())  # Moodle counts its bytes
    name = row["Full name"] or row["Identifier"]
    return Person(name, identifier[1], tuple(row.id(login, name) for login in _LOGINS), row)


def _time_of_export(row: Row) -> str:
    seconds = re.sub(r"[.,]0{1,2}$|[.,\s]", "", row[_EXPORTED])
    if not re.fullmatch(r"(\d{10})?", seconds, re.ASCII):
        raise ValueError(
            f'{row.place}: "{_EXPORTED}" has been changed to {row[_EXPORTED]!r}. '
            f"Export the file again, and do not save it in Excel"
        )
    return seconds


def _in_file_name(group: str) -> str:
    return folded(re.sub(r"""[&<>"`|':\\/]""", "", group).replace("_", " "))


def _page_name(name: str, participant: str) -> str:
    """Moodle splits the name at underscores, and passes over one that starts with . or ~."""
    plain = " ".join(re.findall(r"[^\W_]+", name)) or "Participant"
    return f"{plain}_{participant}_assignsubmission_file_feedback.html"
