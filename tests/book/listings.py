"""Run the book's own code, so that a test cannot drift from the text."""

import ast
from types import SimpleNamespace

import nbformat

from tests.support import ROOT


def run_code(sources, /, **given):
    """Run these pieces of code in turn, starting from the given names, and return all names."""
    names = SimpleNamespace(**given)
    for source in sources:
        exec(source, vars(names))
    return names


def code_cells(chapter):
    cells = nbformat.read(ROOT / f"chapters/{chapter}.ipynb", as_version=4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


def cells_with(chapter, *marks):
    """For each mark, the one code cell that has a line which starts with it."""
    cells, found = code_cells(chapter), []
    for mark in marks:
        matches = [source for source in cells if f"\n{mark}" in f"\n{source}"]
        assert len(matches) == 1, f"{chapter} has {len(matches)} cells with {mark!r}"
        found += matches
    return found


def functions_of(chapter):
    """The definitions of a chapter's undecorated functions, without its experiments."""
    return [
        ast.unparse(node)
        for source in code_cells(chapter)
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef) and not node.decorator_list
    ]
