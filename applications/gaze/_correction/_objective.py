"""The fit as a problem: the distance from corrected gaze to its target, and a pull towards no correction."""

import numpy as np

from wildtune._support import Array
from wildtune.problem import Problem

from .._geometry import lengths

_NEGLIGIBLE = 1e-7  # of the largest singular value
_ROUNDS = 200


class Distances:
    """The cost ``sum(sqrt(|wanted - design @ c|² + 1)) + pull * |c|² / 2`` of coefficients `c`.

    Distances are in units of the noise, so each is Euclidean but for a rounded tip where it is within
    the noise. The variables are `c` along the design's singular vectors, scaled to like curvature:
    there are at most two for each row, and zero is no correction.
    """

    def __init__(self, design: Array, wanted: Array, pull: float) -> None:
        left, sizes, right = np.linalg.svd(design, full_matrices=False)
        kept = sizes > _NEGLIGIBLE * sizes[0]
        stiffness = np.sqrt(sizes[kept] ** 2 + pull)
        self._wanted = wanted
        self._effect = left[:, kept] * sizes[kept] / stiffness
        self._pull = pull / stiffness**2
        self._directions = right[kept].T / stiffness
        self.dimension = 2 * len(stiffness)

    def __call__(self, points: Array) -> Array:
        """The cost of each row of variables."""
        variables = points.reshape(len(points), 2, -1)
        misses = self._wanted.T - variables @ self._effect.T
        distances = np.sqrt(1 + misses[:, 0] ** 2 + misses[:, 1] ** 2)
        return distances.sum(axis=1) + 0.5 * (variables**2 @ self._pull).sum(axis=1)

    def problem(self, name: str = "gaze", best_known: float | None = None) -> Problem:
        """Least squares would stay within the length of all that is wanted; the bounds are a little wider."""
        reach = 1.25 * float(np.linalg.norm(self._wanted)) + 1
        return Problem(self, [(-reach, reach)] * self.dimension, batch=True, name=name, best_known=best_known)

    def reweighted(self) -> Array:
        """The minimum by reweighted least squares, for the many fits of cross-validation."""
        variables = np.zeros((len(self._pull), 2))
        weights = np.ones(len(self._wanted))
        for _ in range(_ROUNDS if self.dimension else 0):
            weighted = self._effect.T * weights
            step = np.linalg.solve(weighted @ self._effect + np.diag(self._pull), weighted @ self._wanted)
            variables, change = step, np.abs(step - variables).max()
            if change < 1e-7:
                break
            weights = 1 / np.hypot(1, lengths(self._wanted - self._effect @ variables))
        return variables.T.ravel()

    def coefficients(self, variables: Array) -> Array:
        """The coefficients, a column for x and a column for y, that the variables stand for."""
        return self._directions @ variables.reshape(2, len(self._pull)).T
