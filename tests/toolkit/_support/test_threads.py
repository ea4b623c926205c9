import pytest
from scipy.optimize import rosen
from threadpoolctl import threadpool_info, threadpool_limits

import wildtune
from wildtune.applications import engineering


def blas_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


def with_threads(count, work):
    with threadpool_limits(count, "blas"):
        return work()


@pytest.mark.slow
def test_a_run_does_not_depend_on_the_number_of_threads():
    def run():
        return wildtune.minimize(engineering.problem("spring"), max_evals=1000, seed=0).history.tolist()

    assert with_threads(1, run) == with_threads(2, run)


@pytest.mark.parametrize("method", ["auto", "dual-annealing"])
@pytest.mark.slow
def test_a_study_does_not_depend_on_the_number_of_threads(method):
    def values():
        return wildtune.compare("spring", [method], runs=2, max_evals=1500, seed=0).runs["fun"].tolist()

    assert with_threads(1, values) == with_threads(2, values)


def test_the_objective_keeps_the_users_threads():
    seen = set()
    with threadpool_limits(2, "blas"):
        users = blas_threads()
        wildtune.minimize(
            lambda x: seen.update(blas_threads()) or rosen(x), [(-2, 2)] * 2, max_evals=60, seed=0
        )
        assert seen == users == blas_threads()
