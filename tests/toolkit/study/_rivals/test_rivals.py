import random
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from wildtune import InputError, Problem, compare
from wildtune.study._catalogue import RIVALS
from wildtune.study._plan._methods import _RIVALS

for library in ("cma", "niapy"):
    pytest.importorskip(library)

every_rival = pytest.mark.parametrize("rival", [*RIVALS, "de:updating=deferred,population=20"])


def one_run(problem, method, max_evals):
    return compare(problem, method, runs=1, max_evals=max_evals, seed=0).runs.iloc[0]


def test_the_listed_rivals_are_those_that_exist():
    assert list(RIVALS) == list(_RIVALS)


@every_rival
def test_budget_bounds_steps_and_constraints_hold(rival):
    tried = []

    def fun(x):
        tried.append(x)
        return x.sum()

    bounds = np.array([(1, 3), (-4, 4), (7, 7)])
    above = NonlinearConstraint(lambda x: x[0] + x[1], 2, np.inf)
    run = one_run(Problem(fun, bounds, integrality=[0, 1, 0], constraints=above), rival, 203)
    points = np.array(tried)
    assert (run["error"], run["nfev"], len(points)) == ("", 203, 203)
    assert ((bounds[:, 0] <= points) & (points <= bounds[:, 1])).all()
    assert (points[:, 1] % 1 == 0).all()
    assert run["fun"] == points[points[:, 0] + points[:, 1] >= 2].sum(axis=1).min()


@pytest.mark.parametrize("rival", [name for name in RIVALS if name != "random"])
def test_the_settings_beat_random_search_by_far_whatever_the_units(rival):
    scale = np.array([1e-3, 1, 1e4])
    problem = Problem(lambda x: ((x / scale - 0.3) ** 2).sum(), np.outer(scale, [-1, 1]))
    assert one_run(problem, rival, 2000)["fun"] < 1e-4  # 2,000 random points come within about 7e-3


@every_rival
def test_a_seed_repeats_and_global_generators_are_untouched(rival):
    problem = Problem(lambda x: np.nan if x[0] < 0 else abs(x[0] - 1), [(-2, 2)])
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    first, second = (one_run(problem, rival, 100) for _ in range(2))
    assert first["x"] == second["x"]
    assert first["fun"] < 0.5
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002


@pytest.mark.parametrize("rival", ["de", "dual-annealing", "cma", "pso"])
def test_an_objectives_error_is_recorded_even_off_the_main_thread(rival):
    def fun(x):
        raise ValueError("no licence")

    with ThreadPoolExecutor(1) as pool, pytest.warns(UserWarning, match="1 of the runs failed"):
        run = pool.submit(one_run, Problem(fun, [(0, 1)] * 2), rival, 100).result()
    assert run["error"] == "ValueError: no licence"


@pytest.mark.parametrize(
    ("module", "arguments"),
    [
        ("cma", {"problems": "spring", "methods": "cma"}),
        ("niapy", {"problems": "spring", "methods": "bat"}),
        ("ioh", {"problems": "bbob"}),
        ("distributed", {"problems": "spring", "scheduler": "nowhere"}),
    ],
)
def test_a_missing_library_gets_the_line_that_installs_it(monkeypatch, module, arguments):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install {module}$"):
        compare(**arguments)
