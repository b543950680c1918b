import os
import signal
import subprocess
import sys

import joblib
import pandas as pd
import pytest
from scipy import stats

import contractlab as cl
from contractlab.simulation import estimates


def small_sweep(**options):
    return cl.paper.sweep([0.1, 0.25], "published", rounds=300, runs=3, seed=5, **options)


def test_records_are_tidy_and_equal_to_single_simulations():
    frame = pytest.importorskip("pandas").DataFrame(small_sweep())
    assert len(frame) == 3 * 3 * 2 * 3
    rows = frame.query("market == 'two-type' and learner == 'ThompsonSampling' and step == 0.25")
    alone = cl.paper.run("two-type", "ThompsonSampling", 0.25, "published", 300, 3, seed=5)
    assert rows.run.tolist() == [0, 1, 2]
    assert rows.average_utility.tolist() == alone.average_utility.tolist()
    assert rows.regret.tolist() == alone.regret.tolist()


def test_two_workers_give_the_numbers_of_one():
    assert small_sweep(n_jobs=2) == small_sweep(n_jobs=1)


def test_a_dask_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 2, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        records = small_sweep(n_jobs=-1)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) > 0
    assert records == small_sweep()


def test_the_progress_bar_shows_unless_the_book_is_being_built(capsys, monkeypatch):
    monkeypatch.delenv("CONTRACTLAB_QUIET", raising=False)
    small_sweep()
    assert "/18" in capsys.readouterr().err
    monkeypatch.setenv("CONTRACTLAB_QUIET", "1")
    small_sweep()
    assert capsys.readouterr().err == ""


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_a_sweep_that_would_take_hours(n_jobs):
    script = f"""
import os, signal, contractlab as cl
signal.signal(signal.SIGINT, signal.default_int_handler)
parent, draws = os.getpid(), []
def market(rng):
    draws.append(1)
    if os.getpid() != parent or len(draws) > 1:
        os.write(1, b"playing\\n")
    return cl.PricingMarket(0.5)
cl.sweep({{"m": market}}, {{"u": cl.UCB1}}, [0.1, 0.2, 0.3], 10**9, 500, n_jobs={n_jobs})
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stdout.readline() == "playing\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(timeout=2)
            process.send_signal(signal.SIGINT)
            # The pipes close only when the workers have gone too.
            _, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert "KeyboardInterrupt" in errors


@pytest.mark.parametrize("options", [{"batch": 100}, {"budget": 5}, {"engine": "readable"}])
def test_a_sweep_takes_simulates_options(uniform, options):
    records = cl.sweep({"hill": uniform}, {"UCB1": cl.UCB1}, [0.2], 300, 2, **options)
    alone = cl.simulate(cl.UCB1(uniform.values, cl.Mesh(0.2)), uniform, 300, 2, **options)
    assert [record["regret"] for record in records] == alone.regret.tolist()
    named = cl.paper.sweep([0.2], rounds=300, runs=2, markets="uniform", learners="UCB1", **options)
    assert [record["regret"] for record in named] == alone.regret.tolist()


def test_a_result_and_its_curves_make_data_frames(uniform):
    result = cl.simulate(cl.UCB1(uniform.values, cl.Mesh(0.2)), uniform, 50, 3, budget=5)
    runs, curve = pd.DataFrame(result), pd.DataFrame(result.regret_curve)
    assert runs.pop("run").tolist() == [0, 1, 2]
    assert len(runs.columns) == 6
    assert all((runs[name] == getattr(result, name)).all() for name in runs)
    assert list(curve) == ["rounds", "mean", "standard_error"]
    assert curve.iloc[-1].tolist()[:2] == [50, result.regret.mean()]


@pytest.mark.parametrize("freedom", [1, 2, 3, 9, 57, 58, 99, 5000, 10**7])
def test_students_quantile_is_scipys(freedom):
    for level in (0.01, 0.5, 0.95, 0.999, 1):
        expected = stats.t.ppf((1 + level) / 2, freedom)
        assert estimates.student_quantile(freedom, level) == pytest.approx(expected, rel=1e-9)
