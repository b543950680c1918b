"""Predict boxes: the page takes the reader's answer, and the build asserts the right one.

CONTRIBUTING.md shows how one is written. `_static/predictions.js` does the asking.
"""

import re
from dataclasses import dataclass
from typing import Any

QUESTION = re.compile(r"^> \*\*Predict\.\*\*.*(?:\n>.*)*", re.M)
ANSWER = re.compile(
    r"^> \*\*Answer: (?P<right>[A-F]|[−-]?\d[\d,]*(?:\.\d+)?)\.\*\*.*(?:\n>.*)*", re.M
)
# In Jupyter the answer is folded. The site holds it back instead.
FOLDED_ANSWER = "<details><summary>Show the answer</summary>\n\n{}\n\n</details>"
COMPUTATION = "# The answer to the prediction"
_CHOICE = re.compile(r"^> - \*\*([A-F])\.\*\* ", re.M)
_MARGIN = re.compile(r"[Ww]ithin (?P<factor>a factor of )?(?P<size>\d[\d,]*(?:\.\d+)?) counts")
_WHOLE = re.compile(r"what percentage|(?:out of|how many of) (?P<size>\d[\d,]*)", re.I)
_MISTAKE = re.compile(
    r"^> \*If you (?:chose [A-F](?:(?:,| or) [A-F])*|said (?:more|less)):\* ", re.M
)


@dataclass(frozen=True)
class Prediction:
    """The positions of its three cells."""

    question: int
    computation: int
    answer: int


def find_predictions(cells: list[Any]) -> list[Prediction]:
    marks = []
    for n, cell in enumerate(cells):
        if cell.cell_type == "code":
            marks += [("C", n)] * cell.source.startswith(COMPUTATION)
        else:
            boxes = [*ANSWER.finditer(cell.source), *QUESTION.finditer(cell.source)]
            marks += [("QA"[box.re is ANSWER], n) for box in sorted(boxes, key=re.Match.start)]
    for k, (kind, n) in enumerate(marks):
        if kind == "Q" and "".join(kind for kind, _ in marks[k : k + 3]) != "QCA":
            raise ValueError(
                f"cell {n}: a Predict box needs, below it, a cell that starts {COMPUTATION!r} "
                "and then an Answer box"
            )
    if len(marks) != 3 * sum(kind == "Q" for kind, _ in marks):
        raise ValueError("an Answer box, or the cell that computes it, has no Predict box above it")
    return [Prediction(*(n for _, n in marks[k : k + 3])) for k in range(0, len(marks), 3)]


def wire_predictions(cells: list[Any]) -> None:
    """Tell each box its answer, and make the build fail if the computation gives another."""
    for found in find_predictions(cells):
        asking, computing = cells[found.question], cells[found.computation]
        question = QUESTION.findall(asking.source)[-1]
        answer = next(ANSWER.finditer(cells[found.answer].source))
        right = answer["right"].replace(",", "").replace("−", "-")
        if not _MISTAKE.search(answer[0]):
            raise ValueError(f"cell {found.answer}: the Answer box needs a line for a wrong answer")
        telling, folded = cells[found.answer], FOLDED_ANSWER.format(answer[0])
        if folded not in telling.source:
            raise ValueError(
                f"cell {found.answer}: the Answer box must be folded, like this:\n"
                + FOLDED_ANSWER.format("> **Answer: ...")
            )
        telling.source = telling.source.replace(folded, answer[0])
        if right in (choices := _CHOICE.findall(question)):
            settings = ""
            holds = (
                f"{{k: bool(v) for k, v in answer.items()}} == { {c: c == right for c in choices} }"
            )
        elif (margin := _MARGIN.search(question.replace("\n>", ""))) and not right.isalpha():
            kind = "factor" if margin["factor"] else "within"
            settings = f' data-{kind}="{margin["size"].replace(",", "")}"'
            if whole := _WHOLE.search(question.replace("\n>", "")):
                settings += f' data-whole="{(whole["size"] or "100").replace(",", "")}"'
            holds = f"f'{{answer:z.{len(right.partition('.')[2])}f}}' == {right!r}"
        else:
            raise ValueError(
                f"cell {found.question}: a Predict box needs choices, one of them its answer, "
                "or a sentence such as 'Within 0.05 counts as right.'"
            )
        data = f'<div class="prediction" data-right="{right}"{settings}></div>'
        asking.source = asking.source.replace(question, f"{question}\n>\n> {data}")
        computing.source += f"\nassert {holds}, f'The text says {right}, but this gives {{answer}}'"
        computing.metadata["tags"] = [*computing.metadata.get("tags", []), "remove-cell"]
