"""The folder of grades: the course seed, and a result for each student and assignment.

A result is a JSON object of format 1. A reader may count only on the keys `student`, `id`,
`assignment`, `file` and `notes`, and, if it was graded, `checks`, `cells` and `written`.
"""

import dataclasses
import json
from pathlib import Path
from typing import Any

from coursekit.intake.submissions import Submission
from coursekit.spreadsheets import replace

FORMAT = 1
Result = dict[str, Any]


def course_seed(path: Path, given: str) -> str:
    kept, given = path.read_text("utf-8-sig").strip() if path.exists() else "", given.strip()
    if kept and given and kept != given:
        raise ValueError(
            f"the course seed differs from the one in {path}, so classmates would get different "
            f"tests. Leave it out, or grade into another folder"
        )
    if not kept and not given:
        raise ValueError(
            "the first grading needs a course seed, any secret phrase: "
            'make grade SUBMISSIONS=... COURSE_SEED="...", or --seed "..."'
        )
    if not kept:
        replace(path, f"{given}\n".encode())
    return kept or given


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        paths = sorted((folder / "results").glob("[!.]*.json"), key=lambda p: p.stat().st_mtime)
        self.results: dict[str, Result] = {path.stem: _load(path) for path in paths}

    def keys_of(self, submission: Submission, assignment: str) -> list[str]:
        """The results that are this student's, the one to continue first."""
        found = [
            key
            for key, result in reversed(self.results.items())
            if result["assignment"] == assignment and _same_student(result, submission)
        ]
        return sorted(found, key=lambda key: "checks" not in self.results[key])

    def told_apart(self, submission: Submission) -> Submission:
        """With an id, if a namesake from another section has been graded before."""
        other = self.results.get(submission.key)
        if not other or _same_student(other, submission):
            return submission
        return dataclasses.replace(
            submission,
            student_id=f"{submission.section}/{submission.student}",
            notes=[*submission.notes, f"taken to be another person than in {other['section']}"],
        )

    def save(self, key: str, result: Result) -> None:
        self.results[key] = result
        replace(self.folder / "results" / f"{key}.json", json.dumps(result, indent=1).encode())

    def retire(self, key: str) -> None:
        """Take a result off the sheet. Its file is kept."""
        del self.results[key]
        path = self.folder / "results" / f"{key}.json"
        replace(path.parent / "replaced" / path.name, path.read_bytes())
        path.unlink()
        (self.folder / "feedback" / f"{key}.html").unlink(missing_ok=True)


def _same_student(result: Result, submission: Submission) -> bool:
    if result.get("section") and submission.section and not submission.site:
        return (result["student"], result["section"]) == (submission.student, submission.section)
    if (result["student"], result["id"]) == (submission.student, submission.student_id):
        return True
    if "site" not in result and "checks" in result and _ends(submission.file, result["file"]):
        return True  # the same file, whose path an earlier reader took for another name
    same_site = result.get("site", submission.site) == submission.site
    return same_site and bool(result["id"]) and result["id"] == submission.student_id


def _ends(path: str, end: str) -> bool:
    return f"/{path}".endswith(f"/{end}")


def _load(path: Path) -> Result:
    try:
        result = json.loads(path.read_bytes())
        version = result["format"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged; delete it to grade that work afresh") from None
    if version != FORMAT:
        raise ValueError(f"{path} has format {version}; this version reads format {FORMAT}")
    return result
