import multiprocessing
import os
import sys
import threading
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing.pool import ThreadPool

import cloudpickle
import joblib
import numpy as np
import pytest
from joblib.externals import loky

from wildtune import minimize


def run(workers, batch):
    centre = np.array([1.0, 2.0])
    return minimize(
        lambda x: abs(x - centre).sum(axis=-1),
        [(-5, 5)] * 2,
        constraints={"type": "ineq", "fun": lambda x: 2 - x.sum(axis=-1)},
        max_evals=200, batch=batch, workers=workers, seed=0,
    ).history.tolist()  # fmt: skip


@pytest.mark.slow
def test_processes_give_the_result_of_one_worker_and_leave_joblib_working():
    assert run(2, True) == run(1, True)
    assert joblib.Parallel(2)(joblib.delayed(abs)(number) for number in (-1, -2)) == [1, 2]


@pytest.mark.parametrize("batch", [False, True])
def test_threads_give_the_result_of_one_worker(batch):
    with ThreadPoolExecutor(3) as executor:
        assert run(executor, batch) == run(1, batch)


@pytest.mark.slow
def test_a_standard_process_pool_takes_lambdas_and_stays_open():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert run(executor, False) == run(1, False)
        assert executor.submit(abs, -1).result() == 1


@pytest.mark.slow
def test_the_work_is_done_in_other_processes():
    assert minimize(lambda x: os.getpid(), [(0, 1)], "sfs", max_evals=8, workers=2).fun != os.getpid()


class MeshError(Exception):
    def __init__(self, cell, cause="unknown"):
        super().__init__(f"cell {cell}: {cause}")
        self.cell = cell


class SolverError(Exception):
    def __init__(self, code, text):
        super().__init__(f"{code}: {text}")
        self.lock = threading.Lock()


@pytest.mark.slow
def test_any_exception_comes_back_from_a_worker_with_its_traceback():
    class Local(MeshError):
        pass

    def simulate(x, make):
        raise make()

    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    with loky.ProcessPoolExecutor(1) as executor:
        for make in (
            lambda: KeyError("mine"),
            lambda: FileNotFoundError(2, "gone", "mesh.txt"),
            lambda: Local(7, "inverted"),
            lambda: SolverError(3, "diverged"),
        ):
            with pytest.raises(type(make())) as caught:
                minimize(simulate, [(0, 1)], args=[make], max_evals=1, workers=executor)
            assert str(caught.value) == str(make())
            assert "in simulate" in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize("batch", [False, True])
def test_a_function_like_map_gives_the_result_of_one_worker(batch):
    with ThreadPool(2) as pool:
        assert run(pool.map, batch) == run(map, batch) == run(1, batch)
