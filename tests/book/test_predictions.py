"""A Predict box's right answer is asserted by the build."""

import ast

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from booktools.predictions import COMPUTATION, FOLDED_ANSWER, find_predictions, wire_predictions
from tests.book.listings import run_code
from tests.support import CHAPTERS

CHOICE = "> **Predict.** Which?\n>\n> - **A.** This.\n> - **B.** That."
NUMBER = "> **Predict.** How many? Within 5\n> counts as right."


def cells(question, code, right, mistake="> *If you chose A:* No.", fold=FOLDED_ANSWER):
    return [
        new_markdown_cell(question),
        new_code_cell(f"{COMPUTATION}.\nanswer = {code}"),
        new_markdown_cell(fold.format(f"> **Answer: {right}.** Because.\n>\n{mistake}")),
    ]


@pytest.mark.parametrize(
    ("question", "right", "agrees", "differs"),
    [
        (CHOICE, "B", "dict(A=0, B=1)", ["dict(A=1, B=0)", "dict(A=1, B=1)", "dict(B=1)"]),
        (NUMBER, "1,200", "1200.4", ["1201", "float('nan')"]),
        (NUMBER, "−0.30", "-0.304", ["0.3", "-0.31"]),
    ],
)
def test_the_build_fails_unless_the_computation_gives_the_stated_answer(
    question, right, agrees, differs
):
    def build(code):
        wire_predictions(notebook := cells(question, code, right))
        run_code([notebook[1].source])

    build(agrees)
    for code in differs:
        with pytest.raises(AssertionError, match="The text says"):
            build(code)


@pytest.mark.parametrize(
    ("notebook", "fault"),
    [
        (cells(CHOICE, "1", "B")[:1], "needs, below it, a cell that starts"),
        (cells(CHOICE, "1", "B")[1:], "has no Predict box above it"),
        (cells(CHOICE, "1", "C"), "needs choices, one of them its answer"),
        (cells("> **Predict.** How many?", "1", "1"), "Within 0.05 counts as right"),
        (cells(CHOICE, "1", "B", mistake=""), "a line for a wrong answer"),
        (cells(CHOICE, "1", "B", fold="{}"), "must be folded"),
    ],
)
def test_an_incomplete_box_is_refused(notebook, fault):
    with pytest.raises(ValueError, match=fault):
        wire_predictions(notebook)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_computes_its_answers_and_does_not_type_them(path):
    notebook = nbformat.read(path, as_version=4).cells
    found = find_predictions(notebook)
    assert found
    for prediction in found:
        value = ast.parse(notebook[prediction.computation].source).body[-1].value
        for claim in value.values if isinstance(value, ast.Dict) else [value]:
            assert any(isinstance(node, ast.Name) for node in ast.walk(claim))
