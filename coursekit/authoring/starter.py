"""A small working assignment, with one cell of each kind, from which to write a new one."""

import re
from pathlib import Path

import nbformat

from coursekit import assignments as sources

_CELLS: list[tuple[str, str, dict[str, object], str]] = [
    (
        "markdown",
        "opening",
        {"locked": True},
        "# Assignment {name}: The expected bill\n\nThis assignment is worth 10 points.",
    ),
    (
        "code",
        "setup",
        {"locked": True},
        "import numpy as np\n\nCHANCES = np.array([0.2, 0.8])  # a rough page, a clean page",
    ),
    (
        "markdown",
        "task",
        {"locked": True},
        "## Task 1: The bill (6 points)\n\nWrite `bill`, the expected payment under a contract.",
    ),
    (
        "code",
        "bill",
        {"solution": True},
        "def bill(chances, payments):\n"
        "    ### BEGIN SOLUTION\n    return chances @ payments\n    ### END SOLUTION",
    ),
    (
        "code",
        "bill-check",
        {"grade": True, "locked": True, "points": 6},
        'assert np.isclose(bill(CHANCES, np.array([0, 0.5])), 0.4), "Weight each payment."\n'
        "### BEGIN HIDDEN TESTS\n"
        "from coursekit.seeds import course_rng\n\n"
        'rng = course_rng("{name}-bill-check")\n'
        "chances, payments = rng.dirichlet(np.ones(3)), rng.random(3)\n"
        'assert np.isclose(bill(chances, payments), sum(chances * payments)), "Try m = 3."\n'
        "### END HIDDEN TESTS",
    ),
    (
        "markdown",
        "question",
        {"locked": True},
        "## Question A: A raise (4 points)\n\n"
        "You add $c$ to every payment, and she works as before. What happens to the bill?",
    ),
    (
        "markdown",
        "raise",
        {"solution": True, "grade": True, "points": 4},
        "It rises by $c$, because the chances add up to 1.\n\n"
        "**Rubric**\n\n- 2 points: it rises by $c$.\n- 2 points: the reason.",
    ),
]


def write_starter(name: str) -> Path:
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,29}", name):
        raise ValueError(f"a name is up to 30 small letters and digits, such as hw7; got {name!r}")
    path = sources.SOURCES / f"{name}.ipynb"
    if path.exists():
        raise ValueError(f"{path} exists already")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = nbformat.v4.new_notebook(metadata={"kernelspec": kernel})
    for kind, label, grading, source in _CELLS:
        new = getattr(nbformat.v4, f"new_{kind}_cell")
        metadata = {"nbgrader": {"grade_id": f"{name}-{label}", **grading}}
        notebook.cells.append(new(source.format(name=name), metadata=metadata))
    text = nbformat.writes(sources.Assignment(name, notebook).source)
    path.write_text(text + "\n", encoding="utf-8")
    return path
