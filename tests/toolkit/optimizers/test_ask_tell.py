import threading

import numpy as np
import pytest

from wildtune import Choice, InputError, Real, minimize, optimizers

BOX = [(-5, 5), (2, 2), (0, 9)]


def sphere(points):
    return ((points - 1.2) ** 2).sum(axis=1)


@pytest.mark.parametrize("method", [name for name in optimizers.names() if name != "auto"])
@pytest.mark.slow
def test_it_proposes_the_points_that_the_solver_tries(method):
    options = {"integrality": [False, False, True], "x0": [0, 2, 4], "seed": 0}
    search, asked, tried = optimizers.get(method).start(BOX, **options), [], []
    while search.nfev < 400:
        asked.append(search.ask())
        search.tell(sphere(asked[-1]))
    result = minimize(
        lambda x: tried.append(x) or sphere(x), BOX, method, batch=True, max_evals=search.nfev, **options
    )
    assert np.array_equal(np.vstack(asked), np.vstack(tried))
    assert (search.fun, search.x.tolist()) == (result.fun, result.x.tolist())


def test_it_maximises_within_constraints_despite_failed_measurements():
    search = optimizers.SFS().start([(0, 10)], maximize=True, seed=0)
    while search.nfev < 2000:
        x = search.ask()[:, 0]
        search.tell(np.where(x < 2, np.nan, x), violations=x - 7)
    assert (search.fun, search.constr_violation) == (pytest.approx(7, abs=1e-4), 0)


def test_a_wrong_answer_is_refused_and_may_be_given_again():
    search = optimizers.SFS(population=5).start(BOX, seed=0)
    with pytest.raises(InputError, match="no points are waiting"):
        search.tell([1.0] * 5)
    points = search.ask()
    with pytest.raises(InputError, match="5 points were asked for"):
        search.tell([1.0, 2.0])
    assert np.array_equal(search.ask(), points)
    search.tell(sphere(points))
    assert search.nfev == 5


def test_a_search_with_a_set_number_of_iterations_finishes():
    search = optimizers.Caterpillar(population=4, iterations=2).start(BOX, seed=0)
    while not search.finished:
        search.tell(sphere(search.ask()))
    assert search.nfev == 4 * (1 + 2)
    with pytest.raises(InputError, match="has finished"):
        search.ask()


def drive(search, fun, count=np.inf):
    asked = []
    while search.nfev < count and not search.finished:
        asked.append(search.ask())
        search.tell(fun(asked[-1]))
    return np.vstack(asked)


def test_auto_proposes_the_points_that_the_solver_tries():
    options = {"integrality": [False, False, True], "x0": [0, 2, 4], "max_evals": 400, "seed": 0}
    search, tried = optimizers.get("auto").start(BOX, **options), []
    asked = drive(search, sphere)
    result = minimize(lambda x: tried.append(x) or sphere(x), BOX, batch=True, **options)
    assert np.array_equal(asked, np.vstack(tried))
    assert (search.fun, search.x.tolist(), search.nfev) == (result.fun, result.x.tolist(), 400)


def test_auto_follows_told_violations_to_a_constraint():
    search = optimizers.Auto().start([(-5, 5)] * 2, maximize=True, seed=0)
    while search.nfev < 200:
        points = search.ask()
        search.tell(points.sum(axis=1), violations=(points**2).sum(axis=1) - 2)
    assert (search.fun, search.constr_violation) == (pytest.approx(2, abs=1e-6), 0)


def test_auto_needs_violations_from_the_start():
    search = optimizers.Auto().start(BOX, seed=0)
    search.tell(sphere(search.ask()))
    values = sphere(search.ask())
    with pytest.raises(InputError, match="from the first tell"):
        search.tell(values, violations=values)


@pytest.mark.slow
def test_auto_estimates_the_best_point_from_noisy_measurements():
    rng, search = np.random.default_rng(0), optimizers.Auto().start([(-5, 5)] * 3, seed=0)
    drive(search, lambda points: sphere(points) + rng.normal(0, 0.3, len(points)), 1500)
    assert sphere(search.x[None]) < 0.03
    assert search.fun > -0.3  # the lowest value told is near -1


def test_auto_leaves_no_thread_behind():
    before = set(threading.enumerate())
    search = optimizers.Auto().start(BOX, seed=0)
    drive(search, sphere, 30)
    (thread,) = set(threading.enumerate()) - before
    del search
    thread.join(timeout=60)
    assert not thread.is_alive()


@pytest.mark.parametrize("method", ["auto", "sfs"])
@pytest.mark.slow
def test_it_takes_every_kind_of_variable(method):
    def cost(rows):
        return [np.log10(rate / 1e-4) ** 2 + len(metal) + (far / 300 - 1) ** 2 for rate, metal, far in rows]

    bounds = [Real(1e-8, 1, log=True), Choice(["steel", "tin", "copper"]), (-np.inf, np.inf)]
    search = optimizers.get(method).start(bounds, x0=[0.1, "steel", 0], seed=0)
    drive(search, cost, 3000)
    assert search.x.tolist() == [pytest.approx(1e-4, rel=0.1), "tin", pytest.approx(300, rel=0.05)]
