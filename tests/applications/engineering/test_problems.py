import cloudpickle
import numpy as np
import pytest
from scipy.optimize import minimize

from wildtune import InputError
from wildtune.applications import engineering

# Each optimum, the number of inequalities, and those (counted from 1) that are active there.
OPTIMA = {
    "welded_beam": ([0.205729639756, 3.47048866637, 9.03662391047, 0.205729639788], 7, [1, 2, 3, 7]),
    "pressure_vessel": ([0.8125, 0.4375, 42.0984455952, 176.636595853], 4, [1, 3]),
    "pressure_vessel_continuous": ([0.778168641391, 0.384649162636, 40.3196187245, 200], 4, [1, 2, 3]),
    "spring": ([0.0516890570099, 0.356717641812, 11.2889714966], 4, [1, 2]),
    "speed_reducer": (
        [3.50000000004, 0.7, 17, 7.3, 7.71531991157, 3.35021466611, 5.286654465],
        11,
        [5, 6, 8, 11],
    ),
    "three_bar_truss": ([0.788675134598, 0.408248290455], 3, [1]),
    "gear_train": ([16, 19, 43, 49], 0, []),
    "cantilever_beam": ([6.01601589413, 5.30917385742, 4.49432957333, 3.50147497046, 2.15266532965], 1, [1]),
    "tubular_column": ([5.45115623425, 0.291965477151], 2, [1, 2]),
    "clutch_brake": ([70, 90, 1, 1000, 2], 8, [1]),
    "step_cone_pulley": ([38.4139618167, 52.8586377674, 70.4726957111, 84.4957160686, 90], 8, [8]),
}


def at(problem, x):
    return problem.evaluate(np.array([x], dtype=float))


def test_all_eleven_are_listed():
    assert engineering.names() == list(OPTIMA)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum_is_feasible_and_has_the_best_known_value(name):
    x, count, active = OPTIMA[name]
    problem = engineering.problem(name)
    found = at(problem, x)
    assert found.fun[0] == pytest.approx(problem.best_known, rel=1e-8, abs=0)
    assert found.violation[0] == 0
    assert found.inequalities.shape == (1, count)
    assert list(np.flatnonzero(found.inequalities[0] > -1e-7) + 1) == active
    assert np.all(np.abs(found.equalities) < 1e-11)
    assert np.all((problem.lower <= x) & (x <= problem.upper))
    assert (problem.name, len(problem.variables)) == (name, len(x))


@pytest.mark.parametrize("name", [name for name in OPTIMA if name != "gear_train"])
def test_scipy_finds_nothing_better_nearby(name):
    problem, x = engineering.problem(name), np.array(OPTIMA[name][0])
    fixed = problem.steps > 0
    bounds = np.column_stack([np.where(fixed, x, problem.lower), np.where(fixed, x, problem.upper)])
    constraints = [{"type": "ineq", "fun": lambda u: -at(problem, u * x).inequalities[0]}]
    if name == "step_cone_pulley":
        constraints.append({"type": "eq", "fun": lambda u: 100 * at(problem, u * x).equalities[0]})
    result = minimize(
        lambda u: problem(u * x) / problem.best_known,
        np.where(fixed, 1, 0.97),
        method="SLSQP",
        bounds=bounds / x[:, None],
        constraints=constraints,
        tol=1e-12,
    )
    assert result.fun == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_batch_equals_its_rows_even_after_pickling(name):
    problem = cloudpickle.loads(cloudpickle.dumps(engineering.problem(name)))
    points = np.random.default_rng(0).uniform(
        problem.lower, problem.upper, (problem.dimension, problem.dimension)
    )
    batch = problem.evaluate(points)
    np.testing.assert_allclose(batch.fun, [at(problem, x).fun[0] for x in points], rtol=1e-13)
    np.testing.assert_allclose(batch.violation, [at(problem, x).violation[0] for x in points], rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "x"), [("three_bar_truss", [0, 0]), ("three_bar_truss", [0, 1]), ("spring", [0.5, 0.5, 5])]
)
def test_division_by_zero_is_infeasible(name, x):
    assert at(engineering.problem(name), x).violation[0] > 0


def test_discrete_variables():
    steps = {name: engineering.problem(name).steps.tolist() for name in OPTIMA}
    assert {name: step for name, step in steps.items() if any(step)} == {
        "pressure_vessel": [0.0625, 0.0625, 0, 0],
        "speed_reducer": [0, 0, 1, 0, 0, 0, 0],
        "gear_train": [1, 1, 1, 1],
        "clutch_brake": [0, 0, 0, 0, 1],
    }


def test_a_misspelt_name_gets_a_hint():
    with pytest.raises(InputError, match="Did you mean 'welded_beam'"):
        engineering.problem("welded-beam")
