"""A population's principal axes, as coordinates for moves that treat each coordinate separately."""

from typing import NamedTuple, Self

import numpy as np

from ..._engine import Box
from ..._support import Array, Mask

_MEMORY = 0.9
_LEAST_SHARE = 0.1


class Axes(NamedTuple):
    """The directions that count as coordinates; by default the variables themselves."""

    into: Array | None = None
    back: Array | None = None

    @classmethod
    def principal(cls, points: Array, box: Box) -> Self:
        offsets = (points - points.mean(axis=0)) / box.span
        directions = np.linalg.eigh(offsets.T @ offsets)[1]
        return cls(directions / box.span[:, None], directions.T * box.span)

    def scale(self, vectors: Array, factors: Array | Mask) -> Array:
        """Multiply each coordinate of each vector by its own factor."""
        if self.into is None or self.back is None:
            return vectors * factors
        return (vectors @ self.into * factors) @ self.back


class AxesSelector:
    """Chooses between the variables and the principal axes, favouring whichever has lately succeeded."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._success = [0.2, 0.2]
        self._rotated = False

    def choose(self, points: Array, rng: np.random.Generator) -> Axes:
        plain, rotated = (rate**2 + 1e-6 for rate in self._success)
        self._rotated = bool(
            rng.random() < min(max(rotated / (plain + rotated), _LEAST_SHARE), 1 - _LEAST_SHARE)
        )
        return Axes.principal(points, self._box) if self._rotated else Axes()

    def reward(self, success: float) -> None:
        """Take the share of moves that succeeded along the axes last chosen."""
        self._success[self._rotated] = _MEMORY * self._success[self._rotated] + (1 - _MEMORY) * success
