"""The package draws without the book's tools, which are not in the wheel."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import contractlab as cl
from contractlab import display
from contractlab.display import output

EVERY_FORM = """
import sys

class Watch:
    def find_spec(self, name, *rest):
        if name.startswith("booktools"):
            sys.exit(f"{name} was imported")

sys.meta_path.insert(0, Watch())
import contractlab as cl
from contractlab import display

market = cl.FiniteMarket([0.3, 1], [cl.WorkerType([0.1, 0.3], [[1, 0], [0.2, 0.8]])])
display.panels()
display.show("Empty axes")
display.explore(lambda x: display.panels(), "Empty axes", x=display.Slider("x", [1, 2]))
display.drag_a_contract(market, "A map", names=["busy"], up_to=(0.1, 0.1))
display.drag_a_cell({"one type": market}, "A map")
display.step_through(cl.AgnosticZooming(market.values, cl.Mesh(0.1)), market, 5)
display.be_the_requester()
display.be_the_requester(tour=True)
"""


def run_python(script):
    folder = str(Path(cl.__file__).parents[1])
    settings = {"CONTRACTLAB_STATIC": "", "MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    return subprocess.run(
        [sys.executable, "-c", script],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        encoding="utf-8",
    )


def test_a_script_shows_every_form_and_never_looks_for_the_books_tools():
    done = run_python(EVERY_FORM)
    assert done.returncode == 0, done.stderr
    assert (done.stdout.count("{'image/png'"), done.stdout.count("VBox(")) == (1, 6)


def test_without_the_books_tools_the_builds_setting_warns_and_still_shows_the_figure(monkeypatch):
    shown = []
    plt.switch_backend("agg")
    monkeypatch.setenv("CONTRACTLAB_STATIC", "1")
    monkeypatch.setitem(sys.modules, "booktools", None)
    monkeypatch.setitem(sys.modules, "booktools.rendering", None)
    monkeypatch.setattr(output, "display", lambda bundle, **_: shown.append(bundle))
    display.panels()
    with pytest.warns(UserWarning, match="CONTRACTLAB_STATIC .* booktools"):
        display.show("Empty axes")
    assert list(shown[0]) == ["image/png", "text/plain"]


@pytest.mark.parametrize("library", ["matplotlib", "ipywidgets"])
def test_a_missing_library_is_named_with_the_way_to_install_it(library):
    done = run_python(f"import sys; sys.modules['{library}'] = None; import contractlab.display")
    error = done.stderr.splitlines()[-1]
    assert error.startswith(f"ModuleNotFoundError: contractlab.display needs the library {library}")
    assert error.endswith(f"pip install {library}")
