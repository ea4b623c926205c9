"""One finite number for each point, so that optimizers need know nothing of constraints or NaN.

Lower is better. A feasible point scores its objective. Every infeasible point scores above every
feasible one, by its violation, and points whose objective failed come last.
"""

import math

import numpy as np

from .._support import Array, greatest, least

_LARGE = 1e90  # objectives beyond this are compressed, keeping their order
INFEASIBLE = 1e100
_FAILED = 1e104
_TOLERANCE = 1e-9


def score(values: Array, violation: Array | None = None) -> Array:
    """Scores of objective values that are to be minimised."""
    if not greatest(abs(values)) < _LARGE:
        return _score_extremes(values, np.zeros(len(values)) if violation is None else violation)
    if violation is None or not np.count_nonzero(violation):
        return values
    return np.where(violation > 0.0, INFEASIBLE * _grade(violation), values)


def _score_extremes(values: Array, violation: Array) -> Array:
    size = np.clip(abs(values), _LARGE, np.finfo(float).max)
    scores = np.where(size > _LARGE, np.sign(values) * _LARGE * (1 + np.log(size / _LARGE)), values)
    scores = np.where(violation > 0, INFEASIBLE * _grade(violation), scores)
    return np.where(values < np.inf, scores, _FAILED * _grade(violation))


def _grade(violation: Array) -> Array:
    """From about 10 to 1,400, rising with the violation."""
    return 700.0 + np.log(np.minimum(np.maximum(violation, 1e-300), 1e300))  # np.clip is slow


def clearly_better(new: float, old: float) -> bool:
    """Whether a score improves on another by more than the last digits."""
    return old == math.inf or new < old - _TOLERANCE * abs(old)


class Stall:
    """Tells when a search has gone too long without clear improvement."""

    def __init__(self, patience: int) -> None:
        self._patience = patience
        self._best = math.inf
        self._count = self._improved_at = 0

    def observe(self, scores: Array) -> bool:
        """Take a batch. The longer a search has been improving, the longer it may pause."""
        self._count += len(scores)
        if clearly_better(best := least(scores), self._best):
            self._best, self._improved_at = best, self._count
        return self._count - self._improved_at > max(self._patience, self._improved_at // 4)
