"""Stochastic Fractal Search."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_count, check_number
from ._base import Optimizer, Search
from ._parts import Axes, AxesSelector, Population


@dataclass(frozen=True, kw_only=True)
class SFS(Optimizer):
    """Stochastic Fractal Search: Gaussian walks, then two moves along differences between points.

    Parameters
    ----------
    children
        Gaussian walks from each point in a generation.
    diffusion
        The share of generations that begin with those walks.
    walk
        The share of walks that start from the best point (equation 1) and not from the parent (2).
    invariant
        Use one factor on ``best - parent`` in equation 1. The paper's two pull towards the origin.
    rotate
        Take the population's principal axes as coordinates in some generations, and in more when that
        pays, as in slanting valleys. It needs at least two points for each variable.

    References
    ----------
    H. Salimi, "Stochastic Fractal Search: a powerful metaheuristic algorithm", 2015. Equations are
    numbered as in M. ElKomy, "A Survey On (Stochastic Fractal Search) Algorithm".

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 3), [(0, 10)], SFS(population=20), seed=0).x.round(3).tolist()
    [3.0]
    """

    population: int = 40
    children: int = 1
    diffusion: float = 0.35
    walk: float = 0.4
    invariant: bool = True
    rotate: bool = True

    name: ClassVar[str] = "sfs"
    _smallest_population: ClassVar[int] = 3
    _published: ClassVar[Mapping[str, Any]] = {
        "population": 50, "children": 2, "diffusion": 1.0, "walk": 1.0, "invariant": False,
        "rotate": False, "boundary": "redraw", "restart": False,
    }  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("children", self.children, 1, 100)
        check_number("walk", self.walk, 0, 1)
        check_number("diffusion", self.diffusion, 0, 1)

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        particles = yield from Population.scatter(box, rng, self.population)  # (4)
        selector = AxesSelector(box) if self.rotate and 1 < box.dimension <= self.population / 2 else None
        for generation in itertools.count(1):
            axes = selector.choose(particles.points, rng) if selector else Axes()
            if self.diffusion == 1 or rng.random() < self.diffusion:
                for walks in [self._diffuse(particles, generation, axes, rng) for _ in range(self.children)]:
                    yield from _offer_changed(particles, walks)
            before = particles.scores.copy()
            yield from _offer_changed(particles, self._update_coordinates(particles, axes, rng))
            if selector:
                selector.reward(np.count_nonzero(particles.scores < before) / self.population)
            yield from _offer_changed(particles, self._update_points(particles, rng))

    def _diffuse(self, particles: Population, generation: int, axes: Axes, rng: np.random.Generator) -> Array:
        parents, best = particles.points, particles.best
        sigma = math.log(generation) / generation * (parents - best)  # (3)
        choice, e1, e2 = rng.random((3, len(parents), 1))
        drift = e1 * (best - parents) if self.invariant else e1 * best - e2 * parents
        centres = np.where(choice < self.walk, best + drift, parents)  # (1) or (2)
        return centres + axes.scale(sigma, rng.standard_normal(parents.shape))

    def _update_coordinates(self, particles: Population, axes: Axes, rng: np.random.Generator) -> Array:
        points = particles.points
        r, t = points[rng.permutation(len(points))], points[rng.permutation(len(points))]
        chance, e = rng.random((2, *points.shape))
        changing = chance > _rank_probability(particles.scores)
        return points + axes.scale(r - points - axes.scale(t - points, e), changing)  # (6)

    def _update_points(self, particles: Population, rng: np.random.Generator) -> Array:
        points = particles.points
        order = rng.permutation(len(points))
        t, r = points[order], points[order[np.arange(-1, len(points) - 1)]]  # never the same point
        chance, coin, e = rng.random((3, len(points), 1))
        moved = points + e * np.where(coin <= 0.5, particles.best - t, t - r)  # (7) or (8)
        return np.where(chance > _rank_probability(particles.scores), moved, points)


def _rank_probability(scores: Array) -> Array:
    """Equation 5, as a column: 1 for the best of N points, down to 1/N for the worst."""
    return 1 - scores.argsort(kind="stable").argsort()[:, None] / len(scores)


def _offer_changed(particles: Population, trials: Array) -> Search:
    changed = (trials != particles.points).any(axis=1).nonzero()[0]
    return particles.offer(trials[changed], changed)
