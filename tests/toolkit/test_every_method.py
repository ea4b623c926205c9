"""What the solver promises, whichever method runs."""

import math
import random

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from wildtune import Choice, Integer, Real, minimize, optimizers

pytestmark = pytest.mark.parametrize(
    "method",
    [
        name if name in ("auto", "sfs") else pytest.param(name, marks=pytest.mark.slow)
        for name in optimizers.names()
    ],
)

WEAK = [name for name in optimizers.names() if name.endswith((":paper", "classic", "fractal"))]
BOX = [(-5, 5)] * 3


def sphere(points):
    return ((points - 1) ** 2).sum(axis=-1)


class Spy:
    def __init__(self, fun=sphere):
        self.fun, self.calls = fun, []

    def __call__(self, x):
        self.calls.append(x.copy())
        return self.fun(x)

    @property
    def points(self):
        return np.vstack(self.calls)


@pytest.mark.parametrize("polish", [False, True])
def test_no_point_leaves_the_bounds_when_the_optimum_lies_outside(method, polish):
    spy = Spy(lambda x: ((x - [-9, 9, 0.3]) ** 2).sum())
    result = minimize(spy, [(2, 3), (-1e-3, 1e-3), (0.1, 0.3)], method, max_evals=600, polish=polish, seed=0)
    assert (spy.points >= [2, -1e-3, 0.1]).all()
    assert (spy.points <= [3, 1e-3, 0.3]).all()
    assert result.fun == min(map(spy.fun, spy.points))


@pytest.mark.parametrize("max_evals", [1, 2, 7, 61, 333])
@pytest.mark.parametrize("batch", [False, True])
def test_every_point_is_counted_and_the_budget_holds(method, max_evals, batch):
    spy = Spy()
    result = minimize(spy, BOX, method, max_evals=max_evals, batch=batch, polish=True, seed=0)
    assert 1 <= len(spy.points) == result.nfev <= max_evals


def test_equal_bounds_fix_a_variable(method):
    spy = Spy()
    result = minimize(spy, [(-5, 5), (0.3, 0.3), (-5, 5)], method, max_evals=600, polish=True, seed=0)
    assert set(spy.points[:, 1]) == {0.3}
    assert result.x == pytest.approx([1, 0.3, 1], abs=1e-4)


def test_with_every_variable_fixed_one_evaluation_is_enough(method):
    result = minimize(sphere, [(3, 3), (1, 1)], method, seed=0)
    assert (result.fun, result.nfev, result.success) == (4, 1, True)


@pytest.mark.slow
def test_one_dimension_works(method):
    result = minimize(sphere, [(-5, 5)], method, max_evals=2000, batch=True, seed=0)
    assert result.x == pytest.approx([1], abs=0.05)


def test_a_seed_repeats_a_run_and_leaves_global_randomness_alone(method):
    before = np.random.get_state()[1].tobytes(), random.getstate()  # noqa: NPY002
    spies = [Spy(), Spy(), Spy()]
    for spy, seed in zip(spies, [5, 5, 6], strict=True):
        minimize(spy, BOX, method, max_evals=300, batch=True, seed=seed)
    assert np.array_equal(spies[0].points, spies[1].points)
    assert not np.array_equal(spies[0].points, spies[2].points)
    assert (np.random.get_state()[1].tobytes(), random.getstate()) == before  # noqa: NPY002


def test_a_batch_objective_gives_the_same_run(method):
    single, batch = (minimize(sphere, BOX, method, max_evals=300, batch=b, seed=0) for b in (False, True))
    assert np.array_equal(single.history, batch.history)


@pytest.mark.parametrize("failure", [np.nan, np.inf])
@pytest.mark.slow
def test_the_optimum_is_found_beside_a_half_that_fails(method, failure):
    def half(points):
        return np.where(points[:, 0] < 0, failure, sphere(points))

    result = minimize(half, [(-5, 5)] * 2, method, max_evals=4000, batch=True, seed=0)
    assert result.success
    assert result.x == pytest.approx([1, 1], abs=0.2 if method.endswith(":paper") else 1e-3)


def test_an_objective_that_always_fails_is_no_success(method):
    result = minimize(lambda x: np.nan, BOX, method, max_evals=300, polish=True, seed=0)
    assert not result.success
    assert "NaN" in result.message


