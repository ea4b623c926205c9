"""Stochastic Fractal Search."""

import itertools
import math
from collections.abc import Generator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_count, check_number
from ._base import Search
from ._parts import Axes, AxesSelector, Momentum, Population, StepSize
from ._strengthened import BARE, Strengthened

_WIDEST = 3  # the generation in which equation 3 gives the widest walks


@dataclass(frozen=True, kw_only=True)
class SFS(Strengthened):
    """Stochastic Fractal Search: Gaussian walks, then two moves along differences between points.

    Parameters
    ----------
    children
        Gaussian walks from each point in a generation.
    diffusion
        The share of generations that begin with those walks.
    updates
        The share of generations that end with the two moves along differences.
    width
        The walks' width, as a share of the parent's distance from the best point. By default it is
        equation 3's, which is 0 in the first generation.
    walk
        The share of walks that start from the best point (equation 1) and not from the parent (2).
    invariant
        Use one factor on ``best - parent`` in equation 1. The paper's two pull towards the origin.
    rotate
        Take the population's principal axes as coordinates in some generations, and in more when that
        pays, as in slanting valleys. It needs a point for each variable.
    adaptive
        Let the walks' width follow their success. In the paper it falls from the third generation on.
    momentum, shrink
        As in all five optimizers: push trials on along valleys, and drop the worst points early.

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
    updates: float = 1.0
    width: float | None = None
    walk: float = 0.4
    invariant: bool = True
    rotate: bool = True
    adaptive: bool = True

    name: ClassVar[str] = "sfs"
    _smallest_population: ClassVar[int] = 3
    _published: ClassVar[Mapping[str, Any]] = {
        "population": 50, "children": 2, "diffusion": 1.0, "walk": 1.0, "invariant": False,
        "boundary": "redraw", **BARE,
    }  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("children", self.children, 1, 100)
        check_number("walk", self.walk, 0, 1)
        check_number("diffusion", self.diffusion, 0, 1)
        check_number("updates", self.updates, 0, 1, above=not self.diffusion)
        if self.width is not None:
            check_number("width", self.width, 0, 100, above=True)

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        particles = yield from Population.scatter(box, rng, self.population)  # (4)
        selector, momentum = AxesSelector(box, self.population, self.rotate), Momentum(self.momentum)
        step = StepSize(self.adaptive, wanted=0.25, least=0.1, most=5)
        in_any = np.ones(box.dimension, bool)  # a product with this is a quick `any` along rows
        fewest = self._final_population(8 + 3 * box.dimension)

        def offer(trials: Array) -> Generator[Array, Array, float]:
            """Propose the trials that differ from their points. Returns the share of points that improved."""
            changed = (trials != particles.points).dot(in_any).nonzero()[0]
            improved = yield from particles.offer(momentum.push(trials.take(changed, 0), rng), changed)
            return improved / len(trials)

        for generation in itertools.count(1):
            axes = selector.choose(particles.points, rng)
            momentum.follow(particles.points)
            if self.diffusion == 1 or rng.random() < self.diffusion:
                g = min(generation, _WIDEST) if self.adaptive else generation
                width = step.value * math.log(g) / g if self.width is None else step.value * self.width
                for walks in [self._diffuse(particles, width, axes, rng) for _ in range(self.children)]:
                    step.adapt((yield from offer(walks)))
            if self.updates == 1 or rng.random() < self.updates:
                selector.reward((yield from offer(self._update_coordinates(particles, axes, rng))))
                yield from offer(self._update_points(particles, rng))
            particles.shrink(fewest, by=3)

    def _diffuse(self, particles: Population, width: float, axes: Axes, rng: np.random.Generator) -> Array:
        parents, best = particles.points, particles.best
        way = best - parents
        sigma = -width * way  # (3)
        choice, e1, e2 = rng.random((3, len(parents), 1))
        drift = e1 * way if self.invariant else e1 * best - e2 * parents
        centres = np.where(choice < self.walk, best + drift, parents)  # (1) or (2)
        return centres + axes.scale(sigma, rng.standard_normal(parents.shape))

    def _update_coordinates(self, particles: Population, axes: Axes, rng: np.random.Generator) -> Array:
        points = particles.points
        r, t = points.take(rng.permutation(len(points)), 0), points.take(rng.permutation(len(points)), 0)
        chance, e = rng.random((2, *points.shape))
        changing = chance > _rank_probability(particles.scores)
        return points + axes.scale(r - points - axes.scale(t - points, e), changing)  # (6)

    def _update_points(self, particles: Population, rng: np.random.Generator) -> Array:
        points = particles.points
        t = points.take(rng.permutation(len(points)), 0)
        r = np.concatenate([t[-1:], t[:-1]])  # never the same point as t
        chance, coin, e = rng.random((3, len(points), 1))
        moved = points + e * np.where(coin <= 0.5, particles.best - t, t - r)  # (7) or (8)
        return np.where(chance > _rank_probability(particles.scores), moved, points)


def _rank_probability(scores: Array) -> Array:
    """Equation 5, as a column: 1 for the best of N points, down to 1/N for the worst."""
    return _by_rank(len(scores)).take(scores.argsort(kind="stable").argsort(), 0)


@lru_cache(maxsize=64)
def _by_rank(count: int) -> Array:
    return 1 - np.arange(count)[:, None] / count
