"""A function of several objectives, in a form that the solver for one can call."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._support import Array, InputError
from ..problem import as_numbers


class Objectives:
    """Calls the user's function and logs its values. The solver is given each point's row in the log.

    Bounds, kinds of variable, constraints and the budget thus work as in `minimize`: a feasible point's
    score is its row, and any other point's score ranks its violation.
    """

    def __init__(self, fun: Callable[..., Any], batch: bool, count: int | None) -> None:
        self._fun, self._batch, self.count = fun, batch, count
        self.points: list[Any] = []
        self.values: list[Array] = []

    def __call__(self, x: Any, *args: Any) -> Any:
        point, first = x.copy(), len(self.values)
        values = self._checked(self._fun(x, *args), len(x) if self._batch else 1)
        self.points.extend(point if self._batch else [point])
        self.values.extend(values)
        return np.where(np.isfinite(values).all(axis=1), np.arange(first, len(self.values)), np.nan)

    def _checked(self, returned: Any, points: int) -> Array:
        values = as_numbers(returned, "the objective")
        if not self._batch and values.size == 1 and not np.isfinite(values).all():
            return np.full((1, 1), np.nan)  # one NaN stands for all the objectives
        rows = values if self._batch else values.reshape(1, -1)
        if rows.ndim != 2 or len(rows) != points:
            raise InputError(
                f"the objective returned shape {values.shape} for {points} points; with batch=True "
                f"it must return ({points}, 2) or ({points}, 3), a row for each point"
            )
        if rows.shape[1] not in (2, 3):
            advice = "; use minimize for one" if rows.shape[1] == 1 else ""
            raise InputError(f"pareto takes two or three objectives, but got {rows.shape[1]}{advice}")
        if rows.shape[1] != (self.count or rows.shape[1]):
            raise InputError(f"the objective returned {rows.shape[1]} values, but {self.count} were expected")
        self.count = rows.shape[1]
        return rows
