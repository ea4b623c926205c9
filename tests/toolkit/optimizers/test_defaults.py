"""The default forms care neither where the optimum lies nor what units the variables have."""

import numpy as np
import pytest

from wildtune import minimize, optimizers

DEFAULTS = [name for name in optimizers.names() if ":" not in name]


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
