"""The optimizer's part: finding the best point of a score that is cheap to evaluate."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from wildtune import optimizers
from wildtune._types import Array
from wildtune.solver import minimize

# A batch costs much the same whatever its size, so a search is a few large batches, and a greedy one.
_SHORT_SEARCH = {"population": 160, "diffusion": 1.0, "walk": 1.0, "rotate": False, "restart": False}
_LEAST_BATCHES, _LEAST_EVALS, _MOST_EVALS = 5, 700, 20_000
_CENTRE_SLOPE = 0.15  # of the map from the optimizer's variables to points, when small moves are likeliest


def configure(method: str | optimizers.Method) -> optimizers.Method:
    """A bare name gets whichever settings for short searches it has. Anything else is run as it is given."""
    chosen = optimizers.get(method)
    if not isinstance(method, str) or ":" in method:
        return chosen
    settings: dict[str, Any] = {name: value for name, value in _SHORT_SEARCH.items() if hasattr(chosen, name)}
    return dataclasses.replace(chosen, **settings)


class Search:
    """Runs one short search after another, each with a seed drawn from the first."""

    def __init__(self, method: optimizers.Method, max_evals: int | None, seed: int) -> None:
        self._method = method
        self._max_evals = max_evals
        self._rng = np.random.default_rng(seed)

    def near(self, score: Callable[[Array], Array], variables: int) -> Array:
        """As `anywhere`, but with most of the tries near the origin."""
        return _crowd(self.anywhere(lambda points: score(_crowd(points)), variables))

    def anywhere(self, score: Callable[[Array], Array], variables: int) -> Array:
        """The highest point of a batch `score`, with each variable from -1 to 1. The origin is tried first."""
        result = minimize(
            score,
            [(-1, 1)] * variables,
            self._method,
            x0=np.zeros(variables),
            max_evals=self._max_evals or _MOST_EVALS,
            seed=int(self._rng.integers(2**31)),
            batch=True,
            maximize=True,
            polish=False,
            callback=None if self._max_evals else _has_done_enough,
        )
        if result.reason == "interrupted":
            raise KeyboardInterrupt
        return result.x


def _has_done_enough(so_far: Any) -> bool:
    return so_far.nit + 1 >= _LEAST_BATCHES and so_far.nfev >= _LEAST_EVALS


def _crowd(points: Array) -> Array:
    return points * (_CENTRE_SLOPE + (1 - _CENTRE_SLOPE) * points * points)
