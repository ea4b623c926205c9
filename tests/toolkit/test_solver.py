import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse

from wildtune import Choice, InputError, Problem, Real, minimize, optimizers

BOX = [(-5, 5)] * 2


def sphere(x):
    return ((x - 1) ** 2).sum(axis=-1)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"method": "cutlefish"}, "Did you mean 'cuttlefish'"),
        ({"method": "sfs:populaton=40"}, "Did you mean 'population'"),
        ({"method": "sfs:population=1"}, "population must be at least 3"),
        ({"method": "auto:paper"}, "only one form"),
        ({"polish": "neldermead"}, "Did you mean 'nelder-mead'"),
        ({"bounds": None}, "bounds are needed"),
        ({"bounds": (0, 1)}, "pair for each variable"),
        ({"bounds": [(0, 1), (5, -5)]}, r"x\[1\].*reversed"),
        ({"bounds": [(0, np.inf)]}, "infinite"),
        ({"bounds": [(0, None)]}, "infinite or missing, so give x0"),
        ({"bounds": [(0, np.nan)]}, "hold no number"),
        ({"bounds": ([0, -1], [5, 5])}, r"reversed.*zip\(lows, highs\)"),
        ({"bounds": [Real(0, 1, log=True)]}, "above 0"),
        ({"bounds": [Real(1, 9, log=True)], "integrality": [True]}, "cannot also have integrality"),
        ({"bounds": [Choice(["a", "b"])], "x0": ["c"]}, "x0: 'c' is not among the choices"),
        ({"bounds": [["a", "b"]]}, "a Choice for each"),
        ({"noisy": 0.1}, "noisy must be True, False or None"),
        ({"callback": lambda: None}, "callback must take"),
        ({"bounds": [(0, 1)] * 10_001}, "limit of 10,000"),
        ({"bounds": [(0.2, 0.8)], "integrality": [True]}, "none lies in its bounds"),
        ({"integrality": [True] * 3}, "one entry for each of the 2"),
        ({"steps": [-1, 0]}, "not negative"),
        ({"x0": [0, 9]}, r"x0\[1\] = 9 is outside"),
        ({"x0": [0]}, "there are 2 variables"),
        ({"max_evals": 0}, "max_evals must be at least 1"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"workers": 0}, "workers must be at least 1"),
        ({"target": np.nan}, "target must be a finite number"),
        ({"fun": lambda x: x}, r"one number, but returned shape \(2,\)"),
        ({"fun": lambda x: None}, "real numbers, but returned None"),
        ({"fun": lambda x: 1j}, "real numbers"),
        ({"fun": lambda x: x.sum(), "batch": True}, "a value for each row"),
        ({"constraints": lambda x: x[0]}, "must be a NonlinearConstraint"),
        ({"constraints": {"type": "inequality", "fun": sum}}, "unknown type of constraint 1"),
        ({"constraints": optimize.LinearConstraint([[1, 2, 3]], 0, 1)}, "3 columns"),
        ({"fun": Problem(sphere, BOX)}, "bounds cannot be given beside a Problem"),
    ],
)
def test_bad_input_gets_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        minimize(**{"fun": sphere, "bounds": BOX} | changes)


@pytest.mark.filterwarnings("ignore:Equality and inequality constraints are specified")
@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, least: x[0] + 2 * x[1] - least, "args": (5,)},
        {"type": "eq", "fun": lambda x: x[0] * x[1] - 4},
        optimize.LinearConstraint([[1, 2], [1, -1]], [5, 0], [np.inf, 0]),
        optimize.LinearConstraint(sparse.csr_array([[1.0, 2.0]]), 5, 6),
        [optimize.NonlinearConstraint(lambda x: x**2, [0, 4], [0.25, 9]), {"type": "ineq", "fun": min}],
    ],
)
@pytest.mark.slow
def test_constraints_mean_what_they_mean_to_scipy(constraints):
    expected = optimize.minimize(sphere, [0.4, 2.5], method="SLSQP", constraints=constraints, tol=1e-12)
    result = minimize(sphere, optimize.Bounds([-5, -5], 5), constraints=constraints, max_evals=700, seed=0)
    assert result.x == pytest.approx(expected.x, abs=1e-3)
    assert result.fun == pytest.approx(expected.fun, abs=1e-5)


def test_a_feasible_point_beats_an_infeasible_one_however_large_its_value():
    half = {"type": "ineq", "fun": lambda x: 1e-200 * x[0]}
    result = minimize(
        lambda x: 1e300 * np.sign(x[0]), [(-1, 1)], "sfs", constraints=half, max_evals=40, seed=0
    )
    assert (result.fun, result.constr_violation) == (1e300, 0)


def test_args_reach_the_objective():
    result = minimize(lambda x, a, b: (x[0] - a * b) ** 2, [(0, 10)], args=(2, 3), max_evals=200, seed=0)
    assert result.x == pytest.approx([6], abs=1e-6)


def test_the_seed_that_was_drawn_repeats_the_run():
    first = minimize(sphere, BOX, "paddy", max_evals=100)
    assert minimize(sphere, BOX, first.method, max_evals=100, seed=first.seed).fun == first.fun


def test_a_missed_target_is_no_success():
    result = minimize(sphere, BOX, target=-1, max_evals=1e2, seed=0)
    assert not result.success
    assert "target -1 was not reached" in result.message


