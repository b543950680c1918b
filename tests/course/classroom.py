"""Making submissions, and running the real grader on them."""

import csv
import json
from unittest import mock

import matplotlib
import matplotlib.pyplot as plt

from coursekit.__main__ import main
from coursekit.assignments import assignments
from coursekit.authoring.checking import solved_handout
from coursekit.marking.hand_marks import COLUMNS
from coursekit.roles import role


def filled_in(name, changes=None, solved=True):
    """The student notebook with the reference answers typed in, and then any changes."""
    assignment = assignments()[name]
    notebook = solved_handout(assignment) if solved else assignment.handout()
    assert set(changes or {}) <= {cell.id for cell in notebook.cells}
    for cell in notebook.cells:
        cell.source = (changes or {}).get(cell.id, cell.source)
    return notebook


def position(notebook, label):
    return [cell.get("id") for cell in notebook.cells].index(label)


def without_labels(notebook):
    """As some editors save it."""
    for cell in notebook.cells:
        cell.metadata = {}
        cell.pop("id", None)
    return notebook


def as_bytes(notebook):
    return notebook if isinstance(notebook, bytes) else json.dumps(notebook).encode()


def hand_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def rows_of(path, separator=","):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=separator))


def grade(submissions, out, *options, seed="a course seed"):
    """The rows of the sheet of marks, by student."""
    main(["grade", str(submissions), "--out", str(out), "--seed", seed, "--jobs=1", *options])
    return {row["student"]: row for row in rows_of(out / "marks.csv")}


def result_of(out, row):
    return json.loads((out / f"results/{row['submission']}.json").read_bytes())


def give_marks(out, row, **marks):
    """Type marks into the sheet, by question, with _ for -."""
    rows = rows_of(out / "hand-marks.csv")
    for name, mark in marks.items():
        key = {"submission": row["submission"], "question": name.replace("_", "-")}
        found = [old for old in rows if key.items() <= old.items()] or [key]
        rows += [key] * (found[0] is key)
        found[0]["mark"] = mark
    with open(out / "hand-marks.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(rows)


def reference_names(name, upto=None, changes=None):
    """The names that the source's supplied cells and solutions define, without a kernel."""
    matplotlib.use("agg")
    names = {"__name__": "__main__"}
    with mock.patch("contractlab.display.show", lambda *_, **__: plt.close("all")):
        for cell in assignments()[name].source.cells:
            if role(cell) in ("given", "answer"):
                exec((changes or {}).get(cell.id, cell.source), names)
            if cell.id == upto:
                break
    return names
