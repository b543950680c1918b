"""How the build's kernels come to draw with `booktools.rendering`."""

import os
import subprocess
import sys

import pytest

from booktools.extension import MODULES, ROOT, kernel_environment
from contractlab.display.site import site_renderer


def test_a_kernel_in_any_folder_gets_this_books_renderer_and_keeps_its_path(tmp_path, monkeypatch):
    # This empty booktools hides an editable installation, which would supply the real one.
    (tmp_path / "own/booktools").mkdir(parents=True)
    (tmp_path / "own/booktools/__init__.py").touch()
    (tmp_path / "own/my_module.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "own"))
    script = "import my_module\nfrom contractlab.display import *\npanels()\nshow('Empty axes')"
    environment = os.environ | kernel_environment() | {"MPLBACKEND": "agg"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "<picture>" in done.stdout, done.stderr


def test_a_change_to_the_renderer_makes_the_chapters_run_again():
    assert ROOT / "booktools/rendering/narrow.py" in MODULES


def test_a_renderer_that_lacks_a_module_is_an_error_and_no_fallback(pages, monkeypatch):
    monkeypatch.delitem(sys.modules, "booktools.rendering")
    monkeypatch.setitem(sys.modules, "booktools.rendering.cell", None)
    with pytest.raises(ModuleNotFoundError, match="rendering.cell"):
        site_renderer()
