"""The box that a method searches, and the way from it to a problem's own variables."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._support import Array

BOUNDARIES = ("reflect", "clip", "redraw")
_PROBES_AT_ONCE = 100


class Box:
    """Where an optimizer may search: `lower`, `upper` and their difference `span`, which is positive."""

    def __init__(self, lower: Array, upper: Array) -> None:
        self.lower = lower
        self.upper = upper
        self.span = upper - lower
        self.dimension = len(lower)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        """Uniformly random points, one a row."""
        return self.lower + self.span * rng.random((count, self.dimension))

    def _clip(self, points: Array) -> Array:
        return np.fmin(np.fmax(points, self.lower), self.upper)  # unlike clip, these leave no NaN

    def _repair(self, points: Array, boundary: str, rng: np.random.Generator) -> None:
        """Bring stray coordinates back inside, in place."""
        inside = (points >= self.lower) & (points <= self.upper)
        if inside.all():
            return
        if boundary == "redraw":
            np.copyto(points, self.sample(rng, len(points)), where=~inside)
        elif boundary == "reflect":
            np.maximum(points, 2 * self.lower - points, out=points)
            np.minimum(points, 2 * self.upper - points, out=points)
        points[:] = self._clip(points)


class Space:
    """Hides fixed variables from a method, and lets it treat stepped ones as continuous.

    The `box` reaches half a step past a stepped variable's ends, so that each value has an equal share.
    """

    def __init__(self, lower: Array, upper: Array, steps: Array) -> None:
        self._template = lower
        self._free = np.flatnonzero(lower < upper)
        self.steps = steps[self._free]
        self.stepped = np.flatnonzero(self.steps)
        self.continuous = np.flatnonzero(self.steps == 0)
        self.bounds = Box(lower[self._free], upper[self._free])
        self.box = Box(self.bounds.lower - self.steps / 2, self.bounds.upper + self.steps / 2)

    def snap(self, points: Array) -> Array:
        """The nearest points that the problem allows, still without its fixed variables."""
        if self.stepped.size:
            first, step = self.bounds.lower[self.stepped], self.steps[self.stepped]
            points = points.copy()
            points[..., self.stepped] = first + np.rint((points[..., self.stepped] - first) / step) * step
        return self.bounds._clip(points)

    def expand(self, points: Array) -> Array:
        """Put the fixed variables back."""
        if len(self._free) == len(self._template):
            return points
        whole = np.tile(self._template, (*points.shape[:-1], 1))
        whole[..., self._free] = points
        return whole

    def reduce(self, points: Array) -> Array:
        """Leave the fixed variables out."""
        return points[..., self._free]


def probes(x: Array, variables: NDArray[np.intp], steps: Array) -> Iterator[Array]:
    """Copies of `x`, each with one of the `variables` moved by its step, in batches of bounded size."""
    for start in range(0, len(variables), _PROBES_AT_ONCE):
        part = slice(start, start + _PROBES_AT_ONCE)
        batch = np.tile(x, (len(steps[part]), 1))
        batch[np.arange(len(batch)), variables[part]] += steps[part]
        yield batch
