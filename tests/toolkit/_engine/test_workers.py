import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import joblib
import numpy as np
import pytest

from wildtune import minimize


def run(workers, batch):
    centre = np.array([1.0, 2.0])
    return minimize(
        lambda x: abs(x - centre).sum(axis=-1),
        [(-5, 5)] * 2,
        constraints={"type": "ineq", "fun": lambda x: 2 - x.sum(axis=-1)},
        max_evals=200, batch=batch, workers=workers, seed=0,
    ).history.tolist()  # fmt: skip


@pytest.mark.parametrize("batch", [False, True])
def test_processes_give_the_result_of_one_worker(batch):
    assert run(2, batch) == run(1, batch)


@pytest.mark.parametrize("batch", [False, True])
def test_threads_give_the_result_of_one_worker(batch):
    with ThreadPoolExecutor(3) as executor:
        assert run(executor, batch) == run(1, batch)


def test_a_standard_process_pool_takes_lambdas_and_stays_open():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert run(executor, False) == run(1, False)
        assert executor.submit(abs, -1).result() == 1


def test_the_work_is_done_in_other_processes():
    assert minimize(lambda x: os.getpid(), [(0, 1)], "sfs", max_evals=8, workers=2).fun != os.getpid()


def test_an_exception_comes_back_from_a_worker():
    with pytest.raises(KeyError, match="mine"):
        minimize(lambda x: {}["mine"], [(0, 1)], workers=2)


def test_joblib_still_works_afterwards():
    run(2, False)
    assert joblib.Parallel(2)(joblib.delayed(abs)(number) for number in (-1, -2)) == [1, 2]
