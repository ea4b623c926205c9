"""Section V of the paddy field paper: a few iterations, and then a local search from the best plant."""

import numpy as np
import pytest

import wildtune
from wildtune import functions

PADDY = "paddy:paper,population=10,iterations=5"
both_hybrids = pytest.mark.parametrize("polish", ["nelder-mead", "newton"])


def bowl(x):
    return (x[0] - 0.3) ** 2 + 10 * (x[1] - 0.6) ** 2 + (x[0] - 0.3) * (x[1] - 0.6)


def points_tried(polish):
    tried = []
    result = wildtune.minimize(
        lambda x: tried.append(x) or bowl(x), [(0, 1)] * 2, PADDY, polish=polish, seed=0
    )
    return result, np.array(tried)


@both_hybrids
def test_the_local_search_takes_over_at_the_best_plant_after_the_last_iteration(polish):
    (alone, sown), (hybrid, tried) = points_tried(False), points_tried(polish)
    assert alone.nit == 5
    assert tried[: len(sown)].tolist() == sown.tolist()
    assert tried[len(sown)] == pytest.approx(alone.x, abs=0.1)
    assert alone.fun > 1e-6
    assert hybrid.x == pytest.approx([0.3, 0.6], abs=1e-6)


def test_nelder_mead_reflects_the_worst_corner_of_its_first_simplex():
    alone, tried = points_tried(False)[0], points_tried("nelder-mead")[1]
    *corners, reflected = tried[alone.nfev : alone.nfev + 3]
    best, middle, worst = sorted([alone.x, *corners], key=bowl)
    assert reflected == pytest.approx(best + middle - worst)


def test_the_newton_type_search_solves_a_quadratic_in_a_few_steps():
    alone, tried = points_tried(False)[0], points_tried("newton")[1]
    assert min(map(bowl, tried[alone.nfev : alone.nfev + 30])) < 1e-12


@both_hybrids
@pytest.mark.parametrize(("start", "peak"), [([0.45, 0.55], 0.8), ([0.61, 0.11], 1.0013)])
def test_a_hybrid_climbs_the_peak_that_the_plants_found_and_no_other(polish, start, peak):
    problem = functions.problem("paddy_peaks")
    method = "paddy:paper,population=2,iterations=1,spread=1e-3"
    result = wildtune.minimize(problem, method=method, x0=[start, start], polish=polish, seed=0)
    assert result.fun == pytest.approx(peak, abs=1e-4)
