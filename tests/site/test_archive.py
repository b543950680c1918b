"""The archive of notebooks, unpacked elsewhere and installed by its own instructions."""

import json
import os
import re
import secrets
import shlex
import subprocess
import sys
import time
import zipfile

import nbformat
import pytest

from booktools.publishing import ARCHIVE
from coursekit.assignments import assignments
from tests.support import CHAPTERS, run

pytestmark = pytest.mark.skipif(
    os.name == "nt", reason="follows the instructions for Linux and macOS"
)

# nbval already runs every chapter in the checkout, so by default only one runs in full here.
IN_FULL = "" if os.environ.get("CONTRACTLAB_TEST_WHOLE_ARCHIVE") else "01"


@pytest.fixture(scope="module")
def installed(site, tmp_path_factory):
    """The unpacked folder, the command that starts JupyterLab, and a clean environment for it."""
    home = tmp_path_factory.mktemp("student")
    zipfile.ZipFile(site / "notebooks" / ARCHIVE).extractall(home)
    (folder,) = home.iterdir()
    instructions = re.search(r"```sh\n(.*?)```", (folder / "README.md").read_text("utf-8"), re.S)[1]
    *setup, lab = map(shlex.split, instructions.splitlines())
    for program, *arguments in setup:
        run(sys.executable if program == "python3" else program, *arguments, cwd=folder)
    environment = {
        k: v for k, v in os.environ.items() if not k.startswith(("CONTRACTLAB", "JUPYTER"))
    }
    environment["PATH"] = os.defpath
    for kind in ("CONFIG", "DATA", "RUNTIME"):
        environment[f"JUPYTER_{kind}_DIR"] = str(home / kind)
    return folder, lab, environment


def test_the_notebooks_run(installed):
    folder, _, environment = installed
    assert sorted(path.name for path in folder.glob("*.ipynb")) == [path.name for path in CHAPTERS]
    to_run, openings = [], []
    for path in sorted(folder.glob("*.ipynb")):
        if path.name.startswith(IN_FULL):
            to_run.append(path.name)
        else:
            code = [
                cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"
            ]
            openings += code[:2]
    openings.append(f"import contractlab; assert {str(folder)!r} in contractlab.__file__")
    cells = list(map(nbformat.v4.new_code_cell, openings))
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "openings.ipynb")
    run(".venv/bin/jupyter", "execute", *to_run, "openings.ipynb", cwd=folder, env=environment)


@pytest.mark.parametrize("name", [f"hw{number}" for number in range(1, 7)])
def test_a_handout_runs_once_its_stubs_are_filled_in(installed, site, name):
    folder, _, environment = installed
    notebook = nbformat.read(site / f"assignments/{name}.ipynb", 4)
    source = {cell.id: cell.source for cell in assignments()[name].source.cells}
    for cell in notebook.cells:
        if "BEGIN SOLUTION" in source.get(cell.id, ""):
            cell.source = source[cell.id]
    nbformat.write(notebook, folder.parent / f"{name}.ipynb")
    run(".venv/bin/jupyter", "execute", f"../{name}.ipynb", cwd=folder, env=environment)


@pytest.fixture
def lab(installed, open_page):
    folder, command, environment = installed
    token, runtime = secrets.token_hex(), folder.parent / "RUNTIME"
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with subprocess.Popen([*command, *options], cwd=folder, env=environment) as server:
        try:
            deadline = time.monotonic() + 120
            while not list(runtime.glob("jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            port = json.loads(next(runtime.glob("jpserver-*.json")).read_text("utf-8"))["port"]
            url = f"http://127.0.0.1:{port}/lab/tree/03-virtual-width.ipynb?token={token}"
            # A very tall window, because JupyterLab draws only the cells in view.
            page = open_page(url, viewport={"width": 1300, "height": 15000})
            page.set_default_timeout(180_000)
            yield page
            page.close()
        finally:
            server.terminate()


def test_in_jupyterlab_the_text_reads_properly_and_a_slider_redraws_its_one_figure(lab):
    lab.locator("blockquote", has_text="Lemma 3.1").first.wait_for()
    lab.wait_for_function(
        "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    lab.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    explorer = lab.locator(".widget-vbox").first
    before = explorer.locator("img").get_attribute("src")
    explorer.get_by_role("slider").first.press("ArrowRight")
    lab.wait_for_function(
        "old => document.querySelector('.widget-vbox img').src != old", arg=before
    )
    assert (
        explorer.locator("xpath=ancestor::*[contains(@class, 'jp-Cell-outputArea')]//img").count()
        == 1
    )
    prose = " ".join(lab.locator(".jp-RenderedMarkdown").all_inner_texts())
    assert not re.search(r"```|:::|\{\w+\}`|\]\(", prose)
    assert "Show the answer" in prose
    assert not lab.locator("blockquote", has_text="Answer:").first.is_visible()
    first = lab.locator(".jp-Cell").first.inner_text()
    assert "Set-up" in first and "importlib" not in first
    labels = lab.locator(".widget-label:visible")
    cut = "all => all.filter(label => label.scrollWidth > label.clientWidth).map(l => l.innerText)"
    assert labels.count() and labels.evaluate_all(cut) == []
    assert lab.locator("mjx-merror, [data-mjx-error]").count() == 0
