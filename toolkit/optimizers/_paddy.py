"""The paddy field algorithm."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_count, check_number, greatest, least
from ._base import Search
from ._parts import Covariance, Momentum, Population, StepSize, unit_vectors
from ._strengthened import BARE, Strengthened

_WANTED_SUCCESS = 0.15  # the share of seeds that should outgrow their parents
_MAX_PLANTS = 5000  # pollination compares every pair


@dataclass(frozen=True, kw_only=True)
class PaddyField(Strengthened):
    """The paddy field algorithm: the best points scatter Gaussian seeds, most where they are fit and crowded.

    Parameters
    ----------
    population
        The seeds sown at first, and the plants kept in each iteration.
    max_seeds
        The seeds of the best plant, if it is fully pollinated.
    spread
        The seeds' standard deviation about their parent.
    radius
        How near a plant must be to pollinate another.
    adaptive
        Take `spread` and `radius` as shares of each variable's range, and adapt the spread to how
        the seeds fare. The paper's are fixed, and in the variables' own units.
    iterations
        End after this many; None goes on until the solver stops it.
    rotate
        Let an adaptive spread learn slanting axes too, among up to 50 variables.
    momentum, shrink
        As in all five optimizers: push trials on along valleys, and drop the worst points early.

    References
    ----------
    U. Premaratne, J. Samarabandu and T. Sidhu, "A new biologically inspired optimization
    algorithm", 2009.

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 3), [(0, 10)], PaddyField(), seed=0).x.round(3).tolist()
    [3.0]
    """

    population: int = 20
    max_seeds: int = 8
    spread: float = 0.2
    radius: float = 0.02
    adaptive: bool = True
    iterations: int | None = None
    rotate: bool = True
    momentum: float = 2.0

    name: ClassVar[str] = "paddy"
    _smallest_population: ClassVar[int] = 2
    _published: ClassVar[Mapping[str, Any]] = {"max_seeds": 20, "boundary": "clip", **BARE}

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("population", self.population, 2, _MAX_PLANTS)
        check_count("max_seeds", self.max_seeds, 1, 1000)
        check_number("spread", self.spread, 0, above=True)
        check_number("radius", self.radius, 0)
        if self.iterations is not None:
            check_count("iterations", self.iterations)

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        plants = yield from Population.scatter(box, rng, self.population)
        unit = box.span if self.adaptive else np.ones(box.dimension)
        covariance, momentum = Covariance(unit, self.rotate and self.adaptive), Momentum(self.momentum)
        spread = StepSize(self.adaptive, _WANTED_SUCCESS, least=0, most=1, speed=0.3, value=self.spread)
        for _ in itertools.islice(itertools.count(), self.iterations):
            seeding = self.max_seeds * _relative_fitness(plants.scores)  # (6)
            counts = np.rint(seeding * self._pollination(plants.points / unit)).astype(int)  # (7)
            best = plants.scores.argmin()
            counts[best] = max(counts[best], 1)
            parents = np.arange(len(counts)).repeat(counts)
            noise = rng.standard_normal((len(parents), box.dimension))
            momentum.follow(plants.points[best, None])
            scattered = plants.points.take(parents, 0) + spread.value * covariance.shape(noise)  # (11)
            seeds = momentum.push(scattered, rng)
            scores = yield seeds

            if self.adaptive:
                spread.adapt(_success(scores - plants.scores[parents]))
                covariance.learn(unit_vectors(noise), scores)
            plants = plants.fittest(len(plants), seeds, scores)  # (3), (4)
            plants.shrink(self._final_population(4 + box.dimension), by=2)

    def _pollination(self, points: Array) -> Array:
        """Equations 9 and 10: 1 for the plant with the most neighbours, down to 1/e for one with none."""
        centred = points - points[0]
        products = centred.dot(centred.T)
        lengths = products.diagonal()
        close = lengths[:, None] + lengths - 2.0 * products < self.radius**2
        neighbours = close.dot(np.ones(len(points))) - close.diagonal()
        most = greatest(neighbours)
        return np.exp(neighbours / most - 1.0) if most else np.ones(len(points))


def _relative_fitness(scores: Array) -> Array:
    """1 for the best plant and 0 for the worst that was kept."""
    best, threshold = least(scores), greatest(scores)
    return (threshold - scores) / (threshold - best) if threshold > best else np.ones(len(scores))


def _success(changes: Array) -> float:
    """The share of seeds that outgrew their parents. Ties count enough to widen the spread on a plateau."""
    better, equal = np.count_nonzero(changes < 0.0), len(changes) - np.count_nonzero(changes)
    return float(better + 2 * _WANTED_SUCCESS * equal) / len(changes)
