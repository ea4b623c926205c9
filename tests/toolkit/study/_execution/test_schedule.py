import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
from pandas.testing import assert_frame_equal

from wildtune import InputError, Problem, Study, compare
from wildtune.study._execution import _schedule

pytestmark = [pytest.mark.usefixtures("no_report"), pytest.mark.slow]

# While the file `hold` exists, a process stops in the middle of a run and leaves its id in `held`.
GATED = """
import os, pathlib, time
import wildtune
from neighbour_of_gated import SHIFT

here = pathlib.Path(__file__).resolve().parent

def fun(x):
    stored = here / "study" / "runs.jsonl"
    while (here / "hold").exists() and stored.read_bytes().count(b"\\n") >= 4:
        (here / "held" / str(os.getpid())).touch()
        time.sleep(0.02)
    return ((x - SHIFT) ** 2).sum(axis=1)

problem = wildtune.Problem(fun, [(-5, 5)] * 2, batch=True)
"""
SETTINGS = {"methods": ["sfs", "paddy"], "runs": 12, "max_evals": 100, "seed": 0, "centre_bias": False}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def gated(tmp_path, monkeypatch):
    """The name of a problem whose study can be held midway, and that study's unbroken result."""
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "gated.py").write_text(GATED)
    (tmp_path / "neighbour_of_gated.py").write_text("SHIFT = 1")
    (tmp_path / "held").mkdir()
    name = f"{tmp_path / 'gated.py'}:problem"
    unbroken = compare(name, **SETTINGS)
    (tmp_path / "hold").touch()
    return name, unbroken


@contextmanager
def running(*words, folder):
    process = subprocess.Popen([sys.executable, "-m", *map(str, words)], cwd=folder)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)


def held(folder):
    return {int(path.name) for path in (folder / "held").iterdir()}


def assert_same(one, other):
    assert_frame_equal(one.runs.drop(columns="seconds"), other.runs.drop(columns="seconds"), check_exact=True)
    assert_frame_equal(one.summary(), other.summary(), check_exact=True)


def test_two_workers_give_the_results_of_one():
    for library in ("cma", "niapy", "ioh"):
        pytest.importorskip(library)
    arguments = ["spring", "bbob_f3"], ["sfs", "cma", "pso"]
    assert_same(*(compare(*arguments, runs=2, max_evals=100, seed=0, workers=count) for count in (1, 2)))


def test_what_workers_cannot_do_is_named():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent to a worker"):
        compare(Problem(lambda x: lock.locked(), [(0, 1)]), workers=2)
    with pytest.raises(InputError, match="a worker died"):
        compare(Problem(lambda x: os._exit(1), [(0, 1)]), workers=2)


@pytest.mark.skipif(os.name != "posix", reason="needs kill -9")
def test_a_killed_study_resumes_to_the_same_result(gated, tmp_path):
    name, unbroken = gated
    words = "--method sfs --method paddy --runs 12 --max-evals 100 --seed 0 --no-centre-bias --out study"
    with running("wildtune.applications.cli", "compare", name, *words.split(), folder=tmp_path) as process:
        wait_until(lambda: held(tmp_path))
        with pytest.raises(InputError, match="another study is writing here"):
            compare(name, **SETTINGS, out=tmp_path / "study")
    assert process.returncode == -signal.SIGKILL
    assert len(Study.load(tmp_path / "study").runs) == 4
    (tmp_path / "hold").unlink()
    assert_same(compare(name, **SETTINGS, out=tmp_path / "study"), unbroken)


@pytest.mark.filterwarnings("ignore:the scheduler at")
def test_a_cluster_that_loses_a_worker_gives_the_local_results(gated, tmp_path):
    pytest.importorskip("distributed")
    name, unbroken = gated
    home = tmp_path / "cluster"  # apart from the problem's files, of which workers need no copy
    home.mkdir()
    notice = home / "scheduler.json"
    with ThreadPoolExecutor(1) as pool, ExitStack() as stack:

        def dask(*words):
            return stack.enter_context(running("dask", *words, *LOOPBACK, folder=home))

        dask("scheduler", "--port", 0, "--scheduler-file", notice)
        wait_until(lambda: notice.exists() and notice.read_text().rstrip().endswith("}"))
        address = json.loads(notice.read_text())["address"]
        workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        with _schedule._connect(address) as client:
            client.wait_for_workers(2, timeout=120)
        study = pool.submit(compare, name, **SETTINGS, out=tmp_path / "study", scheduler=address)
        wait_until(lambda: study.done() or workers[0].pid in held(tmp_path))
        assert not study.done(), study.result()
        workers[0].kill()
        (tmp_path / "hold").unlink()
        assert_same(study.result(timeout=120), unbroken)


def test_a_scheduler_that_is_not_there_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(_schedule, "_CONNECT_SECONDS", 0.2)
    with pytest.raises(InputError, match="looks like tcp://HOST:PORT"):
        compare("spring", scheduler="8786")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            compare("spring", scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
