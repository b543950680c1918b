"""A result with the hand marks applied: its totals, and a note wherever one may be stale."""

from typing import Any

from coursekit.assignments import assignments
from coursekit.marking.hand_marks import TOTAL, HandMark, HandMarks, parts_of, questions
from coursekit.marking.results import code_of, edition
from coursekit.marking.store import Result
from coursekit.roles import BY_HAND
from coursekit.seeds import digest

AWAITING = "awaiting mark"
NOT_GRADED = "not graded"
Row = dict[str, Any]


def _basis(result: Result, question: str) -> Result:
    """What an instructor who marks this question sees."""
    checks, written = parts_of(result).values()
    basis = {"out_of": questions(result)[question], "score": None, "work": ""}
    if "checks" not in result:
        return basis
    if question in written:
        part = written[question]
        shown = [part["answer"], *part.get("pictures", {}).values()]
        # A task has no answer cell: its mark is for the whole notebook.
        return basis | {"work": digest(*shown, code_of(result) if part.get("task") else "")}
    if question in checks:
        return basis | {"score": checks[question]["score"], "work": code_of(result)}
    answers = (part["answer"] for part in written.values())
    score = sum(check["score"] for check in checks.values())
    return basis | {"score": score, "work": digest(code_of(result), *answers)}


def marked_for(key: str, result: Result, hand: HandMarks) -> dict[str, Result]:
    """Each hand mark with the work that it was given for: this result's, if it is new."""
    found = {}
    for name in questions(result):
        given = hand.get(key, result, name)
        if given.mark is None:
            continue
        entry = {"mark": given.mark, "comment": given.comment}
        known = result.get("marked", {}).get(name, {})
        if entry.items() <= known.items():
            found[name] = known
            continue
        found[name] = entry | _basis(result, name)
        part = result.get("written", {}).get(name, {})
        if "first_answer" in part and not known:  # all that the oldest results say of the matter
            found[name] |= {"work": digest(part["first_answer"]), "text_only": True}
    return found


class _Marker:
    def __init__(self, key: str, result: Result, hand: HandMarks) -> None:
        self.key, self.result, self.hand = key, result, hand
        self.bases = marked_for(key, result, hand)
        self.notes: list[str] = []
        self.stale: list[str] = []

    def given(self, name: str) -> HandMark:
        return self.hand.get(self.key, self.result, name)

    def score(self, name: str, computed: float | None) -> float | None:
        """What counts for the question, given what it would be without a hand mark."""
        mark = self.given(name).mark
        if mark is None:
            return computed
        then, now = self.bases[name], _basis(self.result, name)
        if then.get("text_only"):
            now["work"] = digest(self.result["written"][name]["answer"])
        if then["out_of"] not in (None, now["out_of"]):
            change = (
                f"was out of {then['out_of']:g} when it was marked, and is out of {now['out_of']:g}"
            )
            mark = min(mark, now["out_of"])
        elif (then["work"], then["score"]) != (now["work"], now["score"]):
            change = "has changed since it was marked"
        else:
            if computed is not None and computed != mark:
                self.notes.append(f"{name}: {mark:g} by hand, in place of {computed:g}")
            return mark
        # Work that has improved must not be held down by a mark for its earlier state.
        improved = now["score"] is not None and now["score"] > (then["score"] or 0)
        if improved and computed is not None and computed > mark:
            fate = f"is stale, and {computed:g} counts instead"
            mark = computed
        else:
            fate = "still counts but may be stale"
        self.stale.append(f"{name} {change}; its hand mark of {then['mark']:g} {fate}")
        return mark


def marked(key: str, result: Result, hand: HandMarks) -> Row:
    marker = _Marker(key, result, hand)
    row: Row = result | {"submission": key, "status": NOT_GRADED}
    graded = "checks" in result
    if graded or marker.bases.keys() - {TOTAL}:
        for group, parts in parts_of(result).items():
            unmarked = 0.0 if group == "checks" else None
            scores = {n: marker.score(n, part.get("score")) for n, part in parts.items()}
            scores = {n: unmarked if score is None else score for n, score in scores.items()}
            row[f"{group} parts"] = [
                parts[name]
                | {"name": name, "comment": marker.given(name).comment}
                | {"score": AWAITING if score is None else score}
                for name, score in scores.items()
            ]
            column = "automatic" if group == "checks" else "written"
            row[column] = (
                AWAITING if None in scores.values() else sum(filter(None, scores.values()))
            )
            row[f"{column} out of"] = sum(part["out_of"] for part in parts.values())
        row |= {"total": AWAITING, "status": AWAITING}
    summed = None if row.get("written", AWAITING) == AWAITING else row["automatic"] + row["written"]
    if (total := marker.score(TOTAL, summed)) is not None:
        row |= {"total": total, "status": "complete"}
    if row["status"] != NOT_GRADED:
        row["out of"] = questions(result)[TOTAL] or ""
    row["comment"], row["stale"] = marker.given(TOTAL).comment, marker.stale
    row["outdated"] = _outdated(result) if graded else ""
    notes = [*result["notes"], *result.get("history", []), result.get("set_aside", "")]
    row["notes"] = list(filter(None, [*notes, *marker.notes, *marker.stale, row["outdated"]]))
    return row


def _outdated(result: Result) -> str:
    """How the source has changed since this was graded."""
    if not (assignment := assignments().get(result["assignment"])):
        return ""
    then, now = questions(result), assignment.points("test", *BY_HAND)
    changes = [
        f"{name} was worth {then.get(name) or 0:g} and is now worth {now.get(name, 0):g}"
        for name in {**then, **now}
        if name != TOTAL and then.get(name) != now.get(name)
    ]
    if not changes and result.get("edition", edition(assignment)) != edition(assignment):
        changes = ["the checks have changed"]
    return f"since this was graded, {', '.join(changes)}" if changes else ""
