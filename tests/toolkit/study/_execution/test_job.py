import numpy as np
import pytest

from wildtune import Problem, compare, functions, minimize, optimizers
from wildtune.applications import engineering
from wildtune.solver import minimize_in_lockstep, suits_lockstep
from wildtune.study import _compare
from wildtune.study._execution import _job

BOWL = Problem(lambda x: (x**2).sum(axis=1), [(-5, 5)] * 2, batch=True, name="bowl")


@pytest.mark.parametrize(
    ("method", "problem"),
    [
        ("sfs", engineering.problem("pressure_vessel")),
        ("cuttlefish", engineering.problem("speed_reducer")),
        ("cat-swarm", functions.problem("rastrigin", dimension=3, moved=True, rotated=True)),
        ("paddy:iterations=2", next(p for p in map(functions.problem, functions.names()) if p.maximize)),
        ("caterpillar:paper", engineering.problem("step_cone_pulley")),
    ],
    ids=str,
)
def test_a_run_in_lockstep_ends_as_it_would_alone(method, problem):
    for seed, result in enumerate(minimize_in_lockstep(problem, optimizers.get(method), 300, range(3))):
        np.testing.assert_equal(
            dict(result), dict(minimize(problem, method=method, max_evals=300, seed=seed))
        )


def test_a_point_has_the_same_values_in_any_batch_of_a_problem_that_goes_in_lockstep():
    designs = [name for suite in ("engineering", "cec2006", "cec2020") for name in engineering.names(suite)]
    problems = [*map(engineering.problem, designs), *map(functions.problem, functions.names())]
    for problem in filter(lambda each: suits_lockstep(each, optimizers.SFS()), problems):
        points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (20, problem.dimension))
        parts = zip(*map(problem.evaluate, np.split(points, [1, 4])), strict=True)
        np.testing.assert_equal([*map(np.concatenate, parts)], [*problem.evaluate(points)], problem.name)


def test_only_our_own_optimizers_go_in_lockstep_and_only_on_our_own_problems(monkeypatch):
    class Mine(optimizers.SFS):
        pass

    groups = []

    def spy(problem, method, max_evals, seeds):
        groups.append((problem.name, str(method), len(seeds)))
        raise ValueError("the runs must then go one at a time")

    monkeypatch.setattr(_job, "minimize_in_lockstep", spy)
    study = compare(["spring", BOWL], ["sfs", "random", Mine()], runs=12, max_evals=5, seed=0)
    assert groups == [("spring", "sfs", 10), ("spring", "sfs", 2)]
    assert study.runs["nfev"].tolist() == [5] * 72


@pytest.mark.parametrize(
    ("problem", "max_evals", "processes"),
    [("spring", 1_000, 1), ("spring", 12_000, 3), ("spring", 10**6, 8), (BOWL, 10**6, 1)],
)
def test_only_a_long_study_of_built_in_parts_takes_more_cores_unasked(
    monkeypatch, problem, max_evals, processes
):
    def stop(workers, scheduler):
        raise LookupError(workers)

    monkeypatch.setattr(_compare, "count_workers", lambda _: 8)
    monkeypatch.setattr(_compare, "runner", stop)
    with pytest.raises(LookupError, match=f"^{processes}$"):
        compare(problem, max_evals=max_evals, workers=None)
