"""The default forms follow valleys, and mind neither where the optimum lies nor the variables' units."""

import numpy as np
import pytest

from wildtune import minimize, optimizers
from wildtune.applications import engineering

DEFAULTS = [name for name in optimizers.names() if ":" not in name]
FIVE = ["sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm"]


@pytest.mark.slow
@pytest.mark.parametrize("method", DEFAULTS)
@pytest.mark.parametrize("place", ["inside", "near the edges", "in a corner"])
def test_a_badly_scaled_sphere_is_solved_without_polish(method, place):
    rng = np.random.default_rng(len(place))
    span = rng.permutation(np.logspace(-3, 4, 10))
    lower = span * rng.uniform(-100, 100, 10)
    share = {"inside": rng.random(10), "near the edges": [0.01, 0.99] * 5, "in a corner": [0, 1] * 5}[place]
    result = minimize(
        lambda points: (((points - lower) / span - share) ** 2).sum(axis=1),
        np.column_stack([lower, lower + span]),
        method, target=1e-8, max_evals=20_000, batch=True, polish=False, seed=1,
    )  # fmt: skip
    assert result.fun <= 1e-8


@pytest.mark.parametrize("method", DEFAULTS)
def test_moving_and_stretching_a_problem_moves_and_stretches_the_search(method):
    def search(offset, scale):
        def fun(points):
            return (((points - offset) / scale - 0.3) ** 2).sum(axis=1)

        bounds = np.column_stack([offset, offset + scale])
        result = minimize(fun, bounds, method, max_evals=150, batch=True, polish=False, seed=0)
        return (result.x - offset) / scale

    moved = search(np.array([50.0, -7.0, 1e3]), np.array([1e-2, 1.0, 1e4]))
    assert moved == pytest.approx(search(np.zeros(3), np.ones(3)), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("method", FIVE)
def test_a_narrow_slanting_valley_is_followed_to_its_end(method):
    stretch = np.linalg.qr(np.random.default_rng(0).standard_normal((6, 6)))[0] * np.logspace(0, 3, 6)
    options = {"target": 1e-8, "max_evals": 15_000, "batch": True, "seed": 0}
    assert minimize(
        lambda x: (((x - 1) @ stretch) ** 2).sum(axis=1), [(-5, 5)] * 6, method, **options
    ).success


@pytest.mark.slow
@pytest.mark.parametrize("method", FIVE)
def test_the_corner_of_four_constraints_is_reached(method):
    beam = engineering.problem("welded_beam")
    assert minimize(beam, method=method, target=1.0001 * beam.best_known, max_evals=10_000, seed=0).success


@pytest.mark.parametrize(
    "method",
    [
        *(f"cat-swarm:seeking={kind}" for kind in ("best", "single", "coordinates")),
        "cat-swarm:probes=1",
        "cuttlefish:renew=group",
        "paddy:rotate=false",
    ],
)
def test_the_variants_converge_too(method):
    options = {"target": 1e-6, "max_evals": 3000, "batch": True, "seed": 0}
    assert minimize(lambda x: ((x - 1) ** 2).sum(axis=1), [(-5, 5)] * 3, method, **options).success


@pytest.mark.parametrize("method", FIVE)
@pytest.mark.parametrize("population", [4, 5, 70])
def test_any_population_takes_any_number_of_variables(method, population):
    for size in (1, 60):
        options = {"max_evals": 500, "batch": True, "seed": 0}
        name = f"{method}:population={population}"
        history = minimize(lambda x: abs(x).sum(axis=1), [(-1, 2)] * size, name, **options).history
        assert history.fun[-1] < history.fun[0]


@pytest.mark.parametrize(
    ("method", "last"), [("cuttlefish", 16), ("cuttlefish:shrink=false", 48), ("caterpillar", 32)]
)
def test_batches_shrink_to_a_third_but_the_caterpillars_keep_their_size(method, last):
    search = optimizers.get(method).start([(-1, 2)] * 2, seed=0)
    for _ in range(10):
        search.tell((search.ask() ** 2).sum(axis=1))
    assert len(search.ask()) == last
