import subprocess
import sys
from math import cos, e, exp, pi, sin

import cloudpickle
import numpy as np
import pytest
from scipy import optimize

from wildtune import InputError, functions
from wildtune.functions._catalogue import catalogue
from wildtune.functions._definitions import DEFINITIONS
from wildtune.functions._problems import place

# name: the optimum and its value as the literature prints them, then another point worked out on paper
KNOWN = {
    "beale": ([3, 0.5], 0, [1, 2], 2.5**2 + 5.25**2 + 9.625**2),
    "easom": ([pi, pi], -1, [pi, pi + 1], -cos(1) / e),
    "matyas": ([0, 0], 0, [1, 2], 0.34),
    "bohachevsky_1": ([0, 0], 0, [1, 0.25], 1.125 + 0.3 + 0.4 + 0.7),
    "bohachevsky_2": ([0, 0], 0, [0.5, 0.125], 0.28125 + 0.3),
    "bohachevsky_3": ([0, 0], 0, [0.5, 0.125], 0.28125),
    "booth": ([1, 3], 0, [2, 1], 9),
    "michalewicz": ([2.2029, 1.5708], -1.8013, [pi / 2, pi / 2], -1 - 2**-10),
    "schaffer": ([0, 0], 0, [3, 4], 0.5 + (sin(5) ** 2 - 0.5) / 1.025**2),
    "six_hump_camel": ([-0.0898, 0.7126], -1.0316, [1, 2], 1.9 + 1 / 3 + 2 + 48),
    "shubert": ([-7.0835, 4.8580], -186.7309, [-1, -1], (15 * cos(1)) ** 2),
    "colville": ([1] * 4, 0, [2, 3, 0, -1], 100 + 1 + 90 + 1 + 80.8 - 79.2),
    "zakharov": ([0] * 10, 0, [2, 1], 5 + 4 + 16),
    "step": ([0.4] * 30, 0, [1.6, -0.6], 5),
    "sphere": ([0] * 30, 0, [3, 4], 25),
    "sum_squares": ([0] * 30, 0, [3, 4], 41),
    "quartic": ([0] * 30, 0, [1, -0.5], 1.125),
    "schwefel_2_22": ([0] * 30, 0, [3, -4], 19),
    "schwefel_1_2": ([0] * 30, 0, [3, -4, 3], 14),
    "rosenbrock": ([1] * 30, 0, [2, 3, -1], optimize.rosen([2, 3, -1])),
    "dixon_price": ([2 ** -((2**i - 2) / 2**i) for i in range(1, 31)], 0, [3, 1, 2], 4 + 2 + 147),
    "rastrigin": ([0] * 30, 0, [0.5, 2], 24.25),
    "griewank": ([0] * 30, 0, [pi, 2**0.5 * pi], 3 * pi**2 / 4000),
    "ackley": ([0] * 30, 0, [0.5, -0.5], 20 - 20 * exp(-0.1) + e - 1 / e),
    "de_jong": ([0] * 120, 0, [3, 4], 25),
    "hyper_ellipsoid": ([0] * 120, 0, [3, 4], 41),
    "cuttlefish_ackley": ([0] * 120, 0, [1, 1], 20 - 20 * exp(-0.2)),
    "cuttlefish_rosenbrock": ([1, 1], 0, [-1.2, 1], 24.2),
    "martin_gaddy": ([5, 5], 0, [1, 3], 8),
    "schwefel": ([420.9687] * 2, -837.9658, [4, -9], 9 * sin(3) - 4 * sin(2)),
    "goldstein_price": ([0, -1], 3, [1.2, 0.8], 840),
    "foxholes": ([-32, -32], 0.9980, [-16, -32], 1 / (1 / 500 + 1 / 2)),
    "paddy_rings": ([0.5, 0.5], 1, [0.5 + 1 / 9, 0.5], exp(-1 / 81 / 0.0225)),
    "paddy_peaks": ([0.59986, 0.10055], 1.0013, [0.5, 0.8], 0.8 / e),
    "paddy_rastrigin": ([0.5, 0.5], 0.6, [0, 1], -2.1),
    "paddy_rosenbrock": ([0.5, 0.25], 1, [1, 0.5], 0.5),
}
every_function = pytest.mark.parametrize("name", functions.names())


def sample(problem, count):
    return np.random.default_rng(0).uniform(problem.lower, problem.upper, (count, problem.dimension))


@every_function
def test_the_optimum_is_the_published_one(name):
    point, value, _, _ = KNOWN[name]
    problem = functions.problem(name)
    expected = pytest.approx(value, abs=5e-5 if value % 1 else 1e-15)
    assert problem(point) == expected
    assert problem.best_known == expected


