"""The box that a method searches, and the way from it to a problem's own variables."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._support import Array
from ..problem import Variables
from ._windows import Window

BOUNDARIES = ("reflect", "clip", "redraw")
_PROBES_AT_ONCE = 100
_REACH = 100
_MOST_TILED = 1000  # coordinates in a batch; among more, broadcasting costs little


class Box:
    """Where an optimizer may search: `lower`, `upper` and their difference `span`, which is positive.

    Examples
    --------
    >>> Box(np.array([0.0, -1.0]), np.array([5.0, 1.0])).span.tolist()
    [5.0, 2.0]
    """

    def __init__(self, lower: Array, upper: Array) -> None:
        self.lower = lower
        self.upper = upper
        self.span = upper - lower
        self.dimension = len(lower)
        self._tiled: dict[tuple[int, ...], tuple[Array, Array]] = {}

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        """Draw `count` uniformly random points with the generator `rng`, one a row.

        Examples
        --------
        >>> Box(np.zeros(2), np.ones(2)).sample(np.random.default_rng(0), 5).shape
        (5, 2)
        """
        return self.lower + self.span * rng.random((count, self.dimension))

    def _clip(self, points: Array) -> Array:
        lower, upper = self._sides(points)
        return np.fmin(np.fmax(points, lower), upper)  # unlike clip, these leave no NaN

    def _repair(self, points: Array, boundary: str, rng: np.random.Generator) -> None:
        """Bring stray coordinates back inside, in place."""
        lower, upper = self._sides(points)
        inside = (points >= lower) & (points <= upper)
        if np.count_nonzero(inside) == inside.size:
            return
        if boundary == "redraw":
            np.copyto(points, self.sample(rng, len(points)), where=~inside)
        elif boundary == "reflect":
            np.maximum(points, lower + lower - points, out=points)
            np.minimum(points, upper + upper - points, out=points)
        points[:] = self._clip(points)

    def _sides(self, points: Array) -> tuple[Array, Array]:
        """`lower` and `upper`, in the shape of `points` if that is quicker to compute with."""
        if points.size > _MOST_TILED:
            return self.lower, self.upper
        if (shape := points.shape) not in self._tiled:
            self._tiled[shape] = np.full(shape, self.lower), np.full(shape, self.upper)
        return self._tiled[shape]


class Space:
    """Hides fixed variables from a method, and lets it treat stepped and logarithmic ones as plain.

    The `box` covers the `window`, and reaches half a step past a stepped variable's ends, so that each
    value has an equal share. The rows of `x0` come back from it to the last digit.
    """

    def __init__(self, variables: Variables, window: Window, x0: Array | None = None) -> None:
        self.window = window
        self._free = np.flatnonzero(variables.lower < variables.upper)
        self._logs = np.flatnonzero(variables.log[self._free])
        self.steps = variables.steps[self._free]
        self.stepped = np.flatnonzero(self.steps)
        self.continuous = np.flatnonzero(self.steps == 0)
        self.unordered = (
            np.flatnonzero(np.isin(self._free, list(variables.choices)))
            if variables.choices
            else self._logs[:0]
        )
        self.bounds = Box(self.reduce(window.lower), self.reduce(window.upper))
        self.box = Box(self.bounds.lower - self.steps / 2, self.bounds.upper + self.steps / 2)
        exact = np.vstack([window.lower, window.upper, *([] if x0 is None else x0)])
        self._exact = [np.unique(column) for column in exact.T[self._free[self._logs]]]

    def snap(self, points: Array) -> Array:
        """The nearest points of the box that the problem allows."""
        if self.stepped.size:
            first, step = self.bounds.lower[self.stepped], self.steps[self.stepped]
            points = points.copy()
            points[..., self.stepped] = first + np.rint((points[..., self.stepped] - first) / step) * step
        return self.bounds._clip(points)

    def reach(self, x: Array) -> Array:
        """The lengths by which to judge distances near `x`: the box's, unless its bounds are loose."""
        return np.minimum(self.box.span, _REACH * np.maximum(abs(x), np.maximum(self.steps, 1)))

    def expand(self, points: Array) -> Array:
        """From the box to the problem's variables."""
        if self._logs.size:
            points = points.copy()
            for i, exact in zip(self._logs, self._exact, strict=True):
                points[..., i] = _exponential(points[..., i], exact)
        if len(self._free) == len(self.window.lower):
            return points
        whole = np.tile(self.window.lower, (*points.shape[:-1], 1))
        whole[..., self._free] = points
        return whole

    def reduce(self, points: Array) -> Array:
        """From the problem's variables to the box."""
        points = points[..., self._free]
        points[..., self._logs] = np.log(points[..., self._logs])
        return points


def _exponential(logs: Array, exact: Array) -> Array:
    """The exponential, within the sorted numbers `exact`, and giving each of those for its logarithm."""
    known = np.log(exact)
    place = known.searchsorted(logs).clip(max=len(exact) - 1)
    return np.where(known[place] == logs, exact[place], np.exp(logs).clip(exact[0], exact[-1]))


def probes(x: Array, variables: NDArray[np.intp], steps: Array) -> Iterator[Array]:
    """Copies of `x`, each with one of the `variables` moved by its step, in batches of bounded size."""
    for start in range(0, len(variables), _PROBES_AT_ONCE):
        part = slice(start, start + _PROBES_AT_ONCE)
        batch = np.tile(x, (len(steps[part]), 1))
        batch[np.arange(len(batch)), variables[part]] += steps[part]
        yield batch
