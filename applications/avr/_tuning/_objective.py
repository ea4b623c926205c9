"""A task as a `Problem`, for any optimizer."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from wildtune._support import Array
from wildtune.problem import Problem

from ._task import Task

UNSTABLE = 1e30  # above the cost of every stable loop
_UNSTABLE_MISS = 100.0  # above every stable loop's miss of a specification


class Objective:
    """The worst cost over the plant's loops, or those in `cases`, and each one's miss of each specification.

    Unstable candidates rank below all stable ones, and among themselves by how fast they grow.
    Each limit is tightened by the fraction `clearance`.
    """

    def __init__(
        self,
        task: Task,
        names: Sequence[str],
        to_gains: Callable[[Array], Array] = np.asarray,
        cases: Sequence[int] | None = None,
        clearance: float = 0.0,
    ) -> None:
        self.cases = np.arange(len(task.plant.loops)) if cases is None else np.array(cases)
        self._task, self._names, self._to_gains = task.tightened(clearance), names, to_gains
        self._last: tuple[bytes, Array] = (b"", np.empty(0))

    def __call__(self, points: Array) -> Array:
        cost, misses = self.judge(self._to_gains(points))
        self._last = points.tobytes(), misses  # the solver asks for these next
        return cost

    def slack(self, points: Array) -> Array:
        seen, misses = self._last
        return -(misses if seen == points.tobytes() else self.judge(self._to_gains(points))[1])

    def judge(self, gains: Array) -> tuple[Array, Array]:
        figures = self._task.measure(self._names, gains, self.cases)
        cost, growth = np.fmin(figures["cost"].max(axis=1), UNSTABLE / 2), figures["growth"].max(axis=1)
        misses = [each.miss(figures[each.metric]) for each in self._task.specifications]
        table = np.hstack(misses) if misses else np.empty((len(gains), 0))
        if (unstable := ~(growth < 0)).any():
            rank = 1 + np.log1p(np.fmin(growth[unstable] * self._task.horizon, 1e300))
            cost[unstable], table[unstable] = UNSTABLE * rank, _UNSTABLE_MISS * rank[:, None]
        return cost, table

    def worse_cases(self, gains: Array, known: set[int]) -> set[int]:
        """The worst case by the cost and by each specification that fails, unless one `known` is as bad."""
        if len(known) == len(self.cases):
            return set()
        (figures,) = self._task.measure(self._names, gains[None], self.cases)
        measures = [np.fmin(figures["growth"], UNSTABLE)]
        if measures[0].max() < 0:
            misses = [np.maximum(each.miss(figures[each.metric]), 0) for each in self._task.specifications]
            measures = [np.fmin(figures["cost"], UNSTABLE), *misses]
        return {int(each.argmax()) for each in measures if each.max() > each[list(known)].max()}

    def problem(self, bounds: Any, **details: Any) -> Problem:
        constraints = [{"type": "ineq", "fun": self.slack}] if self._task.specifications else []
        return Problem(self, bounds, constraints=constraints, batch=True, variables=self._names, **details)
