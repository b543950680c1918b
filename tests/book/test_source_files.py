"""The table from chapters to source files, and what is made from it."""

import re

import nbformat
import pytest

from booktools.downloads import standalone
from booktools.redirects import MOVED
from booktools.source_files import modules_in, read_table
from tests.support import ROOT

TABLE = read_table()


def test_every_chapter_has_a_row():
    assert list(TABLE) == sorted(path.stem for path in ROOT.glob("chapters/[0-9][0-9]-*"))


@pytest.mark.parametrize("chapter", TABLE)
def test_a_row_links_to_the_files_that_it_names_and_they_exist(chapter):
    named = [f"contractlab/{name}" for name in re.findall(r"`([\w/]+)\.py`", TABLE[chapter])]
    assert named and named == modules_in(TABLE[chapter])
    assert [module for module in named if not (ROOT / f"{module}.py").is_file()] == []


def test_a_downloaded_notebook_names_its_files_and_shows_how_to_read_them():
    text = standalone(ROOT / "chapters/12-better-learner.ipynb", "", with_siblings=False)
    (cell,) = (cell for cell in nbformat.reads(text, 4).cells if cell.id == "code-in-the-package")
    assert "\n- `learners/monotone/bounds.py` " in cell.source
    assert "import contractlab.learners.monotone.practical as source\n" in cell.source


@pytest.mark.parametrize(("old", "new"), MOVED["modules"].items())
def test_a_forwarded_module_is_gone_and_its_successor_exists(old, new):
    assert not (ROOT / f"contractlab/{old}.py").exists()
    assert (ROOT / f"contractlab/{new}.py").is_file()
