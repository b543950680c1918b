"""Find out who handed in what, from a folder or a zip. Nothing in it is changed."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from coursekit.intake.companions import companions
from coursekit.intake.listing import listing, members
from coursekit.intake.notebooks import Cell as Cell
from coursekit.intake.notebooks import assignment_of, read_cells
from coursekit.intake.sites import folders, read_sites
from coursekit.intake.sites.claims import Claim, Person
from coursekit.intake.sites.words import assignment_named
from coursekit.seeds import digest

MAX_FILE_BYTES = 30_000_000
MAX_STUDENT_BYTES = 100_000_000
_MAX_LISTED = 5
_DOCUMENTS = (".pdf", ".html", ".htm", ".doc", ".docx", ".ipynb")


@dataclass
class Submission:
    """One student's work on one assignment. With no `cells`, `notes` says why it is not graded."""

    student: str
    student_id: str
    assignment: str
    file: str
    cells: list[Cell] | None
    notes: list[str] = field(default_factory=list)
    site: str = ""  # canvas, moodle, blackboard, brightspace or gradescope; empty for folders
    section: str = ""
    late: bool = False
    submitted: str = ""  # ISO time, where the download gives one
    # Whatever came with the notebook, by relative POSIX path from the notebook's folder.
    files: dict[str, Callable[[], bytes]] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """A name for files and rows that no spreadsheet or file system will alter."""
        plain = unicodedata.normalize("NFKD", self.student).encode("ascii", "ignore").decode()
        stem = "-".join(re.findall("[a-z0-9]+", plain.lower()))[:40] or "student"
        return f"{self.assignment or 'unknown'}-{stem}-{digest(self.student, self.student_id)[:8]}"


@dataclass
class _Item:
    """One of a student's files, and what came of reading it."""

    claim: Claim
    assignment: str = ""  # by its content if it has cells, and otherwise by its name
    cells: list[Cell] | None = None
    fault: str = ""
    serious: bool = False  # worth a note even beside a good notebook
    usable: bool = True  # as a file beside the notebook


def collect(path: Path) -> tuple[list[Submission], list[str]]:
    """The submissions, and a line for each file that belongs to nobody for certain."""
    files = listing(path)
    only_a_zip = len(files) == 1 and files[0].is_zip and not files[0].parts[1:]
    if path.is_dir() and only_a_zip and not read_sites(files)[0]:
        files = listing(next(path.glob("[!.]*.[zZ][iI][pP]")))

    by_person: dict[Person, list[Claim]] = {}
    strays = []
    for claim in folders.read(files):
        if claim.person:
            by_person.setdefault(claim.person, []).append(claim)
        elif claim.note:
            strays.append(f"{claim.file.name}: {claim.note}")
    found = [one for person in sorted(by_person) for one in _sort_out(person, by_person[person])]
    if not found and not strays:
        raise ValueError(f"there are no submissions in {path}")
    return found, strays


def _sort_out(person: Person, claims: list[Claim]) -> list[Submission]:
    """One student's files, as one submission for each assignment."""
    items = _read([claim for claim in claims if claim.path])
    graded = {item.assignment for item in items if item.cells is not None}
    failed = {
        item.assignment
        for item in items
        if not graded or item.serious or item.claim.path[-1].lower().endswith(_DOCUMENTS)
    }
    doubts = sorted({claim.note for claim in claims if claim.path and claim.note})
    submissions = []
    for name in sorted((graded | failed) - {""}) or [""]:
        own = [item for item in items if item.assignment in (name, "")]
        if name in graded:
            chosen, cells, notes = _latest(own)
        else:
            chosen, cells, notes = [], None, _why_not(own, claims)
        about = [item.claim for item in own if item.assignment] or claims
        lead = chosen[0] if chosen else max(about, key=lambda claim: claim.submitted)
        beside = {}
        if cells is not None:
            beside = companions(lead, _others(items, name))
            notes += _about_attempts(lead, _times(claims, items, name), beside)
        submissions.append(
            Submission(
                person.name,
                person.id,
                name,
                ", ".join(claim.file.name for claim in chosen),
                cells,
                notes + doubts,
                person.site,
                lead.section,
                lead.late,
                lead.submitted,
                {path: claim.file.read for path, claim in beside.items()},
            )
        )
    return submissions


