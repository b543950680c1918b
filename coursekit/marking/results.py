"""Grade one submission, and say how its result differs from the one before."""

import base64
import hashlib
import mimetypes
from pathlib import Path
from urllib.parse import quote

import contractlab
from coursekit.assignments import Assignment, assignments
from coursekit.intake.notebooks import Cell
from coursekit.intake.submissions import Submission
from coursekit.marking.store import FORMAT, Result
from coursekit.roles import BY_HAND
from coursekit.running.execution import NOT_ATTEMPTED, Conditions, execute
from coursekit.running.plan import make_plan
from coursekit.running.work import own_work
from coursekit.seeds import digest

# A wrong answer or an empty one is the student's affair. Anything else deserves a line.
_ORDINARY = ("AssertionError", "NameError", NOT_ATTEMPTED)
_MISSING_PACKAGE = "ModuleNotFoundError"


def result_of(
    submission: Submission, earlier: Result, conditions: Conditions, download: Path
) -> Result:
    who = {"student": submission.student, "id": submission.student_id, "site": submission.site}
    history = list(earlier.get("history", []))
    if earlier and earlier["student"] != submission.student:
        history.append(f"listed before as {earlier['student']}")
    if submission.cells is None and "checks" in earlier:
        aside = "; ".join(submission.notes)
        note = f"the mark is still that of {earlier['file']}; a later hand-in was not graded"
        return earlier | who | {"history": history, "set_aside": f"{note} ({aside})"}
    version = [digest(str(download.resolve())), digest(repr(submission.cells))]
    if "checks" in earlier and _is_older(submission, version, earlier):
        note = f"the mark is that of a later hand-in; the older {submission.file} was passed over"
        return earlier | {"history": history, "set_aside": note}
    versions = [old for old in earlier.get("versions", []) if old != version]
    result: Result = {
        "format": FORMAT,
        **who,
        "assignment": submission.assignment,
        "file": submission.file,
        "section": submission.section or earlier.get("section", ""),
        "submitted": submission.submitted,
        "versions": [*versions, version],  # each is digests of a download and of the notebook
        "late": submission.late,
        "lateness": earlier.get("lateness", ""),  # only a roster can bring this up to date
        "notes": list(submission.notes),
        "history": history,
    }
    if submission.cells is not None:
        _grade(result, submission, submission.cells, earlier, conditions)
        history += _changes(earlier, result)
    return result


def _is_older(submission: Submission, version: list[str], earlier: Result) -> bool:
    """By the site's dates, or because another download has replaced this very notebook."""
    if submission.submitted and earlier.get("submitted"):
        return submission.submitted < earlier["submitted"]
    *replaced, latest = earlier.get("versions") or [version]
    return version in replaced and version[0] != latest[0] and version[1] != latest[1]


def _grade(
    result: Result,
    submission: Submission,
    cells: list[Cell],
    earlier: Result,
    conditions: Conditions,
) -> None:
    assignment = assignments()[submission.assignment]
    work, files = own_work(assignment, cells), _read(submission, result["notes"])
    plan = make_plan(assignment, work.cells)
    result["edition"] = edition(assignment)
    result["files"] = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    settings = (conditions.seed, conditions.timeout, contractlab.__version__, result["files"])
    result["inputs"] = digest(repr(plan), result["edition"], repr(settings))
    # The instructor may have installed the package since.
    lacked = any(_MISSING_PACKAGE in note for note in earlier.get("notes", []))
    if earlier.get("inputs") == result["inputs"] and not lacked:
        result |= {"checks": earlier["checks"], "cells": earlier["cells"]}
    else:
        result |= execute(assignment, plan, files, conditions)

    result["written"] = {}
    for name, out_of in assignment.points(*BY_HAND).items():
        answer, pictures = _joined(work.written[name], files)
        result["written"][name] = {"out_of": out_of, "answer": answer, "pictures": pictures}
        result["written"][name]["task"] = name in assignment.points("task")
    other = [_joined([cell], files) for cell in work.other_text]
    result["other_text"] = [text for text, _ in other]
    result["other_pictures"] = [pictures for _, pictures in other]
    result["remarks"] = work.remarks
    result["notes"] += work.notes + _troubles(result)


def edition(assignment: Assignment) -> str:
    """Changes whenever the checks might give another mark."""
    code = [cell.source for cell in assignment.cells("given", "test")]
    return digest(*code, str(assignment.points("test")))


def _read(submission: Submission, notes: list[str]) -> dict[str, bytes]:
    files = {}
    for name, read in sorted(submission.files.items()):
        try:
            files[name] = read()
        except Exception as error:  # a damaged or locked zip can raise almost anything
            notes.append(f"{name} could not be read: {error}")
    return files


def _joined(cells: list[Cell], files: dict[str, bytes]) -> tuple[str, dict[str, str]]:
    """The cells as one text, and the pictures that it shows, by the address that it uses."""
    texts: list[str] = []
    pictures: dict[str, str] = {}
    for n, cell in enumerate(cells):
        # Jupyter calls every pasted picture image.png.
        prefix = f"attachment:{n}-" if pictures and cell.pictures else "attachment:"
        texts.append(cell.source.strip().replace("attachment:", prefix))
        pictures |= {prefix + name: data for name, data in cell.pictures.items()}
    text = "\n\n".join(texts)
    for name, data in files.items():
        kind = mimetypes.guess_type(name)[0] or ""
        if kind.startswith("image/") and (name in text or quote(name) in text):
            pictures[name] = f"data:{kind};base64,{base64.b64encode(data).decode()}"
    return text, pictures


def _troubles(result: Result) -> list[str]:
    checks = result["checks"]
    untried = [name for name, check in checks.items() if check["message"] == NOT_ATTEMPTED]
    notes = [f"{NOT_ATTEMPTED}: {', '.join(untried)}"] if untried else []
    notes += [
        f"{cell['label']}: {cell['message']}"
        for cell in result["cells"]
        if cell["message"] and cell["message"] != "NotImplementedError"
    ]
    return notes + [
        f"{name}: {check['message']}"
        for name, check in checks.items()
        if check["message"] and not check["message"].startswith(_ORDINARY)
    ]


def code_of(result: Result) -> str:
    """A digest of the student's own code, as it ran."""
    return digest(*(cell["source"].strip() for cell in result.get("cells", []) if cell["source"]))


def _changes(earlier: Result, result: Result) -> list[str]:
    if "checks" not in earlier:
        return []
    moved = [
        f"{name} from {_share(earlier['checks'].get(name))} to {_share(result['checks'].get(name))}"
        for name in earlier["checks"] | result["checks"]
        if _share(earlier["checks"].get(name)) != _share(result["checks"].get(name))
    ]
    if not moved:
        return []
    if (
        code_of(earlier) != code_of(result)
        or earlier.get("files", result["files"]) != result["files"]
    ):
        cause = "a new submission"
    else:
        cause = "grading again" if earlier.get("edition") == result["edition"] else "new checks"
    before, after = (sum(c["score"] for c in r["checks"].values()) for r in (earlier, result))
    return [f"{cause} changed the automatic mark from {before:g} to {after:g} ({', '.join(moved)})"]


def _share(check: Result | None) -> str:
    return f"{check['score']:g}/{check['out_of']:g}" if check else "nothing"
