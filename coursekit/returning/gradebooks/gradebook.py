"""What the sites share: whose each mark is, which marks may go in, and the files to write."""

import csv
import io
import zipfile
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path

from coursekit.returning.gradebooks.roster import (
    LeftOut,
    Mark,
    Person,
    folded,
    letters,
    name_key,
    number,
)
from coursekit.spreadsheets import as_csv, id_key, replace

CLASS_LIST = ("student", "id", "handed in", "lateness", "mark", "out of", "to import", "notes")


@dataclass(frozen=True)
class Column:
    """Where the marks go. The export may not give its maximum."""

    heading: str
    maximum: float | None

    def points(self, total: float, out_of: float) -> float:
        return round(total * self.maximum / out_of if self.maximum and out_of else total, 2)


@dataclass
class _Report:
    """What is gathered on the way through the class."""

    points: dict[Person, str] = field(default_factory=dict)
    pages: dict[str, Path] = field(default_factory=dict)
    rows: list[dict[str, str | float]] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    late: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unsent: list[str] = field(default_factory=list)


class Gradebook(ABC):
    site: str
    how_to_import: str
    how_to_upload: str

    def __init__(self, path: Path, people: list[Person]) -> None:
        if not people:
            raise ValueError(f"{path} lists no students")
        self.path, self.people = path, people
        self._by_id: dict[str, Person] = {}
        self._by_name: dict[str, list[Person]] = {}
        for person in people:
            if self._by_id.setdefault(id_key(person.id), person) is not person:
                raise ValueError(f"{person.row.place}: {person.id} is listed twice; keep one row")
            logins = (id_key(folded(login)) for login in person.logins if login)
            for key in {name_key(person.name), *logins}:
                self._by_name.setdefault(key, []).append(person)

    @abstractmethod
    def column(self, assignment: str, title: str) -> Column: ...

    @abstractmethod
    def table(self, column: Column, points: dict[Person, str]) -> list[list[str]]:
        """The rows of the file to import, header first."""

    @abstractmethod
    def page_name(self, mark: Mark, person: Person | None) -> str:
        """The name by which the bulk upload knows a feedback page, if it can have one."""

    def on_site(self, person: Person, column: Column) -> str:
        """The mark that is there already."""
        return person.row[column.heading]

    def barred(self, person: Person, column: Column) -> str:
        """Why this person can be given no mark."""
        return ""

    def without_work(self, person: Person, column: Column) -> tuple[str, str]:
        """Whether someone with no result handed in, and a note."""
        return "no", ""

    def caution(self, mark: Mark, person: Person) -> str:
        return ""

    def owners(self, mark: Mark) -> list[Person]:
        if not mark.student_id or mark.site not in (self.site, ""):
            return self.named(mark)
        person = self._by_id.get(id_key(mark.student_id))
        if not person:
            raise LeftOut("not on the roster")
        # An id from an unknown site may be this person's number by chance.
        if not mark.site and letters(mark.student) not in (
            letters(person.name),
            letters(name_key(person.name)),
        ):
            raise LeftOut(f"the roster gives that id to {person.name}", [person])
        return [person]

    def named(self, mark: Mark) -> list[Person]:
        found = self._by_name.get(id_key(name_key(mark.student)), [])
        if len(found) > 1:
            raise LeftOut(f"the name fits {' and '.join(map(str, found))}", found)
        if not found:
            raise LeftOut("not on the roster under that full name or login")
        return found

    def lateness(self, mark: Mark) -> str:
        return "late" if mark.late else ""

    def write(self, folder: Path, assignment: str, title: str, marks: list[Mark]) -> list[str]:
        """Write the files for one assignment, and return what the instructor should be told."""
        column, report = self.column(assignment, title), _Report()
        work: dict[Person, list[Mark]] = {}
        doubtful: set[Person] = set()
        for mark in marks:
            try:
                for person in self.owners(mark):
                    work.setdefault(person, []).append(mark)
            except LeftOut as reason:
                doubtful.update(reason.candidates)
                report.notes.append(f"Left out: {_label(mark)}: {reason}")
                self._add_page(report, mark, None)
        # Work of no known owner, or of a group, may be that of someone who seems to have none.
        unsure = bool(report.notes) or any(
            self.site == "canvas" and self.caution(mark, person)
            for person, own in work.items()
            for mark in own
        )
        for person in self.people:
            row: dict[str, str | float] = {"student": person.name, "id": person.id}
            if person in work:
                row |= self._with_work(report, person, work[person], column)
            elif person in doubtful:
                row |= {"handed in": "unknown", "notes": "work that was left out may be theirs"}
            else:
                row["handed in"], row["notes"] = self.without_work(person, column)
                if row["notes"]:
                    report.notes.append(f"No mark: {person}: {row['notes']}")
                else:
                    report.absent.append(str(person))
            report.rows.append(row)

        told = []
        if report.absent:
            proviso = " under their own name or id" if unsure else ""
            told.append(f"Handed in nothing{proviso}: {'; '.join(report.absent)}")
        if report.late:
            told.append(f"Late, with nothing taken off: {'; '.join(report.late)}")
        told += report.notes
        if report.points:
            told += _scales(column, marks)
        return told + self._save(folder / "gradebook", assignment, column, report)

    def _with_work(
        self, report: _Report, person: Person, own: list[Mark], column: Column
    ) -> dict[str, str | float]:
        mark, row = own[0], dict[str, str | float]({"handed in": "yes"})
        if len(own) > 1:
            reason = f"more than one submission fits: {', '.join(map(_label, own))}"
            report.notes.append(f"Left out: {person}: {reason}")
            return row | {"notes": reason}
        if lateness := self.lateness(mark):
            report.late.append(str(person) if lateness == "late" else f"{person}, {lateness}")
        reason = "unfinished: it awaits a hand mark, or was not graded"
        if mark.total is not None:
            row |= {"mark": mark.total, "out of": mark.out_of}
            points, there = column.points(mark.total, mark.out_of), self.on_site(person, column)
            reason = self.barred(person, column)
            if not reason and there and number(there) != points:
                reason = (
                    f"the site's mark, {there}, is kept. To replace it with {points:g}, "
                    f"empty that cell of {self.path.name} and run this again"
                )
            if not reason:
                self._add_page(report, mark, person)
                if there:
                    row["notes"] = "on the site already"
                elif column.heading:
                    report.points[person] = f"{points:.2f}".rstrip("0").rstrip(".")
                    row["to import"] = points
        if reason:
            report.notes.append(f"Left out: {person}: {reason}")
        if caution := self.caution(mark, person):
            report.notes.append(f"Check {person}: {caution}")
        notes = "; ".join(filter(None, [str(row.get("notes", "")), reason, caution]))
        return row | {"lateness": lateness, "notes": notes}

    def _add_page(self, report: _Report, mark: Mark, person: Person | None) -> None:
        if mark.total is None:
            return
        if name := self.page_name(mark, person):
            report.pages[name] = mark.feedback
        elif person:
            report.unsent.append(str(person))

    def _save(self, folder: Path, assignment: str, column: Column, report: _Report) -> list[str]:
        paths = sheet, pages, class_list = (
            folder / f"{assignment}-{self.site}-import.csv",
            folder / f"{assignment}-{self.site}-feedback.zip",
            folder / f"{assignment}-class-list.csv",
        )
        if any(path.exists() and path.samefile(self.path) for path in paths):
            raise ValueError(f"{self.path} would be overwritten; pass the site's own export")
        told = []
        if report.points:
            text = io.StringIO()
            csv.writer(text).writerows(self.table(column, report.points))
            replace(sheet, text.getvalue().encode())
            count = f"{len(report.points)} mark{'s' * (len(report.points) > 1)}"
            told.append(f'Import {sheet} ({count} for "{column.heading}"): {self.how_to_import}')
        else:
            sheet.unlink(missing_ok=True)  # or an earlier run's marks might be uploaded
            told.append("There is no new mark to import" if column.heading else self.how_to_import)
        if report.pages:
            replace(pages, _zipped(report.pages))
            told.append(f"{'Then upload' if report.points else 'Upload'} {pages}: ")
            told[-1] += self.how_to_upload
        else:
            pages.unlink(missing_ok=True)
        if report.unsent:
            told.append(
                "Send these their feedback yourself, as their work is not from the site's "
                f"download: {'; '.join(report.unsent)}"
            )
        replace(class_list, as_csv(CLASS_LIST, report.rows, ","))
        return [*told, f"The whole class is listed in {class_list}"]


def _label(mark: Mark) -> str:
    return f"{mark.student} ({mark.student_id})" if mark.student_id else mark.student


def _scales(column: Column, marks: list[Mark]) -> list[str]:
    scales = sorted({mark.out_of for mark in marks if mark.total is not None} - {column.maximum})
    ours = " or ".join(f"{scale:g}" for scale in scales)
    if not column.maximum:
        return [f'The export gives "{column.heading}" no maximum: check that it is out of {ours}']
    return [f"Marks out of {ours} are scaled to the site's {column.maximum:g}"] if scales else []


def _zipped(pages: dict[str, Path]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, page in pages.items():
            archive.writestr(name, page.read_bytes())
    return data.getvalue()
