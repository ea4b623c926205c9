import numpy as np
import pytest

from wildtune import InputError, minimize, optimizers

BOX = [(-5, 5), (2, 2), (0, 9)]


def sphere(points):
    return ((points - 1.2) ** 2).sum(axis=1)


@pytest.mark.parametrize("method", [name for name in optimizers.names() if name != "auto"])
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


def test_auto_says_why_it_cannot_be_driven():
    with pytest.raises(InputError, match="need exact values"):
        optimizers.Auto().start(BOX)
