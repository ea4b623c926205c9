"""The optimizer's part: finding the best point of a score that is cheap to evaluate."""

import dataclasses
from collections.abc import Callable, Generator
from typing import Any, ClassVar

import numpy as np

from wildtune import optimizers
from wildtune._support import Array
from wildtune.optimizers import AskTell
from wildtune.solver import minimize

# A batch costs much the same whatever its size, so a search is a few large batches, and a greedy one.
_SHORT_SEARCH = {"population": 200, "diffusion": 1.0, "walk": 1.0, "rotate": False, "restart": False}
_LEAST_BATCHES, _LEAST_EVALS = 5, 700
_CENTRE_SLOPE = 0.15  # of the map from the optimizer's variables to points, when small moves are likeliest


@dataclasses.dataclass(frozen=True, kw_only=True)
class RandomSearch(optimizers.Optimizer):
    """The baseline: uniform points in the same variables, after the same first one."""

    name: ClassVar[str] = "random"

    def search(self, box: optimizers.Box, rng: np.random.Generator) -> Generator[Array, Array, None]:
        while True:
            yield box.sample(rng, self.population)


def configure(method: str | optimizers.Method) -> optimizers.Method:
    """A bare name gets whichever settings for short searches it has. Anything else is run as it is given."""
    chosen = RandomSearch() if method == RandomSearch.name else optimizers.get(method)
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
        return _concentrate(self.anywhere(lambda points: score(_concentrate(points)), variables))

    def anywhere(self, score: Callable[[Array], Array], variables: int) -> Array:
        """The highest point of a batch `score`, each variable being from -1 to 1. Zero is tried first."""
        bounds = [(-1, 1)] * variables
        options: dict[str, Any] = {"x0": np.zeros(variables), "seed": int(self._rng.integers(2**31))}
        if isinstance(self._method, optimizers.Optimizer) and not self._max_evals:
            return _drive(self._method.start(bounds, maximize=True, **options), score)
        options |= {"max_evals": self._max_evals or _LEAST_EVALS, "polish": False}
        result = minimize(score, bounds, self._method, batch=True, maximize=True, **options)
        if result.reason == "interrupted":
            raise KeyboardInterrupt
        return result.x


def _drive(search: AskTell, score: Callable[[Array], Array]) -> Array:
    """Ask and tell takes a third less time than `minimize`, since it keeps no history."""
    batches = 0
    while not search.finished and (batches < _LEAST_BATCHES or search.nfev < _LEAST_EVALS):
        search.tell(score(search.ask()))
        batches += 1
    assert search.x is not None
    return search.x


def _concentrate(points: Array) -> Array:
    return points * (_CENTRE_SLOPE + (1 - _CENTRE_SLOPE) * points * points)
