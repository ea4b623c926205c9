"""The paddy field algorithm."""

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

_WANTED_SUCCESS = 0.15  # the share of seeds that should outgrow their parents
_MAX_PLANTS = 5000  # pollination compares every pair


@dataclass(frozen=True, kw_only=True)
class PaddyField(Optimizer):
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

    name: ClassVar[str] = "paddy"
    _smallest_population: ClassVar[int] = 2
    _published: ClassVar[Mapping[str, Any]] = {
        "max_seeds": 20, "adaptive": False, "boundary": "clip", "restart": False,
    }  # fmt: skip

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
        spread = self.spread * unit
        for _ in itertools.islice(itertools.count(), self.iterations):
            viable = self.max_seeds * _relative_fitness(plants.scores) * self._pollination(plants.points / unit)  # (7)
            counts = np.rint(viable).astype(int)
            counts[plants.scores.argmin()] = max(counts[plants.scores.argmin()], 1)
            parents = np.arange(len(counts)).repeat(counts)
            noise = rng.standard_normal((len(parents), box.dimension))
            seeds = plants.points[parents] + spread * noise  # (11)
            scores = yield seeds
            if self.adaptive:
                spread = np.minimum(spread * _growth(noise, scores - plants.scores[parents]), box.span)
            plants = plants.fittest(self.population, seeds, scores)  # (3), (4)

    def _pollination(self, points: Array) -> Array:
        """Equations 9 and 10: 1 for the plant with the most neighbours, down to 1/e for one with none."""
        centred = points - points[0]
        products = centred @ centred.T
        lengths = products.diagonal()
        close = lengths[:, None] + lengths - 2 * products < self.radius**2
        neighbours = close.sum(axis=1) - close.diagonal()
        most = neighbours.max()
        return np.exp(neighbours / most - 1) if most else np.ones(len(points))


def _relative_fitness(scores: Array) -> Array:
    """Equation 6: 1 for the best plant and 0 for the worst that was kept."""
    best, threshold = scores.min(), scores.max()
    return (threshold - scores) / (threshold - best) if threshold > best else np.ones(len(scores))


def _growth(noise: Array, change: Array) -> Array:
    """Each variable's factor on the spread, given the seeds' steps and their changes in score.

    All grow when many seeds succeed, and shrink when few do; and those in which the successful steps
    were long gain on the others.
    """
    steps = noise[change < 0]
    success = (len(steps) + _WANTED_SUCCESS * 2 * np.count_nonzero(change == 0)) / len(noise)
    overall = math.exp(min(success / _WANTED_SUCCESS - 1, 1) / 2)
    squares = np.einsum("ij,ij->j", steps, steps)
    return overall * np.exp((squares - squares.sum() / len(squares)) / (4 * len(steps) + 5 * len(squares)))
