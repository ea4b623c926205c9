import cloudpickle
import numpy as np
import pytest
from scipy.stats import zscore

import wildtune
from wildtune.applications.learning import Network
from wildtune.applications.learning._catalogue import catalogue


def test_predictions_and_error_follow_the_named_weights():
    rng = np.random.default_rng(0)
    inputs, targets = rng.normal(50, 9, (6, 2)), rng.normal(-3, (1, 20), (6, 2))
    problem = Network(inputs, targets, hidden=3)
    x = rng.uniform(-1, 1, problem.dimension)
    weight = dict(zip(problem.variables, x, strict=True))

    def unit(name, signals):
        return weight[f"{name}_bias"] + sum(weight[f"{name}_{i}"] * each for i, each in enumerate(signals))

    activity = [np.tanh(unit(f"hidden{i}", zscore(inputs).T)) for i in range(3)]
    outputs = np.column_stack([unit(f"output{i}", activity) for i in range(2)])
    expected = targets.mean(axis=0) + targets.std(axis=0) * outputs
    assert problem.predict(x, inputs) == pytest.approx(expected)
    assert problem.predict(x, inputs[:1]) == pytest.approx(expected[:1])
    assert problem(x) == pytest.approx(((expected - targets) ** 2).mean())


def test_a_batch_gives_exactly_the_values_of_its_points():
    rng = np.random.default_rng(0)
    problem = Network(rng.random((3000, 3)), rng.random(3000))
    candidates = rng.uniform(-2, 2, (11, problem.dimension))
    assert problem.evaluate(candidates).fun.tolist() == [problem(x) for x in candidates]


def test_a_curve_in_any_units_is_learned_between_its_samples():
    kelvin = np.linspace(300, 400, 41)
    pascals = 1e5 + 2e3 * np.sin((kelvin - 350) / 20)
    problem = Network(kelvin[::2], pascals[::2], hidden=3)
    result = wildtune.minimize(problem, max_evals=20_000, target=20**2, seed=0)
    assert problem.predict(result.x, kelvin[1::2]) == pytest.approx(pascals[1::2], abs=100)


def test_the_cat_swarm_learns_exclusive_or():
    corners = [[0, 0], [0, 1], [1, 0], [1, 1]]
    problem = Network(corners, [False, True, True, False], hidden=2)
    result = wildtune.minimize(problem, method="cat-swarm", max_evals=20_000, target=1e-3, seed=0)
    assert problem.predict(result.x, corners).round().tolist() == [0, 1, 1, 0]


def test_a_constant_input_is_not_magnified():
    problem = Network(np.full(7, 0.1), np.arange(7.0), hidden=1)
    assert problem.predict([1, 0, 1, 0], [0.1, 0.2]) == pytest.approx([3, 3 + 2 * np.tanh(0.1)])


SPREAD = np.linspace(-1, 1, 8).std()


@pytest.mark.parametrize(
    ("name", "hidden_layer"),
    [
        ("network_xor", [[2, 2, -2], [2, 2, 2]]),
        ("network_parity", [[1, 1, 1, -2], [1, 1, 1, 0], [1, 1, 1, 2]]),
        ("network_ridges", [[3 * SPREAD, 0, 1], [2 * SPREAD, -2 * SPREAD, 0], [0, 4 * SPREAD, -1]]),
    ],
)
def test_a_suite_problem_has_an_exact_solution_within_its_bounds(name, hidden_layer):
    problem = cloudpickle.loads(cloudpickle.dumps(catalogue()["network"][name]()))
    units = np.array(hidden_layer)
    activity = np.tanh(units[:, :-1] @ problem._inputs + units[:, -1:])
    design = np.vstack([activity, np.ones(activity.shape[1])]).T
    x = np.concatenate([units.ravel(), np.linalg.lstsq(design, zscore(problem._targets[0]), rcond=None)[0]])
    assert (abs(x) <= problem.upper).all()
    assert problem(x) == pytest.approx(problem.best_known, abs=1e-20)
    assert problem.name == name


@pytest.mark.parametrize(
    ("targets", "options", "message"),
    [
        ([1, 2], {}, "3 rows but targets has 2"),
        ([1, 2, np.inf], {}, "targets must be finite"),
        (["cat", "dog", "cat"], {}, "real numbers"),
        ([1, 2, 3], {"hidden": 0}, "hidden must be at least 1"),
        ([1, 2, 3], {"hidden": 10**9}, "the limit is 10,000"),
        ([1, 2, 3], {"max_weight": 0}, "max_weight must be above 0"),
    ],
)
def test_bad_requests_are_refused(targets, options, message):
    with pytest.raises(wildtune.InputError, match=message):
        Network([0, 1, 2], targets, **options)
