import zlib

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, linprog, milp, rosen

from wildtune import minimize
from wildtune.applications import engineering
from wildtune.study._catalogue import suites


@pytest.mark.slow
@pytest.mark.parametrize("name", suites()["engineering"])
def test_it_solves_each_engineering_problem(name):
    problem = engineering.problem(name)
    target = problem.best_known * (1 + 1e-4)
    results = [minimize(problem, target=target, max_evals=20_000, seed=seed) for seed in range(5)]
    assert [result.reason for result in results] == ["target"] * 5


@pytest.mark.slow
def test_it_solves_a_problem_whose_optimal_variables_differ_by_a_factor_of_a_million():
    optimum = np.array([1e-3, 1.0, 30.0, 1e3])
    options = {"target": 1e-9, "max_evals": 20_000, "seed": 0}
    result = minimize(lambda x: (np.log(x / optimum) ** 2).sum(), [(1e-6, 1e4)] * 4, **options)
    assert result.x == pytest.approx(optimum, rel=1e-4)


@pytest.mark.slow
def test_it_solves_the_heat_exchanger_of_hock_and_schittkowski():
    def limits(x):
        return [
            0.0025 * (x[3] + x[5]) - 1,
            0.0025 * (x[4] + x[6] - x[3]) - 1,
            0.01 * (x[7] - x[4]) - 1,
            833.33252 * x[3] + 100 * x[0] - x[0] * x[5] - 83333.333,
            1250 * (x[4] - x[3]) + x[1] * (x[3] - x[6]),
            1_250_000 - 2500 * x[4] + x[2] * (x[4] - x[7]),
        ]

    bounds = [(100, 10_000)] + [(1000, 10_000)] * 2 + [(10, 1000)] * 5
    constraints = NonlinearConstraint(limits, -np.inf, 0)
    result = minimize(lambda x: x[:3].sum(), bounds, constraints=constraints, target=7049.3, seed=0)
    assert result.fun == pytest.approx(7049.248, rel=1e-5)


@pytest.mark.slow
def test_it_agrees_with_an_exact_solver_on_a_mixed_integer_programme():
    cost, whole = -np.array([5.0, 4.0, 3.5, 2.2]), [True, True, False, True]
    limits = LinearConstraint([[2, 3, 1.5, 1], [4, 1, 2.5, 3], [3, 4, 2, 0.5]], -np.inf, [25.5, 31.2, 28.7])
    exact = milp(cost, constraints=limits, integrality=whole, bounds=(0, 10))
    result = minimize(cost.dot, [(0, 10)] * 4, constraints=limits, integrality=whole, max_evals=2000, seed=0)
    assert result.fun == pytest.approx(exact.fun, rel=1e-6)


@pytest.mark.slow
def test_it_finds_the_lowest_of_many_minima():
    def rastrigin(points):
        z = points - [1.3, -2.1, 0.7, 3.2]
        return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1)

    assert minimize(rastrigin, [(-5.12, 5.12)] * 4, batch=True, target=1e-8, seed=0).success


@pytest.mark.slow
def test_without_a_budget_it_stops_at_the_optimum_and_says_why():
    result = minimize(lambda points: rosen(points.T), [(-5, 5)] * 4, batch=True, seed=0)
    assert result.x == pytest.approx(np.ones(4), abs=1e-5)
    assert result.message.startswith("Converged")
    assert result.nfev < 40_000


@pytest.mark.slow
def test_slopes_in_many_variables_are_taken_in_batches_of_bounded_size():
    sizes = []

    def sphere(points):
        sizes.append(len(points))
        return ((points - 1) ** 2).sum(axis=1)

    assert minimize(sphere, [(-5, 5)] * 700, batch=True, target=1e-8, max_evals=10_000, seed=0).success
    assert max(sizes) == 100


def test_many_integers_move_at_once():
    optimum = np.arange(60) % 17 - 8

    def distance(points):
        return abs(points - optimum).sum(axis=1)

    result = minimize(distance, [(-10, 10)] * 60, integrality=True, batch=True, max_evals=3000, seed=0)
    assert result.x.tolist() == optimum.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rc01", "rc02", "rc05", "rc06", "rc11", "rc14", "g21", "g22"])
