"""Grade a class. Results build up in one folder, over all the assignments of a course."""

import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from joblib import cpu_count
from tqdm import tqdm

from coursekit.assignments import assignments, named
from coursekit.authoring import faults
from coursekit.intake.submissions import Submission, collect
from coursekit.marking.hand_marks import HandMarks
from coursekit.marking.marks import AWAITING, NOT_GRADED, Row, marked, marked_for
from coursekit.marking.results import result_of
from coursekit.marking.store import Result, Store, course_seed
from coursekit.returning.gradebooks import Gradebook, Mark, read_gradebook
from coursekit.returning.reports import feedback_page, write_reports
from coursekit.running.execution import Conditions

MAX_DEFAULT_JOBS = 8  # each may take 4 GB


def grade(
    submissions: Path,
    folder: Path,
    seed: str = "",
    timeout: int = 60,
    separator: str = ",",
    *,
    jobs: int | None = None,
    assignment: str = "",
    roster: Path | None = None,
    column: str = "",
) -> None:
    if submissions.resolve() in (folder.resolve(), *folder.resolve().parents):
        raise ValueError(f"the folder for the marks, {folder}, must lie outside the submissions")
    # A slip in any of these should show now, not in an hour.
    gradebook = read_gradebook(roster, column) if roster else None
    assignment = named(assignment).name if assignment else ""
    found, remarks = _collect(submissions, assignment)
    subject = (assignment or _subject(found)) if gradebook else ""
    if gradebook:
        gradebook.column(subject, assignments()[subject].title)
    store, sheet = Store(folder), folder / "hand-marks.csv"
    found = list(map(store.told_apart, found))
    hand, fresh = HandMarks(sheet, store.results), not store.results
    conditions = Conditions(course_seed(folder / "course-seed.txt", seed), timeout)

    jobs = jobs or min(cpu_count(), MAX_DEFAULT_JOBS)
    keys = _grade_all(submissions, found, store, hand, conditions, jobs)
    hand = HandMarks(sheet, store.results)  # it may have been saved meanwhile
    hand.update(store.results, separator)
    rows = {key: marked(key, result, hand) for key, result in sorted(store.results.items())}
    _note_lateness(list(rows.values()), folder, store, gradebook, subject)
    remarks += hand.unused + _warnings(list(rows.values()), keys)
    remarks += write_reports(folder, list(rows.values()), separator)
    for remark in remarks:
        _say(f"Attention: {remark}")
    if gradebook:
        marks = [_mark(folder, row) for row in rows.values() if row["assignment"] == subject]
        for line in gradebook.write(folder, subject, assignments()[subject].title, marks):
            _say(line)

    graded = sum(submission.cells is not None for submission in found)
    summary = f"Graded {graded} of {len(found)}. The marks are in {folder / 'marks.csv'}."
    # One unreadable file from a latecomer is no failure of the run.
    if all(rows[key]["status"] == NOT_GRADED for key in keys) and (fresh or len(keys) > 1):
        raise ValueError(f"nothing could be graded; the lines above say why. {summary}")
    _say(summary)


def _say(line: str) -> None:
    tqdm.write("".join(character if character.isprintable() else " " for character in line))
    sys.stdout.flush()


def _collect(path: Path, assignment: str) -> tuple[list[Submission], list[str]]:
    found, remarks = collect(path)
    if not found:
        shown = remarks[:10] + [f"and {len(remarks) - 10} more"] * (len(remarks) > 10)
        raise ValueError("\n  ".join([f"nothing in {path} could be graded:", *shown]))
    names = {submission.assignment for submission in found} - {""}
    for name in sorted(names):
        faults.refuse(name, faults.of_form(assignments()[name].source))
    # A PDF says nothing of its assignment, but the rest of its download does.
    likely = assignment or (names.pop() if len(names) == 1 else "")
    taken = {(one.student, one.student_id) for one in found if one.assignment == likely}
    return [
        one
        if one.assignment or (one.student, one.student_id) in taken
        else replace(one, assignment=likely)
        for one in found
    ], remarks


def _subject(found: list[Submission]) -> str:
    """The assignment that the download is for."""
    counts = Counter(submission.assignment for submission in found if submission.assignment)
    for name, count in counts.items():
        if 2 * count > counts.total():
            return name
    raise ValueError("say which assignment goes into the gradebook, as in --assignment hw1")


