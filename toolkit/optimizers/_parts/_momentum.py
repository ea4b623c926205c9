"""Momentum: trials are pushed on in the direction in which the search has lately moved."""

import numpy as np

from ..._support import Array, centre

_RATE = 0.2  # the weight of the last generation's move
_SETTLING = 2  # generations in which random points gather, which says nothing of the way ahead


class Momentum:
    """Keeps a population from contracting on the floor of a valley before it has reached the end.

    A trial goes up to `reach` generations ahead. With a reach of 0 nothing is pushed.
    """

    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._generations = 0
        self._centre: Array | float = 0.0
        self._lead = np.zeros(())

    def follow(self, points: Array) -> None:
        """Take the points whose mean leads the search, once in each generation."""
        if not self._reach:
            return
        now = centre(points)[None]
        self._generations += 1
        if self._generations > _SETTLING:
            self._lead = (1 - _RATE) * self._lead + _RATE * self._reach * (now - self._centre)
        self._centre = now

    def push(self, trials: Array, rng: np.random.Generator) -> Array:
        if self._generations <= _SETTLING:
            return trials
        return trials + rng.random((len(trials), 1)).dot(self._lead)
