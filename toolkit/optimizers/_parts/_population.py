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

    def __len__(self) -> int:
        return len(self.scores)

    @property
    def best(self) -> Array:
        return self.points[self.scores.argmin()]

    def offer(self, trials: Array, members: NDArray[np.intp]) -> Generator[Array, Array, int]:
        """Propose one trial for each of the `members`, and move those whose trial is better."""
        return self.accept(trials, (yield trials), members)

    def accept(self, trials: Array, scores: Array, members: NDArray[np.intp]) -> int:
        """Move the `members` whose trial is better, and count those trials."""
        better = (scores < self.scores[members]).nonzero()[0]
        if len(better):
            moved = members[better]
            self.points[moved], self.scores[moved] = trials.take(better, 0), scores[better]
        return len(better)

    def accept_best(self, trials: Array, scores: Array, members: NDArray[np.intp]) -> int:
        """As `accept`, where each member has at least one trial, and may have several."""
        if len(members) == len(self):
            return self.accept(trials, scores, members)
        best_last = scores.argsort()[::-1]
        return self.accept(trials.take(best_last, 0), scores[best_last], members[best_last])

    def shrink(self, towards: int, by: int) -> NDArray[np.intp] | slice:
        """Drop the worst few points, if there are too many. Returns the rows that stay."""
        if len(self) <= towards:
            return slice(None)
        kept = np.sort(self.scores.argsort(kind="stable")[: max(len(self) - by, towards)])
        self.points, self.scores = self.points[kept], self.scores[kept]
        return kept

    def fittest(self, count: int, points: Array, scores: Array) -> "Population":
        """The best `count` of these and the new points together, best first. In a tie the new one wins."""
        scores = np.concatenate([scores, self.scores])
        order = scores.argsort(kind="stable")[:count]
        return Population(np.concatenate([points, self.points]).take(order, 0), scores[order])
