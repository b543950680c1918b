"""Seeded results stay as released in the Python that runs in a browser."""

import json
import shutil

from tests.releases.processes import TIME_LIMIT
from tests.releases.stored import FOLDER, assert_all_as_released
from tests.support import ROOT, run, unavailable


def test_under_pyodide():
    if not (node := shutil.which("node")):
        unavailable("Node is not installed")
    if not (ROOT / ".pyodide/fetched").exists():
        unavailable("Pyodide has not been fetched: run `make pyodide` first")
    (wheel,) = ROOT.glob(".pyodide/numpy-*.whl")
    printed = run(node, FOLDER / "in_pyodide.mjs", ROOT, wheel, cwd=ROOT, timeout=TIME_LIMIT)
    assert_all_as_released(json.loads(printed))
