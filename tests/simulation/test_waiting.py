"""What a long wait looks like, and numba's cache on other people's machines."""

import os
import shutil
import subprocess
import sys
from functools import partial

import pytest
import tqdm

import contractlab as cl
from tests.support import ROOT

SCRIPT = """
import contractlab as cl
result = cl.simulate(cl.UCB1([1], cl.Mesh(0.5, 1)), cl.PricingMarket(0.5), 30, 1, record=True)
print(result.engine, sorted(result.payments[0, :, 0])[15])
"""


@pytest.fixture
def copy(tmp_path):
    pytest.importorskip("numba")
    skipped = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "contractlab", tmp_path / "contractlab", ignore=skipped)


def run_in(copy, **variables):
    kept = {
        k: v for k, v in os.environ.items() if k not in ("CONTRACTLAB_QUIET", "NUMBA_CACHE_DIR")
    }
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        cwd=copy.parent,
        env=kept | variables | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return *done.stdout.split(), "Compiling" in done.stderr


def test_kernels_are_compiled_once_and_again_when_a_shared_one_is_edited(copy):
    assert run_in(copy) == ("compiled", "0.5", True)
    assert run_in(copy) == ("compiled", "0.5", False)
    shared = copy / "simulation/compiled/basics.py"
    everyone_accepts = shared.read_text("utf-8").replace("return outcome\n", "return 1\n")
    shared.write_text(everyone_accepts, "utf-8")
    assert run_in(copy) == ("compiled", "0.0", True)


@pytest.mark.skipif(os.name == "nt", reason="the user's cache is not found through HOME")
def test_with_nowhere_to_write_they_run_uncached(copy):
    # A file in the way stops even an administrator.
    for folder in copy / "simulation/compiled", copy / "learners":
        (folder / "__pycache__").touch()
    blocked = str(copy / "py.typed")
    assert run_in(copy, HOME=blocked, XDG_CACHE_HOME=blocked) == ("compiled", "0.5", True)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_the_bar_counts_every_round_and_a_short_run_shows_none(
    uniform, n_jobs, monkeypatch, capsys
):
    monkeypatch.delenv("CONTRACTLAB_QUIET", raising=False)
    learner, make_bar, bars = cl.UCB1(uniform.values, cl.Mesh(0.5)), tqdm.tqdm, []

    def bar_after(seconds, **options):
        bars.append(make_bar(**options | {"delay": seconds}))
        return bars[-1]

    for seconds, wanted, shown in (0, True, True), (0, False, False), (1e6, True, False):
        monkeypatch.setattr(tqdm, "tqdm", partial(bar_after, seconds))
        cl.simulate(learner, uniform, 20, 3, n_jobs=n_jobs, engine="readable", progress=wanted)
        assert ("round/s" in capsys.readouterr().err) == shown
    assert (bars[0].n, bars[0].total) == (60, 60)


def test_monotone_zooming_warns_before_a_long_wait():
    with pytest.warns(UserWarning, match="12 outcomes.*4,096 cells.*minutes"):
        cl.MonotoneZooming([1] * 12, cl.Mesh(0.01, 12))
