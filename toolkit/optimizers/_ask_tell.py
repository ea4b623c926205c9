"""A search that its user drives, for objectives that are measured and not called."""

import math
from collections.abc import Callable, Generator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._engine import Box, Space, score
from .._support import Array, InputError, settle_seed
from ..problem import as_numbers, read_bounds, read_grid, read_start


class AskTell:
    """Made by `Optimizer.start`.

    Attributes
    ----------
    x, fun, constr_violation
        The best point told so far; None, NaN and NaN before the first.
    nfev
        How many values have been told.
    seed
        The seed that repeats this search.
    finished
        Whether the optimizer has nothing more to propose. With default parameters that never happens.
    """

    def __init__(
        self,
        proposals: Callable[[Box, np.random.Generator, Array | None], Generator[Array, Array, None]],
        bounds: Any,
        integrality: ArrayLike | None,
        steps: ArrayLike | None,
        x0: ArrayLike | None,
        maximize: bool,
        seed: int | None,
    ) -> None:
        limits = read_bounds(bounds)
        self._space = Space(*read_grid(*limits, integrality, steps))
        if not self._space.box.dimension:
            raise InputError("the bounds fix every variable, so there is nothing to search")
        start = None if x0 is None else self._space.reduce(read_start(x0, *limits))
        self.seed = settle_seed(seed)
        self.x: Array | None = None
        self.fun = self.constr_violation = math.nan
        self.nfev = 0
        self.finished = False
        self._maximize = maximize
        self._best_score = math.inf
        self._proposals = proposals(self._space.box, np.random.default_rng(self.seed), start)
        self._pending = next(self._proposals)
        self._asked = False

    def ask(self) -> Array:
        """The points to measure next, one a row. They stay the same until `tell`; their number varies."""
        if self.finished:
            raise InputError("this search has finished and has no more points to propose")
        self._asked = True
        return self._space.expand(self._space.snap(self._pending))

    def tell(self, values: ArrayLike, violations: ArrayLike | None = None) -> None:
        """Give the points' values, in order, with NaN for a measurement that failed.

        `violations` says by how much each point breaks your constraints: 0 if it is feasible.
        """
        if not self._asked:
            raise InputError("tell() answers ask(), and no points are waiting for values")
        measured = self._one_each("values", values)
        broken = None
        if violations is not None:
            broken = np.maximum(np.nan_to_num(self._one_each("violations", violations), nan=np.inf), 0)
        scores = score(-measured if self._maximize else measured, broken)
        best = scores.argmin()
        if scores[best] < self._best_score:
            self._best_score, self.fun = scores.item(best), measured.item(best)
            self.constr_violation = 0.0 if broken is None else broken.item(best)
            self.x = self._space.expand(self._space.snap(self._pending[best]))
        self.nfev += len(scores)
        self._asked = False
        try:
            self._pending = self._proposals.send(scores)
        except StopIteration:
            self.finished = True

    def _one_each(self, name: str, given: ArrayLike) -> Array:
        numbers = as_numbers(given, "the measurement")
        if numbers.size != len(self._pending) or numbers.squeeze().ndim > 1:
            raise InputError(
                f"{name} has shape {numbers.shape}, but {len(self._pending)} points were asked for"
            )
        return numbers.ravel()