def _read(claims: list[Claim]) -> list[_Item]:
    """Within the limits on size. Notebooks come first, then later attempts, then small files."""
    items, room = [], MAX_STUDENT_BYTES
    for item in sorted(_unzipped(claims), key=_priority, reverse=True):
        items.append(item)
        if item.fault:
            continue
        file = item.claim.file
        try:
            if file.size > MAX_FILE_BYTES:
                raise ValueError(f"it is larger than {MAX_FILE_BYTES // 10**6} MB")
            if file.size > room:
                raise ValueError(f"a student's files may total {MAX_STUDENT_BYTES // 10**6} MB")
            room -= file.size
            data = file.read()
        except Exception as error:  # a damaged or locked zip can raise almost anything
            item.fault, item.serious, item.usable = str(error), True, False
            continue
        try:
            item.serious = ".ipynb" in item.claim.path[-1].lower()
            cells = read_cells(data)
            item.assignment, item.cells, item.serious = assignment_of(cells), cells, False
        except ValueError as error:
            item.fault = str(error)
            # A sound notebook that is no assignment is the student's own scratch work.
            item.serious &= "no assignment" not in item.fault
    return sorted(items, key=lambda item: item.claim.file.name)


def _priority(item: _Item) -> tuple[bool, str, int]:
    return ".ipynb" in item.claim.path[-1].lower(), item.claim.submitted, -item.claim.file.size


def _unzipped(claims: list[Claim]) -> list[_Item]:
    """Each file, and the members of a zip as if it had been unpacked where it lies."""
    items = []
    for claim in claims:
        items.append(item := _Item(claim, assignment_named(claim.path[-1])))
        if claim.file.is_zip and claim.file.size <= MAX_FILE_BYTES:
            try:
                for file in members(claim.file):
                    inner = replace(claim, file=file, path=(*claim.path[:-1], *file.parts))
                    items.append(_Item(inner, assignment_named(file.parts[-1])))
            except Exception as error:  # as above
                item.fault, item.serious, item.usable = str(error), True, False
    return items


def _latest(items: list[_Item]) -> tuple[list[Claim], list[Cell] | None, list[str]]:
    """The notebook of the last attempt that has one: its copies, its cells and any notes."""
    time = max(item.claim.submitted for item in items if item.cells is not None)
    versions = [item for item in items if item.cells is not None and item.claim.submitted == time]
    notes = _faults([item for item in items if item.serious and item.claim.submitted >= time])
    chosen, cells = [item.claim for item in versions], versions[0].cells
    if any(item.cells != cells for item in versions):
        names = ", ".join(claim.file.name for claim in chosen)
        return chosen, None, [f"ambiguous: these differ, so keep only one of {names}", *notes]
    return chosen, cells, notes


def _why_not(items: list[_Item], claims: list[Claim]) -> list[str]:
    opened = [item for item in items if item.serious or not item.claim.file.is_zip]
    telling = [item for item in opened if item.serious or item.assignment] or opened
    entries = [f"{claim.file.name}: {claim.note}" for claim in claims if not claim.path]
    return _faults(telling) or (not items and entries) or ["no notebook was handed in"]


def _faults(items: list[_Item]) -> list[str]:
    lines = [f"{item.claim.file.name}: {item.fault}" for item in items]
    if len(lines) > _MAX_LISTED + 1:
        return [*lines[:_MAX_LISTED], f"nor could {len(lines) - _MAX_LISTED} more files be used"]
    return lines


def _others(items: list[_Item], assignment: str) -> list[Claim]:
    """All but the notebook itself, its other versions and the zips that they came in."""
    versions = [item for item in items if item.cells is not None and item.assignment == assignment]
    return [
        item.claim
        for item in items
        if item.usable
        and not any(
            f"{one.claim.file.name}/".startswith(f"{item.claim.file.name}/") for one in versions
        )
    ]


def _times(claims: list[Claim], items: list[_Item], assignment: str) -> list[str]:
    """Of the attempts, leaving out those that were at another assignment."""
    notebooks = [item for item in items if item.cells is not None]
    at_any = {item.claim.submitted for item in notebooks}
    at_this = {item.claim.submitted for item in notebooks if item.assignment == assignment}
    return sorted(at_this | ({claim.submitted for claim in claims} - at_any))


def _about_attempts(notebook: Claim, times: list[str], beside: dict[str, Claim]) -> list[str]:
    if len(times) == 1:
        return []
    time = notebook.submitted.replace("T", " ")
    note = f"the latest of {len(times)} attempts is taken, that of {time}"
    if times[-1] != notebook.submitted:
        last = times[-1].replace("T", " ")
        note = f"the attempt of {time} is taken; the latest, of {last}, has no usable notebook"
    borrowed = [
        path
        for path, claim in beside.items()
        if claim.submitted != notebook.submitted and claim.submitted in times
    ]
    listed = ", ".join(borrowed[:_MAX_LISTED] + ["..."] * (len(borrowed) > _MAX_LISTED))
    return [note, f"taken from other attempts: {listed}"] if borrowed else [note]
