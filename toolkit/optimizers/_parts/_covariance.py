"""The shape of random steps, learnt from which of them did best, as in evolution strategies.

A square root of the covariance is updated, so that no matrix need be decomposed.
"""

import math
from functools import lru_cache

import numpy as np

from ..._support import Array, greatest

_MOST_VARIABLES = 50  # among more, only each variable's own scale is learnt
_FASTEST = 0.2  # the highest rate of learning
_LONGEST = 100.0  # the most that an axis may be stretched, lest it overflow on a plateau
_TINY = np.finfo(float).tiny


class Covariance:
    """Turns round random steps into steps that suit the objective, in the given `unit` of each variable.

    It learns a scale for each variable, and with `rotate` slanting axes too.
    """

    def __init__(self, unit: Array, rotate: bool) -> None:
        self._unit = unit
        self._root = np.eye(len(unit)) if rotate and len(unit) <= _MOST_VARIABLES else np.ones(len(unit))
        self._scaled = self._root * unit

    def shape(self, steps: Array) -> Array:
        return steps * self._scaled if self._root.ndim == 1 else steps @ self._scaled

    def learn(self, directions: Array, scores: Array) -> None:
        """Stretch along the unit vectors that scored best, and shrink along those that scored worst."""
        n, ranked = len(self._unit), directions.take(scores.argsort(), 0)
        weights, mass = _weights(len(scores))
        fast = n * min(_FASTEST, 0.3 * mass / (n + 2 + mass))  # n scales are learnt sooner than n * n slants
        if self._root.ndim == 1:
            self._root *= np.exp((fast * weights).dot(ranked * ranked))
        else:
            slow = n * min(_FASTEST, mass / ((n + 2) ** 2 + mass))
            change = (ranked.T * (slow * weights)).dot(ranked)
            change.ravel()[:: n + 1] *= max(fast / slow, 1)
            self._root += change.dot(self._root)
        if (longest := greatest(abs(self._root))) > _LONGEST:
            self._root *= _LONGEST / longest
        self._scaled = self._root * self._unit


def unit_vectors(vectors: Array) -> Array:
    """The vectors along the last axis, each of length 1 unless it is 0."""
    lengths = np.sqrt(np.einsum("...d,...d->...", vectors, vectors))
    return vectors / (lengths[..., None] + _TINY)


@lru_cache(maxsize=256)
def _weights(count: int) -> tuple[Array, float]:
    """A weight for each rank, and the number of equal steps that the positive weights are worth.

    The better half's weights sum to 1, and the worse half's to -1.
    """
    if count == 1:
        return np.zeros(1), 1.0
    raw = math.log((count + 1) / 2) - np.log(np.arange(1, count + 1))
    good, bad = (part / part.sum() for part in (np.maximum(raw, 0), np.minimum(raw, 0)))
    return good - bad, 1 / float(good @ good)
