"""A task as a `Problem`, for any optimizer."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from wildtune._support import Array
from wildtune.problem import Problem

from ..._analysis import FIGURES
from .._task import STEP_FIGURES, Bench, Task, damped
from ._service_cost import service_cost

UNSTABLE = 1e30  # above the cost of every stable loop
_UNSTABLE_MISS = 1000.0  # above every stable loop's miss of a specification
_GUARD_WEIGHT = 10.0  # so that no guard is given up to come nearer to a specification
_GUARD_CLEARANCE = 10  # times that of a specification


class Objective:
    """The worst cost in the task's trials, or in the `trials` given, and each one's miss of each limit.

    Unstable candidates rank below all stable ones, and among themselves by how fast they grow.
    Each limit is tightened by the fraction `clearance`, and the settling band, being small, by five times it.
    """

    def __init__(
        self,
        task: Task,
        names: Sequence[str],
        to_gains: Callable[[Array], Array] = np.asarray,
        trials: Iterable[int] | None = None,
        clearance: float = 0.0,
    ) -> None:
        self.trials = np.array(sorted(task.trials if trials is None else trials))
        self._task = task = task.but(settling_band=task.settling_band * (1 - 5 * clearance))
        self._names, self._to_gains, self.bench = names, to_gains, Bench(task, names, self.trials.tolist())
        self._scored = np.flatnonzero((self.trials % len(task.steps) == 0) | task.for_service)
        self._last: tuple[bytes, Array] = (b"", np.empty(0))
        self._lay_out_limits(clearance)

    def _lay_out_limits(self, clearance: float) -> None:
        """A column for each limit in each trial, or on each loop if all its steps share the figure."""
        task, fields = self._task, FIGURES.names or ()
        first_of_loop = np.unique(self.trials // len(task.steps), return_index=True)[1]
        limits = [(each.tightened(clearance), 1.0) for each in task.specifications]
        limits += [(each.tightened(_GUARD_CLEARANCE * clearance), _GUARD_WEIGHT) for each in task.guards]
        rows = []
        for kind, (each, weight) in enumerate(limits):
            limit, scale = (
                np.broadcast_to(part, len(task.trials))[self.trials] for part in (each.limit, each.scale)
            )
            for column in range(len(self.trials)) if each.metric in STEP_FIGURES else first_of_loop:
                if np.isfinite(limit[column]):
                    place = column * len(fields) + fields.index(each.metric)
                    rows.append((kind, column, place, each.by_size, limit[column], scale[column], weight))
        table = np.array(rows, float).reshape(-1, 7).T
        self._kinds, self._columns, self._places = table[:3].astype(int)
        self._by_size, (self._limits, self._scales, self._weights) = table[3] > 0, table[4:]

    def __call__(self, points: Array) -> Array:
        cost, misses = self.judge(self._to_gains(points))
        self._last = points.tobytes(), misses  # the solver asks for these next
        return cost

    def slack(self, points: Array) -> Array:
        seen, misses = self._last
        return -(misses if seen == points.tobytes() else self.judge(self._to_gains(points))[1])

    def judge(self, gains: Array) -> tuple[Array, Array]:
        return self.rate(self.bench(gains))

    def rate(self, figures: np.ndarray) -> tuple[Array, Array]:
        """Each candidate's cost, and its misses, which are above zero where a limit is not met."""
        cost, misses = np.fmin(self._costs(figures).max(axis=1), UNSTABLE / 2), self._misses(figures)
        if not (growth := figures["growth"].max(axis=1)).max() < 0:
            unstable = ~(growth < 0)
            rank = 1 + np.log1p(np.fmin(growth[unstable] * self._task.horizon, 1e300))
            cost[unstable], misses[unstable] = UNSTABLE * rank, _UNSTABLE_MISS * rank[:, None]
        return cost, misses

    def _costs(self, figures: np.ndarray) -> Array:
        if self._task.load_allowance is not None:
            return service_cost(self._task, figures, self._task.load_allowance)
        return figures["cost"] if len(self._scored) == len(self.trials) else figures["cost"][:, self._scored]

    def _misses(self, figures: np.ndarray) -> Array:
        if not len(self._places):
            return np.empty((len(figures), 0))
        values = figures.view(np.float64)[:, self._places]
        np.abs(values, out=values, where=self._by_size)
        return self._weights * damped((values - self._limits) * self._scales)

    def worse_trials(self, gains: Array, known: set[int]) -> set[int]:
        """The worst trial by the cost and by each limit that fails, unless one `known` is as bad."""
        if len(known) == len(self.trials):
            return set()
        figures = self.bench(gains[None])
        measures = [(self.trials, np.fmin(figures["growth"][0], UNSTABLE))]
        if measures[0][1].max() < 0:
            misses, owners = np.maximum(self._misses(figures)[0], 0), self.trials[self._columns]
            measures = [(self.trials[self._scored], np.fmin(self._costs(figures)[0], UNSTABLE))]
            measures += [
                (owners[self._kinds == kind], misses[self._kinds == kind]) for kind in set(self._kinds)
            ]
        return {
            int(trials[values.argmax()])
            for trials, values in measures
            if values.max() > values[np.isin(trials, list(known))].max(initial=min(values.min(), 0))
        }

    def problem(self, bounds: Any, **details: Any) -> Problem:
        constraints = [{"type": "ineq", "fun": self.slack}] if len(self._places) else []
        return Problem(self, bounds, constraints=constraints, batch=True, variables=self._names, **details)