@every_function
def test_the_formula_away_from_the_optimum(name):
    _, _, point, value = KNOWN[name]
    assert functions.problem(name, dimension=len(point))(point) == pytest.approx(value, rel=1e-5)


@every_function
@pytest.mark.parametrize(("moved", "rotated"), [(False, False), (True, False), (False, True), (True, True)])
def test_best_known_is_reached_in_the_box_and_never_passed(name, moved, rotated):
    size = 4 if name == "colville" else 2
    problem = functions.problem(name, dimension=size, moved=moved, rotated=rotated, seed=3)
    centre = place(DEFINITIONS[name], size, moved, rotated, 3).centre
    assert (problem.lower < centre).all() and (centre < problem.upper).all()
    assert problem(centre) == pytest.approx(problem.best_known, abs=1e-12)

    anywhere = sample(problem, 5000)
    nearby = centre + (anywhere - anywhere.mean(axis=0)) * np.geomspace(1e-8, 0.1, 5000)[:, None]
    values = (
        DEFINITIONS[name].formula
        if not (moved or rotated)
        else place(DEFINITIONS[name], size, moved, rotated, 3)
    )
    excess = values(np.vstack([anywhere, nearby])) - problem.best_known
    assert (-excess if problem.maximize else excess).min() > -1e-12


@pytest.mark.parametrize(("dimension", "value"), [(5, -4.687658), (10, -9.660152)])
@pytest.mark.slow
def test_michalewicz_has_its_published_minima(dimension, value):
    assert functions.problem("michalewicz", dimension=dimension).best_known == pytest.approx(value, abs=1e-6)


@pytest.mark.slow
def test_michalewicz_minimum_is_the_sum_of_each_term_on_a_fine_grid():
    x = np.linspace(1, 2.5, 100_001)
    terms = [-(np.sin(x) * np.abs(np.sin(i * x * x / pi)) ** 20).max() for i in range(1, 41)]
    assert functions.problem("michalewicz", dimension=40).best_known == pytest.approx(sum(terms), abs=1e-4)


@every_function
def test_a_batch_gives_exactly_the_values_of_its_points(name):
    problem = functions.problem(name, moved=True, rotated=True)
    points = sample(problem, 7)
    copy = cloudpickle.loads(cloudpickle.dumps(problem))
    assert problem.evaluate(points).fun.tolist() == [copy.evaluate(point[None]).fun[0] for point in points]


def test_moving_depends_on_the_seed_and_leaves_the_origin_behind():
    first, again, other = (functions.problem("sphere", moved=True, seed=seed) for seed in (1, 1, 2))
    origin = np.zeros(30)
    assert 1e4 < first(origin) == again(origin) != other(origin)
    assert (first.name, other.name) == ("sphere_moved_seed1", "sphere_moved_seed2")


def test_rotation_keeps_distances_and_mixes_variables():
    point = np.arange(30.0) / 10
    assert functions.problem("sphere", rotated=True)(point) == pytest.approx(point @ point)
    mixed = functions.problem("sum_squares", dimension=2, rotated=True)
    assert mixed([1, 1]) != pytest.approx(mixed([1, 0]) + mixed([0, 1]))


def test_a_product_that_overflows_is_still_zero_with_a_zero_factor():
    assert functions.problem("schwefel_2_22", dimension=1000)([10] * 999 + [0]) == 9990


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("rastrign", {}, "Did you mean 'rastrigin'"),
        ("beale", {"dimension": 3}, "2 variables only"),
        ("rosenbrock", {"dimension": 1}, "at least 2"),
        ("sphere", {"dimension": 2.5}, "whole number"),
        ("sphere", {"dimension": 10**9}, "at most 10,000"),
        ("sphere", {"dimension": 5000, "rotated": True}, "rotated sphere must be at most 2,000"),
        ("sphere", {"seed": -1}, "seed"),
    ],
)
def test_bad_requests_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        functions.problem(name, **options)


def test_suites_have_the_papers_dimensions():
    suites = catalogue()
    dimensions = {suite: [build().dimension for build in suites[suite].values()] for suite in suites}
    assert (
        dimensions["caterpillar"] == dimensions["caterpillar_moved"] == [2] * 11 + [4, 5, 10, 10] + [30] * 11
    )
    assert dimensions["cuttlefish"] == [120] * 5 + [2] * 7
    assert dimensions["paddy"] == [2] * 4


@pytest.mark.slow
def test_problems_carry_the_names_they_are_listed_under():
    for suite in catalogue().values():
        assert [build().name for build in suite.values()] == list(suite)


def test_listing_the_suites_imports_no_numerical_library():
    code = "import sys, wildtune.functions._catalogue as c; c.catalogue(); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
