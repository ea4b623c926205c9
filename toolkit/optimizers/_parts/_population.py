"""A population: points with their scores, and the rules by which better points replace them."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._engine import Box
from ..._support import Array


@dataclass
class Population:
    points: Array
    scores: Array

    @classmethod
    def scatter(cls, box: Box, rng: np.random.Generator, size: int) -> Generator[Array, Array, Self]:
        """Propose a uniformly random population, and return it with its scores."""
        points = box.sample(rng, size)
        scores = yield points
        return cls(points, scores.copy())

    @property
    def best(self) -> Array:
        return self.points[self.scores.argmin()]

    def offer(self, trials: Array, members: NDArray[np.intp]) -> Generator[Array, Array, None]:
        """Propose one trial for each of the `members`, and move those whose trial is better."""
        self.accept(trials, (yield trials), members)

    def accept(self, trials: Array, scores: Array, members: NDArray[np.intp]) -> None:
        better = (scores < self.scores[members]).nonzero()[0]
        moved = members[better]
        self.points[moved], self.scores[moved] = trials[better], scores[better]

    def fittest(self, count: int, points: Array, scores: Array) -> "Population":
        """The best `count` of these and the new points together, best first. In a tie the new one wins."""
        scores = np.concatenate([scores, self.scores])
        order = scores.argsort(kind="stable")[:count]
        return Population(np.concatenate([points, self.points])[order], scores[order])