def test_it_solves_hard_constrained_problems(name):
    problem = engineering.problem(name)
    target = problem.best_known + 1e-4 * abs(problem.best_known)
    assert minimize(problem, target=target, max_evals=40_000, seed=0).reason == "target"


@pytest.mark.slow
def test_it_agrees_with_an_exact_solver_on_a_diet_whose_equalities_repeat():
    rng = np.random.default_rng(0)
    content, cost = rng.random((4, 30)), rng.uniform(1, 9, 30)
    content = np.vstack([content, content[0] + content[1]])
    needs = content @ rng.random(30)
    exact = linprog(cost, A_eq=content, b_eq=needs, bounds=(0, 10))
    limits = LinearConstraint(content, needs, needs)
    result = minimize(cost.dot, [(0, 10)] * 30, constraints=limits, max_evals=1500, seed=0)
    assert (result.fun, result.success) == (pytest.approx(exact.fun, rel=1e-5), True)


def turned(dimension, condition):
    """The squared length of a point's offset from 1, along random axes of unequal weight."""
    axes = np.linalg.qr(np.random.default_rng(1).standard_normal((dimension, dimension)))[0]
    weights = np.geomspace(1, condition, dimension)
    return lambda points: ((points - 1) @ axes) ** 2 @ weights


def test_a_narrow_valley_takes_few_evaluations():
    assert minimize(turned(5, 1e6), [(-5, 5)] * 5, max_evals=150, seed=0).fun < 1e-6


@pytest.mark.slow
def test_its_population_learns_a_valley_without_descents():
    options = {"batch": True, "polish": False, "target": 1e-8, "max_evals": 12_000, "seed": 0}
    assert minimize(turned(8, 1e6), [(-5, 5)] * 8, **options).success


@pytest.mark.slow
def test_a_sum_of_rugged_terms_is_solved_one_variable_at_a_time():
    def rastrigin(points):
        z = points - np.linspace(-4, 4, 20)
        return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1)

    assert minimize(rastrigin, [(-5, 5)] * 20, batch=True, target=1e-8, max_evals=8000, seed=0).success


@pytest.mark.parametrize("maximize", [False, True])
def test_it_notices_random_noise(maximize):
    rng, valley, sign = np.random.default_rng(0), turned(4, 100), -1 if maximize else 1
    options = {"batch": True, "maximize": maximize, "max_evals": 2000, "seed": 0}
    result = minimize(
        lambda x: sign * (valley(x) + 5 + rng.normal(0, 1e-3, len(x))), [(-5, 5)] * 4, **options
    )
    assert result.noisy
    assert valley(result.x) < 3e-4
    assert sign * result.fun == pytest.approx(valley(result.x) + 5, abs=4 * result.fun_error)


def test_a_lucky_draw_does_not_reach_the_target():
    rng = np.random.default_rng(0)
    result = minimize(lambda x: x @ x + rng.normal(), [(-1, 1)] * 2, target=-1, max_evals=600, seed=0)
    assert (result.success, result.reason) == (False, "budget")


@pytest.mark.slow
def test_it_sees_past_a_jitter_that_repeats():
    valley = turned(4, 100)
    result = minimize(
        lambda x: valley(x) + zlib.crc32(x) / 2**32 / 1000, [(-5, 5)] * 4, max_evals=2000, seed=0
    )
    assert not result.noisy
    assert valley(result.x) < 1e-3


@pytest.mark.slow
def test_under_noise_the_result_keeps_to_the_constraints():
    rng, limit = np.random.default_rng(0), LinearConstraint([1, 1], 2, np.inf)
    options = {"constraints": limit, "batch": True, "max_evals": 2000, "seed": 0}
    result = minimize(lambda x: (x**2).sum(axis=1) + rng.normal(0, 0.01, len(x)), [(-5, 5)] * 2, **options)
    assert result.x.sum() >= 2
    assert result.x @ result.x == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_a_descent_meets_a_constraint_that_holds_only_on_a_bound(seed):
    limits = NonlinearConstraint(lambda x: [x[0], x[1] / x[0]], [20, 0.1], np.inf)
    options = {"constraints": limits, "max_evals": 90, "seed": seed}
    result = minimize(lambda x: x[0] + x[1] ** 2, [(6, 20), (0, 9)], **options)
    assert result.x.tolist() == [20, pytest.approx(2)]
