"""The sheet in which the instructor marks by hand. Grading adds rows to it and drops none."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coursekit.assignments import assignments
from coursekit.marking.store import Result
from coursekit.roles import BY_HAND
from coursekit.spreadsheets import as_csv, read_csv, replace

COLUMNS = ("student", "question", "out of", "mark", "comment", "submission")
TOTAL = "total"


@dataclass(frozen=True)
class HandMark:
    mark: float | None
    comment: str


class HandMarks:
    def __init__(self, path: Path, results: dict[str, Result]) -> None:
        """Read the sheet, and check each mark against the results so far."""
        self.path = path
        self.columns: list[str] = []
        self.rows: list[dict[str, Any]] = []
        self.marks: dict[tuple[str, str], HandMark] = {}
        self.unused: list[str] = []
        if not path.exists():
            return
        owners = {k.lower(): r for key, r in results.items() for k in (*r.get("keys", ()), key)}
        self.columns, rows = read_csv(path, required=("question", "mark", "submission"))
        for line, row in rows.items():
            place = f"{path}, line {line}"
            key = row["submission"].lower(), row["question"].lower()
            given = HandMark(_number(row["mark"], place), row.get("comment", ""))
            if self._add(key, given, place) and given.mark is not None:
                self._check(key, given.mark, owners.get(key[0]), place)
            self.rows.append(row | {"mark": "" if given.mark is None else given.mark})

    def _add(self, key: tuple[str, str], given: HandMark, place: str) -> bool:
        """Keep the row, unless it repeats one above it and says nothing new."""
        other, blank = self.marks.get(key), HandMark(None, "")
        if other and any(key) and len({other, given} - {blank}) > 1:
            raise ValueError(f"{place}: {key[1]} of {key[0]} is listed twice; keep one row")
        if other and given == blank:
            return False
        self.marks[key] = given
        return True

    def _check(self, key: tuple[str, str], mark: float, result: Result | None, place: str) -> None:
        names = {name.lower(): (name, most) for name, most in questions(result or {}).items()}
        if not result or key[1] not in names:
            what = f"{key[0]} has no question {key[1]!r}" if result else f"no graded {key[0]!r}"
            self.unused.append(f"{place}: the mark is kept but not counted: {what}")
            return
        name, most = names[key[1]]
        # If it was in range when it was given, the points have changed, which the notes will say.
        accepted = result.get("marked", {}).get(name, {}).get("mark") == mark
        if most is not None and mark > most and not accepted:
            raise ValueError(f"{place}: the mark {mark:g} is above the maximum, {most:g}")

    def get(self, key: str, result: Result, question: str) -> HandMark:
        """The mark under this key, or failing that under one that the result has replaced."""
        keys = (key, *result.get("keys", ()))
        found = list(filter(None, (self.marks.get((k.lower(), question.lower())) for k in keys)))
        return min(found, key=lambda given: given.mark is None, default=HandMark(None, ""))

    def update(self, results: dict[str, Result], separator: str) -> None:
        """Add a row for each mark that is wanted, and keep the maxima true."""
        wanted = {
            (key.lower(), name.lower()): {
                "student": result["student"],
                "question": name,
                "out of": questions(result)[name] or "",
                "submission": key,
            }
            for key, result in sorted(results.items())
            for name in result.get("written", [TOTAL])
            if (key.lower(), name.lower()) in self.marks or self.get(key, result, name).mark is None
        }
        rows = [row for key, row in wanted.items() if key not in self.marks]
        changed = bool(rows)
        for row in self.rows:
            most = wanted.get((row["submission"].lower(), row["question"].lower()), {}).get(
                "out of"
            )
            if most and re.fullmatch(_NUMBER, row.get("out of", "")):
                changed |= _number(row["out of"], "") != most
                row["out of"] = most
        if changed:
            if self.path.exists():
                replace(self.path.with_suffix(".previous.csv"), self.path.read_bytes())
            columns = list(dict.fromkeys([*self.columns, *COLUMNS]))
            replace(self.path, as_csv(columns, self.rows + rows, separator))


def parts_of(result: Result) -> dict[str, dict[str, Result]]:
    """Its checks and written answers. Work that could not be graded has the source's, unscored."""
    if "checks" in result:
        return {"checks": result["checks"], "written": result["written"]}
    assignment = assignments().get(result.get("assignment", ""))
    return {
        group: {name: {"out_of": most} for name, most in assignment.points(*roles).items()}
        if assignment
        else {}
        for group, roles in (("checks", ("test",)), ("written", BY_HAND))
    }


def questions(result: Result) -> dict[str, float | None]:
    """All that may be marked by hand, with the most that it can earn, if that is known."""
    groups = parts_of(result).values()
    most = {name: part["out_of"] for group in groups for name, part in group.items()}
    return most | {TOTAL: sum(most.values()) if most else None}


_NUMBER = re.compile(r"(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", re.ASCII)


def _number(typed: str, place: str) -> float | None:
    if not typed:
        return None
    # No question is worth a thousand points, so a comma is a decimal comma.
    if not _NUMBER.fullmatch(typed):
        raise ValueError(
            f"{place}: the mark must be a number such as 3 or 2.5, or empty; got {typed!r}"
        )
    return float(typed.replace(",", "."))
