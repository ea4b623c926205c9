"""Sweeps: trials that each change one variable of a point.

They spread a good point along the front, and mend variables on which a population has agreed too soon.
"""

from collections.abc import Callable

import numpy as np

from .._engine import Box, Candidate
from .._support import Array

_FEWEST, _MOST = 12, 60  # trials in a sweep
_DECADES = 3.5  # that the length of a fresh step spans
_REMEMBERED, _RECALLED = 30, 0.4  # how many lengths that paid are kept, and the share of trials that use one


class Sweeper:
    """Remembers which lengths of step have paid, as shares of a variable's range."""

    def __init__(self, box: Box, rng: np.random.Generator) -> None:
        self._box, self._rng = box, rng
        self._count = min(max(2 * box.dimension, _FEWEST), _MOST)
        self._lengths = np.array([0.1])

    def sweep(self, start: Candidate, evaluate: Callable[[Array], Array]) -> Candidate:
        """The best of `start`, a batch of trials, and the point that joins all the changes that paid."""
        box, rng, rows = self._box, self._rng, np.arange(self._count)
        variables = rng.integers(box.dimension, size=self._count)
        kind, size, sign = rng.random((3, self._count))
        lengths = np.where(
            kind < _RECALLED, rng.choice(self._lengths, self._count), 10 ** -(_DECADES * size**2)
        )
        trials = np.tile(start.x, (self._count, 1))
        trials[rows, variables] += np.copysign(lengths, sign - 0.5) * box.span[variables]
        trials = box._clip(trials)
        scores = evaluate(trials)

        paid = scores.argsort()[: np.count_nonzero(scores < start.score)]
        if not len(paid):
            return start
        self._lengths = np.append(lengths[paid[:2]], self._lengths)[:_REMEMBERED]
        best = Candidate(trials[paid[0]], scores.item(paid[0]))
        changed, first = np.unique(variables[paid], return_index=True)
        if len(changed) == 1:
            return best
        joined = np.array([start.x])
        joined[0, changed] = trials[paid[first], changed]
        found = evaluate(joined).item()
        return Candidate(joined[0], found) if found < best.score else best
