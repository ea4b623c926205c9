"""Caterpillar food search."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_count, check_number, greatest
from ._base import Search
from ._parts import AxesSelector, Momentum, Population, StepSize
from ._strengthened import BARE, Strengthened

_FIRST_ALPHA = 0.5
_ROUGHEST = 2.0  # no plane curve has a higher dimension, but Katz's formula can give one


@dataclass(frozen=True, kw_only=True)
class Caterpillar(Strengthened):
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
    rotate
        Take the population's principal axes as coordinates in some generations, and in more when that
        pays, as in slanting valleys. It needs a point for each variable.
    adaptive
        Let the steps' length follow their success, and keep the fractal dimension at 2 or below.
    momentum, shrink
        As in all five optimizers: push trials on along valleys, and drop the worst points early.
        A batch keeps its size, for the worms that stay take the others' turns.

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

    population: int = 32
    length: float = 0.75
    reset: float = 0.05
    invariant: bool = True
    iterations: int | None = None
    rotate: bool = True
    adaptive: bool = True
    momentum: float = 5.0

    name: ClassVar[str] = "caterpillar"
    _smallest_population: ClassVar[int] = 2
    _published: ClassVar[Mapping[str, Any]] = {
        "population": 30, "length": 0.2, "reset": 0.1, "invariant": False, "boundary": "clip", **BARE,
    }  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("length", self.length, 0, 100)
        check_number("reset", self.reset, 0, 1)
        if self.iterations is not None:
            check_count("iterations", self.iterations)

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        worms = yield from Population.scatter(box, rng, self.population)  # (1)
        selector, momentum = AxesSelector(box, self.population, self.rotate), Momentum(self.momentum)
        step = StepSize(self.adaptive, wanted=0.25, least=0.8, most=3)
        turns, alpha = np.arange(self.population), _FIRST_ALPHA
        for _ in itertools.islice(itertools.count(), self.iterations):
            axes = selector.choose(worms.points, rng)
            momentum.follow(worms.points)
            pick, lift, waving = rng.random((3, self.population))
            i, j = turns % len(worms), (pick * len(worms)).astype(int)
            own, origin = worms.points.take(i, 0), worms.best if self.invariant else 0.0
            height = step.value * (self.length + (lift[:, None] + 1.0) * 0.5)  # (3)
            factor = rng.random((self.population, box.dimension if self.invariant else 1))
            way = (worms.points.take(j, 0) - origin) - alpha * (own - origin)
            trials = momentum.push(own + axes.scale(way, factor * height), rng)  # (2)
            if len(lost := (waving < self.reset).nonzero()[0]):
                trials[lost] = box.sample(rng, len(lost))
            scores = yield trials

            success = worms.accept_best(trials, scores, i) / self.population  # (4)
            alpha = min(katz_dimension(scores), _ROUGHEST if self.adaptive else math.inf)
            selector.reward(success)
            step.adapt(success)
            worms.shrink(self._final_population(10 + 2 * box.dimension), by=5)


def katz_dimension(series: Array) -> float:
    """Equation 5: the fractal dimension of a series, 1 for one that only rises or falls.

    It is also 1 where the formula has no positive value: for a flat series, or a pure zigzag.
    """
    length = abs(series[1:] - series[:-1]).sum()
    steps = len(series) - 1
    reach = steps * greatest(abs(series - series[0])) / length if length > 0 else 0.0
    return math.log(steps) / math.log(reach) if reach > 1 + 1e-9 else 1.0