@pytest.mark.slow
def test_a_constant_objective_ends_by_itself(method):
    result = minimize(lambda points: np.full(len(points), 7.0), BOX, method, batch=True, seed=0)
    assert (result.fun, result.success, result.reason) == (7, True, "converged")


@pytest.mark.parametrize("kind", [ZeroDivisionError, ValueError, StopIteration])
@pytest.mark.parametrize("after", [0, 45, 160])
def test_the_objectives_own_exception_comes_through(method, kind, after):
    error = kind("mine")

    def failing(x):
        if len(spy.calls) > after:
            raise error
        return np.abs(x - 1).sum()

    spy = Spy(failing)
    with pytest.raises(kind) as caught:
        minimize(spy, BOX, method, max_evals=200, polish=True, seed=0)
    assert caught.value is error


def test_an_objective_that_changes_its_argument_does_no_harm(method):
    def careless(x):
        x -= 1
        return (x**2).sum()

    result = minimize(careless, BOX, method, max_evals=200, seed=0)
    assert result.fun == sphere(result.x)


def test_an_integer_variable_takes_the_best_integer(method):
    spy = Spy(lambda x: (3 * x[0] - 2) ** 2)
    result = minimize(spy, [(-5, 5)], method, integrality=[True], max_evals=300, seed=0)
    assert result.x.tolist() == [1]
    assert (spy.points % 1 == 0).all()


def test_a_stepped_variable_keeps_to_its_steps(method):
    spy = Spy()
    result = minimize(spy, [(0.1, 2), (-5, 5)], method, steps=[0.25, 0], max_evals=600, polish=True, seed=0)
    assert set(spy.points[:, 0].round(12)) <= set((0.1 + 0.25 * np.arange(8)).round(12))
    assert result.x == pytest.approx([1.1, 1], abs=1e-4)


def test_an_inequality_holds_exactly_at_the_optimum(method):
    disc = NonlinearConstraint(lambda points: (points**2).sum(axis=1), -np.inf, 1)
    options = {"constraints": disc, "batch": True, "polish": True, "max_evals": 1000, "seed": 0}
    result = minimize(lambda points: 1e9 * points.sum(axis=1), [(-5, 5)] * 2, method, **options)
    assert result.x @ result.x <= 1
    assert result.fun == pytest.approx(-1e9 * np.sqrt(2), rel=1e-6)


@pytest.mark.slow
def test_an_equality_is_met_without_polish(method):
    plane = {"type": "eq", "fun": lambda points: points.sum(axis=1) - 6}
    options = {"constraints": plane, "batch": True, "polish": False, "max_evals": 4000, "seed": 0}
    result = minimize(sphere, BOX, method, **options)
    assert result.success
    assert result.x.sum() == pytest.approx(6, abs=1e-6)
    assert result.fun == pytest.approx(3, abs=0.2)


@pytest.mark.slow
def test_with_nothing_feasible_the_least_violating_point_comes_back(method):
    beyond = {"type": "ineq", "fun": lambda x: x[0] - 7}
    result = minimize(lambda x: x[0], [(-5, 5)], method, constraints=beyond, max_evals=1000, seed=0)
    assert not result.success
    assert "No feasible point" in result.message
    assert result.constr_violation == pytest.approx(7 - result.x[0]) == pytest.approx(2, abs=0.05)


def test_x0_is_tried_first_and_never_lost(method):
    spy = Spy(lambda x: float(x.tolist() != [1, 2, 3]))
    result = minimize(spy, BOX, method, x0=[1, 2, 3], max_evals=200, seed=0)
    assert spy.points[0].tolist() == result.x.tolist() == [1, 2, 3]


def test_a_target_ends_the_run(method):
    result = minimize(sphere, BOX, method, target=1.0, max_evals=20_000, batch=True, seed=0)
    assert (result.success, result.reason) == (True, "target")
    assert result.fun <= 1
    assert result.nfev < 5000


def test_a_callback_ends_the_run(method):
    seen = []

    def watch(result):
        seen.append(result.nfev)
        return len(seen) == 3

    result = minimize(sphere, BOX, method, callback=watch, seed=0)
    assert (len(seen), seen[-1], result.reason) == (3, result.nfev, "callback")


