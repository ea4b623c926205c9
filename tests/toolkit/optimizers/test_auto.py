import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, milp, rosen

from wildtune import minimize
from wildtune.applications import engineering
from wildtune.study._catalogue import suites


@pytest.mark.parametrize("name", suites()["engineering"])
def test_it_solves_each_engineering_problem(name):
    problem = engineering.problem(name)
    target = problem.best_known * (1 + 1e-4)
    results = [minimize(problem, target=target, max_evals=20_000, seed=seed) for seed in range(5)]
    assert [result.reason for result in results] == ["target"] * 5


def test_it_solves_a_problem_whose_optimal_variables_differ_by_a_factor_of_a_million():
    optimum = np.array([1e-3, 1.0, 30.0, 1e3])
    options = {"target": 1e-9, "max_evals": 20_000, "seed": 0}
    result = minimize(lambda x: (np.log(x / optimum) ** 2).sum(), [(1e-6, 1e4)] * 4, **options)
    assert result.x == pytest.approx(optimum, rel=1e-4)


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


def test_it_agrees_with_an_exact_solver_on_a_mixed_integer_programme():
    cost, whole = -np.array([5.0, 4.0, 3.5, 2.2]), [True, True, False, True]
    limits = LinearConstraint([[2, 3, 1.5, 1], [4, 1, 2.5, 3], [3, 4, 2, 0.5]], -np.inf, [25.5, 31.2, 28.7])
    exact = milp(cost, constraints=limits, integrality=whole, bounds=(0, 10))
    result = minimize(cost.dot, [(0, 10)] * 4, constraints=limits, integrality=whole, max_evals=4000, seed=0)
    assert result.fun == pytest.approx(exact.fun, rel=1e-6)


def test_it_finds_the_lowest_of_many_minima():
    def rastrigin(points):
        z = points - [1.3, -2.1, 0.7, 3.2]
        return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=1)

    assert minimize(rastrigin, [(-5.12, 5.12)] * 4, batch=True, target=1e-8, seed=0).success


def test_without_a_budget_it_stops_at_the_optimum_and_says_why():
    result = minimize(lambda points: rosen(points.T), [(-5, 5)] * 4, batch=True, seed=0)
    assert result.x == pytest.approx(np.ones(4), abs=1e-5)
    assert result.message.startswith("Converged")
    assert result.nfev < 40_000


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
