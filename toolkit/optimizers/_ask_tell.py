"""A search that its user drives, for objectives that are measured and not called."""

import math
from collections.abc import Callable, Generator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._engine import Box, Space, Window, score
from .._support import Array, InputError, settle_seed
from ..problem import Variables, as_numbers

Proposals = Callable[[Box, np.random.Generator, Array | None], Generator[Array, Array, None]]


class Dialogue:
    """Made by a method's ``start``.

    Attributes
    ----------
    x, fun, constr_violation
        The best point told so far; None, NaN and NaN before the first.
    nfev
        How many values have been told.
    seed
        The seed that repeats this search.
    finished
        Whether the method has nothing more to propose. With default parameters that never happens.
    """

    _pending: Array  # the points that wait for values, in the problem's variables

    def __init__(self, variables: Variables, seed: int | None) -> None:
        if not (variables.lower < variables.upper).any():
            raise InputError("the bounds fix every variable, so there is nothing to search")
        self.seed = settle_seed(seed)
        self.x: Array | None = None
        self.fun = self.constr_violation = math.nan
        self.nfev = 0
        self.finished = False
        self._variables = variables
        self._asked = False

    def ask(self) -> Array:
        """The points to measure next, one a row. They stay the same until `tell`; their number varies."""
        if self.finished:
            raise InputError("this search has finished and has no more points to propose")
        self._asked = True
        return self._variables.decode(self._pending)

    def tell(self, values: ArrayLike, violations: ArrayLike | None = None) -> None:
        """Give the points' values, in order, with NaN for a measurement that failed.

        `violations` says by how much each point breaks your constraints: 0 or less if it is feasible.
        """
        if not self._asked:
            raise InputError("tell() answers ask(), and no points are waiting for values")
        measured = self._one_each("values", values)
        self._take(measured, None if violations is None else self._one_each("violations", violations))
        self.nfev += len(measured)
        self._asked = False

    def _take(self, values: Array, violations: Array | None) -> None:
        """Note the best point, and make the next points pending."""
        raise NotImplementedError

    def _one_each(self, name: str, given: ArrayLike) -> Array:
        numbers = as_numbers(given, "the measurement")
        if numbers.size != len(self._pending) or numbers.squeeze().ndim > 1:
            raise InputError(
                f"{name} has shape {numbers.shape}, but {len(self._pending)} points were asked for"
            )
        return numbers.ravel()


class AskTell(Dialogue):
    """Drives the proposals of an `Optimizer`. Its attributes are `Dialogue`'s."""

    def __init__(
        self,
        proposals: Proposals,
        bounds: Any,
        integrality: ArrayLike | None,
        steps: ArrayLike | None,
        x0: ArrayLike | None,
        maximize: bool,
        seed: int | None,
    ) -> None:
        super().__init__(Variables(bounds, integrality, steps), seed)
        self._maximize = maximize
        self._best_score = math.inf
        self._propose, self._rng = proposals, np.random.default_rng(self.seed)
        start = self._variables.start(x0)
        window = Window.first(self._variables, start)
        self._widens = window.may_move
        self._begin(window, start)

    def _begin(self, window: Window, start: Array | None) -> None:
        self._space = space = Space(self._variables, window, start)
        self._proposals = self._propose(space.box, self._rng, None if start is None else space.reduce(start))
        self._pending = space.expand(space.snap(next(self._proposals)))

    def _take(self, values: Array, violations: Array | None) -> None:
        broken = None if violations is None else np.maximum(np.fmin(violations, np.inf), 0)
        scores = score(-values if self._maximize else values, broken)
        best = scores.argmin()
        if scores[best] < self._best_score:
            self._best_score, self.fun = scores.item(best), values.item(best)
            self.constr_violation = 0.0 if broken is None else broken.item(best)
            self.x = self._variables.decode(self._pending[best])
            if self._widens and (window := self._space.window.widened(self._pending[best])):
                self._begin(window, self._pending[best][None])
                return
        try:
            self._pending = self._space.expand(self._space.snap(self._proposals.send(scores)))
        except StopIteration:
            self.finished = True