def test_only_auto_polishes_unasked():
    def error(method, polish):
        return minimize(sphere, BOX, method, polish=polish, max_evals=200, seed=0).fun

    assert max(error("auto", None), error("sfs", True)) < 1e-12
    assert min(error("auto", False), error("sfs", None)) > 1e-6


def test_more_starting_points_than_the_population_are_all_tried():
    starts = np.linspace([-5, -5], [1, 1], 50)
    assert minimize(sphere, BOX, "sfs:population=5", x0=starts, max_evals=50, seed=0).fun == 0


def test_the_progress_bar_goes_to_standard_error(capsys):
    minimize(sphere, BOX, "sfs", max_evals=120, progress=True, seed=0)
    printed = capsys.readouterr()
    assert not printed.out
    assert "120/120" in printed.err


def test_a_problem_reports_its_constraints_row_by_row():
    ring = optimize.NonlinearConstraint(lambda x: [x[0], x[0] + x[1]], [-np.inf, 1], [2, 1])
    details = Problem(sphere, BOX, constraints=ring, equality_tol=0).evaluate([[0, 1], [3, 0]])
    assert details.fun.tolist() == [1, 5]
    assert details.inequalities.tolist() == [[-2], [1]]
    assert details.equalities.tolist() == [[0], [2]]
    assert details.violation.tolist() == [0, 3]


def test_bounds_given_as_lows_and_highs_get_a_warning():
    with pytest.warns(UserWarning, match=r"fix both variables.*\(lows, highs\)") as caught:
        result = minimize(sphere, ([-5, -5], [5, 5]))
    assert caught[0].filename == __file__
    assert "Converged" not in result.message


def test_x0_a_rounding_error_outside_is_moved_onto_its_bound():
    low = 10**-1.25
    assert minimize(sphere, [(low, 1)], x0=[np.nextafter(low, 0)], max_evals=1).x.tolist() == [low]
    with pytest.raises(InputError, match=r"0.0562341 is outside its bounds \(0.05623413251903491, 1\)"):
        minimize(sphere, [(low, 1)], x0=[0.0562341])


@pytest.mark.parametrize(
    "missing", [np.ma.masked, np.ma.array([0.0], mask=True), [np.ma.masked], pd.NA, [None]]
)
def test_a_missing_value_is_a_failed_point(missing):
    result = minimize(lambda x: missing if x[0] < 0 else sphere(x) + 1, BOX, max_evals=200, seed=0)
    assert result.fun == pytest.approx(1)


@pytest.mark.parametrize(
    "masking", [np.ma.masked_equal, lambda v, zero: pd.Series(v, dtype="Float64").mask(v == zero)]
)
@pytest.mark.slow
def test_missing_values_in_a_batch_or_a_constraint_never_win(masking):
    def fun(points):
        return masking((sphere(points) + 1) * (points[:, 0] > 0), 0)

    limit = {"type": "ineq", "fun": lambda points: masking(1.0 * (points[:, 1] > 2), 0)}
    result = minimize(fun, BOX, "sfs", constraints=limit, batch=True, max_evals=3000, seed=0)
    assert result.fun == pytest.approx(2, abs=0.05)


def test_callbacks_work_in_each_of_scipys_forms():
    seen = []
    for callback in (
        lambda x, convergence: seen.append((x, convergence)) or True,
        lambda xk, convergence=None: seen.append((xk, convergence)) or True,
        lambda x, share: seen.append((x, share)) or True,
        lambda *, intermediate_result: (
            seen.append((intermediate_result.x, intermediate_result.convergence)) or True
        ),
    ):
        result = minimize(sphere, BOX, max_evals=100, callback=callback, seed=0)
        x, convergence = seen.pop()
        assert (result.reason, x.tolist(), convergence) == ("callback", result.x.tolist(), result.nfev / 100)


def test_a_result_prints_as_a_short_table_and_as_html():
    problem = Problem(
        lambda x: abs(x[0] - 2) + len(x[1]), [(0, 2), Choice(["<b>", "steel"])], variables=["<w>", "metal"]
    )
    result = minimize(problem, max_evals=100, seed=0)
    assert [line.split() for line in str(result).splitlines()[1:5]] == [
        ["success", "True"], ["fun", "3"], ["<w>", "2"], ["metal", "'<b>'"],
    ]  # fmt: skip
    assert "<td>&lt;w&gt;</td><td>2</td>" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert isinstance(result, optimize.OptimizeResult)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert len(repr(minimize(sphere, [(0, 1)] * 500, max_evals=5)).splitlines()) < 20


def test_a_search_that_stalls_short_of_the_minimum_says_so():
    class Timid(optimizers.Optimizer):
        def search(self, box, rng):
            while True:
                yield np.full((10, 2), 4.0)

    result = minimize(sphere, BOX, Timid(), seed=0)
    assert (result.reason, result.success) == ("stalled", False)
    assert minimize(sphere, BOX, Timid(), polish=True, seed=0).reason == "converged"


def test_the_last_iteration_is_not_called_convergence():
    assert minimize(sphere, BOX, "caterpillar:iterations=2", seed=0).reason == "iterations"


@pytest.mark.slow
def test_an_unbounded_problem_is_no_success():
    result = minimize(lambda x: x[0], [(None, 0)], x0=[0], max_evals=2000, seed=0)
    assert not result.success
    assert "unbounded" in result.message
