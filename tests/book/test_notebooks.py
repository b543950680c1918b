"""The stored chapters, and the checks that guard them."""

import os
import re
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from booktools.markup import BOX, EXERCISE, SOLUTION, convert_notebook, convert_text
from booktools.refresh import UNCHECKED, faults, refresh
from tests.support import CHAPTERS


@pytest.fixture(params=CHAPTERS, ids=lambda path: path.stem)
def chapter(request):
    return nbformat.read(request.param, as_version=4)


def texts(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]


def test_a_chapter_is_executed_and_stripped(chapter):
    assert faults(chapter) == []


def test_only_explorers_escape_comparison(chapter):
    unchecked = [cell for cell in chapter.cells if UNCHECKED in cell.metadata.get("tags", [])]
    assert unchecked
    for cell in unchecked:
        assert re.search(r"display\.(explore|be_the_\w+|drag_a_\w+|step_through)\(", cell.source)
        assert not cell.outputs


def test_a_chapter_has_four_to_six_exercises_each_with_a_solution(chapter):
    kinds = "".join(
        "E" * bool(EXERCISE.match(t)) + "S" * bool(SOLUTION.match(t)) for t in texts(chapter)
    )
    assert re.fullmatch("(ES){4,6}", kinds)


def test_a_chapter_links_to_the_glossary_and_shows_only_short_cells(chapter):
    assert any("](reference/glossary.md#" in text for text in texts(chapter))
    for cell in chapter.cells:
        if cell.cell_type == "code" and "hide-input" not in cell.metadata.get("tags", []):
            assert len(cell.source.splitlines()) <= 25, cell.source


def test_a_chapter_holds_nothing_that_jupyter_would_show_raw(chapter):
    for text in texts(chapter):
        assert not re.search(r"^(```+|:::+) ?\{|\{[\w:]+\}`", text, flags=re.M)
        for box in BOX.finditer(text):
            assert all(line.count("$$") % 2 == 0 for line in box[0].splitlines()), box[0]


def test_a_notebook_never_executed_or_holding_images_is_rejected():
    cell = new_code_cell("draw()")
    assert "was not executed from top to bottom" in faults(new_notebook(cells=[cell]))
    cell.execution_count = 1
    for data in ({"image/png": "AAAA"}, {"text/html": '<img src="data:image/png;base64,AAAA">'}):
        cell.outputs = [new_output("display_data", data)]
        assert faults(new_notebook(cells=[cell])) == ["stores images"]


def test_refresh_executes_and_strips(tmp_path):
    path = tmp_path / "draft.ipynb"
    code = "from contractlab.display import *\npanels()\nshow('Empty axes')\nprint(6 * 7)"
    nbformat.write(new_notebook(cells=[new_code_cell(code)]), path)
    assert refresh(path) == []
    figure, printed = nbformat.read(path, as_version=4).cells[1].outputs
    assert (figure.data, printed.text) == ({"text/plain": "Empty axes"}, "42\n")


@pytest.mark.parametrize("form", ["stream", "display_data"])
def test_nbval_fails_when_one_stored_number_is_changed(tmp_path, form):
    notebook = nbformat.read(CHAPTERS[0], as_version=4)
    position, holder, key = next(
        (position, output.get("data", output), key)
        for position, cell in enumerate(notebook.cells)
        for output in cell.get("outputs", [])
        for key in ("text", "text/plain")
        if output.output_type == form
        and re.search(r"\d\.\d", output.get("data", output).get(key, ""))
    )
    holder[key] = re.sub(r"(?<=\d\.)\d", lambda d: str((int(d[0]) + 1) % 10), holder[key], count=1)
    del notebook.cells[position + 1 :]
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "-q", "changed.ipynb"]
    environment = os.environ | {"PYTEST_ADDOPTS": ""}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert re.search(r"\b1 failed, \d+ passed", run.stdout), run.stdout


def test_boxes_citations_and_links_become_myst():
    text = (
        "> **Name (the paper's Lemma 3.1).** One\n> two.\n\n"
        "[Auer](reference/bibliography.md#auer2002), [it](04-zooming.ipynb#What's-next?)"
    )
    assert convert_text(text) == (
        "::::{admonition} Name (the paper's Lemma 3.1)\n:class: box box-result\n"
        ":name: lemma-3-1\n\n"
        "One\ntwo.\n::::\n\n{cite:t}`auer2002`, [it](04-zooming.ipynb#whats-next)"
    )


def test_a_citation_inside_brackets_has_none_of_its_own():
    text = "([Auer et al., 2002](reference/bibliography.md#auer2002))"
    assert convert_text(text) == "({cite:alp}`auer2002`)"


def test_a_comment_for_paper_becomes_words_in_a_line_or_a_paragraph_of_its_own():
    assert convert_text("Look.<!-- paper: A *dot*. -->\n\n<!-- paper: More. -->") == (
        'Look.<span class="paper-only">A *dot*.</span>\n\n'
        '<div class="paper-only">\n\nMore.\n\n</div>'
    )


def test_a_solution_runs_on_to_the_next_heading():
    sources = ["### Exercise 1: Add", "#### Solution\nSo.", "More.", "## Next"]
    notebook = new_notebook(cells=list(map(new_markdown_cell, sources)))
    convert_notebook(notebook, "sums")
    directives = [re.findall(r"\{([\w-]+)\}", text) for text in texts(notebook)]
    assert directives == [
        ["exercise-start"],
        ["exercise-end", "solution-start"],
        [],
        ["solution-end"],
    ]