def test_history_lists_each_improvement(method):
    spy = Spy()
    history = minimize(spy, BOX, method, max_evals=300, seed=0).history
    records, first = np.unique(np.minimum.accumulate(sphere(spy.points)), return_index=True)
    assert history.fun.tolist() == records[::-1].tolist()
    assert history.nfev.tolist() == (first[::-1] + 1).tolist()


def test_maximising_mirrors_minimising(method):
    low = minimize(sphere, BOX, method, target=0.5, max_evals=500, seed=0)
    high = minimize(lambda x: -sphere(x), BOX, method, target=-0.5, max_evals=500, maximize=True, seed=0)
    assert (high.fun, high.nfev, high.x.tolist()) == (-low.fun, low.nfev, low.x.tolist())


def test_ctrl_c_keeps_the_best_point_so_far(method):
    def interrupted(x):
        if len(spy.calls) > 77:
            raise KeyboardInterrupt
        return sphere(x)

    spy = Spy(interrupted)
    result = minimize(spy, BOX, method, seed=0)
    assert (result.nfev, result.reason, result.success) == (77, "interrupted", False)
    assert result.fun == sphere(spy.points[:77]).min()


def test_each_kind_of_variable_reaches_the_objective_as_itself(method):
    def cost(x):
        rate, layers, activation = x
        return math.log10(rate / 1e-5) ** 2 + abs(len(range(layers)) - 7) + (activation is not None)

    spy, bounds = Spy(cost), [Real(1e-6, 1, log=True), Integer(1, 9), Choice(["relu", None, (2, 3)])]
    result = minimize(spy, bounds, method, x0=[0.3, 2, (2, 3)], max_evals=800, polish=True, seed=0)
    assert spy.calls[0].tolist() == [0.3, 2, (2, 3)]
    assert all(1e-6 <= x[0] <= 1 for x in spy.calls)
    assert result.x.tolist() == [pytest.approx(1e-5, rel=1e-3), 7, None]


@pytest.mark.slow
def test_infinite_bounds_are_searched_outwards_from_x0(method):
    spy = Spy(lambda points: ((points - [700, -3, 41]) ** 2).sum(axis=1))
    options = {"integrality": [0, 0, 1], "batch": True, "max_evals": 3000, "polish": True, "seed": 0}
    result = minimize(spy, [(-np.inf, np.inf), (None, 0), (0, None)], method, x0=[0, 0, 0], **options)
    assert result.x == pytest.approx([700, -3, 41], abs=1e-4)
    assert abs(spy.points).max() < 1e7
    assert spy.points[:, 1].max() == spy.points[:, 2].min() == 0


@pytest.mark.slow
def test_loose_bounds_cost_no_accuracy(method):
    bounds = (-1e3, 1e21)
    result = minimize(lambda x: ((x - [3, -7]) ** 2).sum(axis=1), [bounds] * 2, method, batch=True, seed=0)
    assert result.fun < 1e-6 or (method in WEAK and (result.reason != "converged" or result.fun < 1e-3))


@pytest.mark.parametrize("batch", [False, True])
def test_the_objective_is_never_called_outside_a_constraint_to_be_kept(method, batch):
    def cost(x):
        assert (x.sum(axis=-1) >= 1).all()
        return sphere(x + 1) - np.log(x.sum(axis=-1) - 0.999)

    domain = NonlinearConstraint(lambda x: x.sum(axis=-1), 1, np.inf, keep_feasible=True)
    options = {"constraints": domain, "batch": batch, "max_evals": 500, "polish": True, "seed": 0}
    best = (0.999 + math.sqrt(0.999**2 + 4)) / 4  # where 2x = 1 / (2x - 0.999)
    assert minimize(cost, [(-5, 5)] * 2, method, **options).x == pytest.approx([best, best], abs=1e-4)


def test_under_noise_the_value_is_no_lucky_draw(method):
    rng = np.random.default_rng(0)
    spy = Spy(lambda points: sphere(points) + rng.standard_normal(len(points)))
    result = minimize(spy, BOX, method, noisy=True, batch=True, max_evals=2000, seed=0)
    assert len(spy.points) == result.nfev <= 2000
    assert abs(result.fun - sphere(result.x)) < 4 * result.fun_error < 1
    assert sphere(result.x) < (3 if method in WEAK else 0.7)