def _grade_all(
    download: Path,
    found: list[Submission],
    store: Store,
    hand: HandMarks,
    conditions: Conditions,
    jobs: int,
) -> list[str]:
    """Grade several at a time, and save and report them in order. Return their keys."""
    places = _places(found, store)
    pool = ThreadPoolExecutor(jobs)
    try:
        results = [
            pool.submit(result_of, submission, store.results.get(keys[0], {}), conditions, download)
            for submission, keys in zip(found, places, strict=True)
        ]
        quiet = bool(os.environ.get("CONTRACTLAB_QUIET"))
        bar = tqdm(results, "Grading", unit=" notebooks", disable=quiet, leave=False)
        for future, submission, keys in zip(bar, found, places, strict=True):
            result = future.result()
            _keep(store, hand, keys, result)
            # The student may have mended a file that could not be told apart before.
            for key in store.keys_of(submission, "") if submission.assignment else ():
                if [key] not in places and not marked_for(key, store.results[key], hand):
                    store.retire(key)
            _say(_summary(marked(keys[0], result, hand)))
    finally:
        conditions.cancelled.set()
        pool.shutdown(cancel_futures=True)
    return [keys[0] for keys in places]


def _places(found: list[Submission], store: Store) -> list[list[str]]:
    """For each submission, the key for its result, and then any others that it replaces."""
    exact = {submission.key for submission in found}
    places: list[list[str]] = []
    taken: set[str] = set()
    for submission in found:
        keys = store.keys_of(submission, submission.assignment)
        free = [k for k in keys if k not in taken and (k == submission.key or k not in exact)]
        places.append(free or [submission.key])
        taken.update(places[-1])
    return places


def _keep(store: Store, hand: HandMarks, keys: list[str], result: Result) -> None:
    """Save a result with what each hand mark was given for, so that a stale one shows."""
    earlier = {key: store.results[key] for key in keys if key in store.results}
    result["marked"] = {}
    for key, old in reversed(earlier.items()):
        result["marked"] |= marked_for(key, old, hand)
    others = keys[1:] + [key for old in earlier.values() for key in old.get("keys", ())]
    result["keys"] = list(dict.fromkeys(others))
    result["history"] += [f"merged with the row of {earlier[key]['student']}" for key in keys[1:]]
    store.save(keys[0], result)
    for key in keys[1:]:
        store.retire(key)


def _note_lateness(
    rows: list[Row], folder: Path, store: Store, gradebook: Gradebook | None, subject: str
) -> None:
    for row in rows:
        if gradebook and row["assignment"] == subject:
            row["lateness"] = gradebook.lateness(_mark(folder, row))
            result = store.results[row["submission"]]
            if row["lateness"] != result.get("lateness", ""):  # a later run may have no roster
                store.save(row["submission"], result | {"lateness": row["lateness"]})
        if lateness := row.get("lateness") or ("late" if row.get("late") else ""):
            row["notes"].append(lateness)


def _mark(folder: Path, row: Row) -> Mark:
    return Mark(
        student=row["student"],
        student_id=row["id"],
        site=row.get("site", ""),
        file=row["file"],
        total=row["total"] if row["status"] == "complete" else None,
        out_of=row.get("out of") or assignments()[row["assignment"]].out_of,
        late=row.get("late", False),
        feedback=feedback_page(folder, row),
    )


def _warnings(rows: list[Row], keys: list[str]) -> list[str]:
    told = [
        f"{_who(row)}: {note}. To settle it, change its mark or comment in hand-marks.csv"
        for row in rows
        for note in row["stale"]
    ]
    told += [
        f"{_who(row)}: {remark}"
        for row in rows
        if row["submission"] in keys
        for remark in row.get("remarks", ())
    ]
    # A group's downloads need not all carry the same member's id.
    present = {(r["student"], r["assignment"]): r["id"] for r in rows if r["submission"] in keys}
    told += [
        f"{_who(row)} has a namesake with the id {other}; see that they are not the same"
        for row in rows
        if row["submission"] not in keys
        and (other := present.get((row["student"], row["assignment"])))
    ]
    outdated = Counter((row["assignment"], row["outdated"]) for row in rows if row["outdated"])
    return told + [
        f"{count} of the marks for {name} are out of date: {change}. Grade their download again"
        for (name, change), count in outdated.items()
    ]


def _who(row: Row) -> str:
    return " ".join(filter(None, (row["student"], row["id"], row["assignment"])))


def _summary(row: Row) -> str:
    verdicts = []
    if "automatic" in row:
        verdicts.append(f"{row['automatic']:g} of {row['automatic out of']:g} automatic")
    if row.get("total", AWAITING) != AWAITING:
        verdicts.append(f"{row['total']:g} in all")
    return "; ".join([f"{_who(row)}: {', '.join(verdicts) or 'NOT GRADED'}", *row["notes"]])
