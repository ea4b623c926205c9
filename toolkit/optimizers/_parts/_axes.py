"""A population's principal axes, as coordinates for moves that treat each coordinate separately."""

from typing import NamedTuple

import numpy as np

from ..._engine import Box
from ..._support import Array, Mask, centre

_MEMORY = 0.9
_LEAST_SHARE = 0.1
_LEAST_RATE = 0.1  # among many variables, populations are skipped until one counts for this much
_STALE = 0.3  # the share of the scatter that must be new before its axes are found again


class Axes(NamedTuple):
    """The directions that count as coordinates; by default the variables themselves."""

    into: Array | None = None
    back: Array | None = None

    def scale(self, vectors: Array, factors: Array | Mask) -> Array:
        """Multiply each coordinate of each vector by its own factor."""
        if self.into is None or self.back is None:
            return vectors * factors
        return (vectors.dot(self.into) * factors).dot(self.back)


_VARIABLES = Axes()


class AxesSelector:
    """Chooses between the variables and the principal axes, favouring whichever has lately succeeded.

    The axes are those of the last few generations together, since one has too few points to show them.
    Without `rotate`, or with more variables than `population`, the choice is always the variables.
    """

    def __init__(self, box: Box, population: int, rotate: bool) -> None:
        self._span = box.span
        self._active = rotate and 1 < box.dimension <= population
        self._success = [0.2, 0.2]
        self._rotated = False
        self._scatter = np.zeros(())
        self._principal = _VARIABLES
        self._unseen = 1.0
        self._due = 0.0

    def choose(self, points: Array, rng: np.random.Generator) -> Axes:
        if not self._active:
            return _VARIABLES
        self._due += len(points) / (2 * len(self._span) ** 2)
        if self._due >= _LEAST_RATE or not self._scatter.ndim:
            self._observe(points, min(self._due, 0.5))
        plain, rotated = self._success[False] ** 2 + 1e-6, self._success[True] ** 2 + 1e-6
        chance = min(max(rotated / (plain + rotated), _LEAST_SHARE), 1 - _LEAST_SHARE)
        self._rotated = rng.random() < chance
        if self._rotated and self._unseen >= _STALE:
            directions, self._unseen = _eigenvectors(self._scatter), 0.0
            self._principal = Axes(directions / self._span[:, None], directions.T * self._span)
        return self._principal if self._rotated else _VARIABLES

    def _observe(self, points: Array, rate: float) -> None:
        offsets = (points - centre(points)) / self._span
        scatter = offsets.T.dot(offsets)
        self._scatter = (1 - rate) * self._scatter + rate / (scatter.trace() + 1e-300) * scatter
        self._unseen += rate
        self._due = 0.0

    def reward(self, success: float) -> None:
        """Take the share of moves that succeeded along the axes last chosen."""
        self._success[self._rotated] = _MEMORY * self._success[self._rotated] + (1 - _MEMORY) * success


def _eigenvectors(symmetric: Array) -> Array:
    """As from ``np.linalg.eigh``, whose checks take longer than a small matrix does."""
    from scipy.linalg.lapack import dsyevd

    return np.ascontiguousarray(dsyevd(symmetric, lower=True)[1])
