"""Results do not depend on where runs are made, and no worker outlives its job."""

import multiprocessing
import os
import signal
import socket
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

import geogrowth as gg
from geogrowth.api.parallel import dispatch, workers
from tests.conftest import missing
from tests.processes import COMMAND, gone, small_grid, start, until, workers_of


def compare(*more, **keywords):
    strategies = [*more, "coverage", "directness", "random"]
    return gg.compare(small_grid(), strategies, runs=6, direction="both", buffer=60, **keywords)


def assert_same(result, expected):
    for layer in ("runs", "strategies", "run_steps"):
        pd.testing.assert_frame_equal(
            result._tables[layer], expected._tables[layer], check_exact=True
        )


def flat(act=lambda: None):
    """A strategy to which all links are alike, and which does something whenever it is asked."""

    class Flat:
        def score(self, standing, candidates):
            act()
            return [0.0] * len(candidates)

    return Flat()


def elsewhere(folder, act=lambda: None):
    """``flat``, which acts in other processes, and holds this one up until one has been seen."""
    home, asked = os.getpid(), []

    def meet():
        if os.getpid() != home:
            (folder / str(os.getpid())).write_text(os.environ.get("NUMBA_NUM_THREADS", ""))
            act()
        elif len(asked) < 50:  # its two first runs, on which all its others wait
            asked.append(1)
        else:
            until(lambda: any(folder.iterdir()))

    return flat(meet)


@pytest.fixture(scope="module")
def expected():
    return compare(flat(), workers=1)


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(dispatch, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr("geogrowth.api.parallel.backlog._BATCH_SECONDS", 0)


def test_worker_processes(expected, eager, tmp_path):
    result = compare(elsewhere(tmp_path, lambda: print("noise", flush=True)), workers=2)
    assert_same(result, expected)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["1"]
    assert result.summary["warnings"] == [] and not workers_of()


def test_a_lost_worker_loses_no_run(expected, eager, tmp_path):
    result = compare(elsewhere(tmp_path, lambda: os._exit(1)), workers=2)
    assert_same(result, expected)
    assert "ended early" in result.summary["warnings"][0]


def test_what_fails_in_a_worker_is_made_at_home(expected, eager, tmp_path):
    assert_same(compare(elsewhere(tmp_path, lambda: 1 / 0), workers=2), expected)


def test_a_strategys_own_error_arrives_and_ends_the_workers(eager):
    with pytest.raises(ZeroDivisionError):
        compare(lambda links: 1 / 0, workers=2)
    assert not workers_of()


def test_no_worker_starts_for_a_short_job_or_without_memory(monkeypatch):
    started = []
    monkeypatch.setattr(workers.Feeder, "start_process", lambda self: started.append(1))
    monkeypatch.setattr(dispatch, "_PATIENCE_SECONDS", 1e9)
    compare(workers=4)
    monkeypatch.setattr(dispatch, "_PATIENCE_SECONDS", 0)
    assert not started
    for free, count in ((5e8, 0), (1e9, 1), (1e11, 3)):
        monkeypatch.setattr(dispatch, "free_memory", lambda free=free: free)
        started.clear()
        compare(workers=4)
        assert len(started) == count


def test_executors(expected):
    spawn = multiprocessing.get_context("spawn")
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, mp_context=spawn)):
        with executor:
            result = compare(flat(), executor=executor)
            assert executor.submit(abs, -1).result() == 1
        assert_same(result, expected)
        assert result.summary["warnings"] == []
    result = compare(flat(), executor=executor)  # which has been shut down
    assert_same(result, expected)
    assert len(result.summary["warnings"]) == 1


def test_a_strategy_that_cannot_travel_stays_at_home(expected):
    lock = threading.Lock()
    with ThreadPoolExecutor(2) as executor:
        result = compare(flat(lambda: lock.locked()), executor=executor)
    assert_same(result, expected)
    assert "cannot be sent" in result.summary["warnings"][0]


def test_dask_with_a_worker_killed(expected, tmp_path):
    try:
        from distributed import LocalCluster
    except ImportError:
        missing("Dask is not installed")

    def die_once():
        try:
            (tmp_path / "killed").touch(exist_ok=False)
        except FileExistsError:
            return
        psutil.Process().kill()

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=tmp_path / "dask",
    ) as cluster:
        (seen := tmp_path / "seen").mkdir()
        result = compare(elsewhere(seen, die_once), scheduler=cluster.scheduler_address)
        with cluster.get_client() as client:
            assert_same(compare(flat(), executor=client), expected)
    assert_same(result, expected)
    assert (tmp_path / "killed").exists() and len(list(seen.iterdir())) >= 2
    assert result.summary["warnings"] == []


def test_no_scheduler_at_the_address(monkeypatch):
    monkeypatch.setattr(dispatch, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(gg.InputError, match="Dask"):
            compare(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
def test_ctrl_c_leaves_no_worker_and_no_file(tmp_path):
    gg.stylized("grid").to_file(tmp_path / "grid.gpkg")
    arguments = "compare grid.gpkg --runs 500 --direction both --workers 2 -o c.gpkg --csv c.csv"
    with start(*COMMAND, *arguments.split(), cwd=tmp_path, start_new_session=True) as process:
        (worker,) = until(lambda: workers_of(process.pid))
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate()
    assert process.returncode == 130 and "Traceback" not in errors
    assert gone(worker) and os.listdir(tmp_path) == ["grid.gpkg"]


def test_a_script_needs_no_guard_and_its_workers_die_with_it(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, time\n"
        "import geogrowth as gg\n"
        "print('once', flush=True)\n"
        "home = os.getpid()\n"
        "stuck = lambda links: os.getpid() != home and (os.mkdir('busy'), time.sleep(1000))\n"
        "gg.compare(gg.stylized('grid', size=3), [stuck], runs=100_000, workers=2)\n"
    )
    with start(sys.executable, "script.py", cwd=tmp_path) as process:
        until(lambda: (tmp_path / "busy").exists() or process.poll() is not None)
        (worker,) = workers_of(process.pid)
        process.kill()
        assert process.communicate()[0] == "once\n"
    assert until(lambda: gone(worker))


def test_ctrl_c_inside_a_kernel_is_still_ctrl_c():
    def as_numba_raises_it(links):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    with pytest.raises(KeyboardInterrupt):
        compare(as_numba_raises_it, workers=1)
