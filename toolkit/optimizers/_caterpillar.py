"""Caterpillar food search."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_count, check_number
from ._base import Optimizer, Search
from ._parts import Population

_FIRST_ALPHA = 0.5


@dataclass(frozen=True, kw_only=True)
class Caterpillar(Optimizer):
    """Caterpillar search: each point steps towards another, damped by the roughness of the scores.

    Parameters
    ----------
    length
        The worm's length ``L_w``, which lengthens each step.
    reset
        The chance ``P_w`` that a worm tries a random position instead.
    invariant
        Measure positions from the best worm, and not the origin, and draw the step's random factor
        for each coordinate.
    iterations
        End after this many; None goes on until the solver stops it.

    References
    ----------
    R. D. Gavas, V. Viraraghavan and R. K. Ramakrishnan, "A novel optimization algorithm leveraging
    a three-dimensional approach of periscopic, pheromonic and fractal search".

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 3), [(0, 10)], Caterpillar(), seed=0).x.round(3).tolist()
    [3.0]
    """

    population: int = 50
    length: float = 0.75
    reset: float = 0.05
    invariant: bool = True
    iterations: int | None = None

    name: ClassVar[str] = "caterpillar"
    _smallest_population: ClassVar[int] = 2
    _published: ClassVar[Mapping[str, Any]] = {
        "population": 30, "length": 0.2, "reset": 0.1, "invariant": False,
        "boundary": "clip", "restart": False,
    }  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("length", self.length, 0, 100)
        check_number("reset", self.reset, 0, 1)
        if self.iterations is not None:
            check_count("iterations", self.iterations)

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        worms = yield from Population.scatter(box, rng, self.population)  # (1)
        everyone = np.arange(self.population)
        alpha = _FIRST_ALPHA
        for _ in itertools.islice(itertools.count(), self.iterations):
            trials = self._crawl(worms, alpha, box, rng)
            scores = yield trials
            worms.accept(trials, scores, everyone)  # (4)
            alpha = katz_dimension(scores)

    def _crawl(self, worms: Population, alpha: float, box: Box, rng: np.random.Generator) -> Array:
        count = len(worms.points)
        pick, lift, waving = rng.random((3, count))
        w = worms.points - worms.best if self.invariant else worms.points
        followed = w[(pick * count).astype(int)]
        height = self.length + (lift[:, None] + 1) * 0.5  # (3)
        factor = rng.random(w.shape if self.invariant else (count, 1))
        trials = worms.points + factor * height * (followed - alpha * w)  # (2)
        lost = (waving < self.reset).nonzero()[0]
        trials[lost] = box.sample(rng, len(lost))
        return trials


def katz_dimension(series: Array) -> float:
    """Equation 5: the fractal dimension of a series, 1 for one that only rises or falls.

    It is also 1 where the formula has no positive value: for a flat series, or a pure zigzag.
    """
    length = abs(series[1:] - series[:-1]).sum()
    steps = len(series) - 1
    reach = steps * abs(series - series[0]).max() / length if length > 0 else 0.0
    return math.log(steps) / math.log(reach) if reach > 1 + 1e-9 else 1.0
