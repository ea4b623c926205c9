"""The designs between which settling time is traded for noise gain."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wildtune import pareto
from wildtune._support import Array

from .._model import Gains, significant
from ._judging import Assessment, judge, worst_step
from ._search import (
    UNSTABLE,
    Bounds,
    Objective,
    Search,
    damped_on_load,
    damped_poles,
    load_allowance,
    slowness,
    starts_for,
    weight_bounds,
)
from ._task import Specification, Task
from ._tune import regulator_bounds

_EVALUATIONS, _DESIGNS, _DIGITS = 10_000, 16, 5
_SCOUTING = 0.2  # of the evaluations
_CLEARANCE = 2e-3  # from each limit, so that rounding the gains does not cross it
_SLOWEST = np.array([4.0, 1.15])  # recoveries from a load step, in the units of `slowness`


@dataclass(frozen=True, kw_only=True)
class Front:
    """Designs of which none is both faster and quieter than another, as `avr.TradeOff` describes them."""

    designs: tuple[Assessment, ...] = field(repr=False)
    present: Assessment | None = field(repr=False)
    method: str
    seed: int
    nfev: int
    _task: Task = field(repr=False, compare=False)

    @property
    def success(self) -> bool:
        return bool(self.designs)

    @property
    def message(self) -> str:
        if not self.designs:
            return "No gains were found that meet every specification."
        return f"{len(self.designs)} designs meet every specification. Each faster one has more noise gain."


def place_of(design: Assessment) -> tuple[float, float]:
    """Its noise gain and its longest settling time."""
    return design.metrics.noise_gain, worst_step(design, "settling_time")


def find_front(
    task: Task,
    present: Gains | None,
    controller: str | None,
    bounds: Any,
    max_evals: int | None,
    **options: Any,
) -> tuple[list[Assessment], str, int]:
    """The designs, the method and its number of evaluations. The `options` are for `wildtune.pareto`."""
    quiet = task.but(specifications=[*task.specifications, Specification("max_noise_gain", math.inf)])
    box, given = regulator_bounds(quiet, controller, bounds, present)
    allowance, needs_weights = load_allowance(task, "kd" in box.names)
    if (needs_weights and task.for_service) or {"b", "c"} & set(given):
        box |= weight_bounds(box.names).overridden(given)
    aims = _Aims(task, box, allowance)
    starts, budget = starts_for(task, present, "kd" in box.names), max_evals or _EVALUATIONS
    scout = Search(max(int(_SCOUTING * budget), 1), **options)  # for the front's fast end, which is narrow
    starts.insert(0, scout.run(aims.task, box, starts).gains)
    options |= {
        "x0": box.to_search(box.rows(starts)),
        "max_evals": max(budget - scout.nfev, 1),
        "size": _DESIGNS,
    }
    result = pareto(aims, box.box, constraints=[{"type": "ineq", "fun": aims.slack}], batch=True, **options)
    rows = [[significant(value, _DIGITS) for value in row] for row in box.to_gains(result.x)]
    designs = [judge(task, dict(zip(box.names, row, strict=True))) for row in rows]
    return _undominated([each for each in designs if each.success]), result.method, scout.nfev + result.nfev


class _Aims:
    """The logarithms of noise gain and settling time, at points on the scale of the search."""

    def __init__(self, task: Task, box: Bounds, allowance: float) -> None:
        longest = max(task.horizon, dict(task.specifications).get("max_settling_time", 0))
        guards = [
            Specification("max_settling_time", longest),
            *damped_on_load(task, None),
            *damped_poles(task),
        ]
        self.task = task.but(guards=guards, load_allowance=allowance if task.for_service else None)
        self._objective = Objective(self.task, box.names, clearance=_CLEARANCE)
        self._box, self._allowance = box, allowance
        self._faint = 10 * next(iter(box.small.values()))  # a noise gain of which less is hardly worth having
        self._slacks: dict[bytes, Array] = {}

    def __call__(self, points: Array) -> Array:
        figures = self._objective.bench(self._box.to_gains(points))
        cost, misses = self._objective.rate(figures)
        noise, settling = self._faint + figures["noise_gain"][:, 0], figures["settling_time"].max(axis=1)
        slow = np.column_stack([each.max(axis=1) for each in slowness(figures, self._allowance)])
        restless = (cost >= UNSTABLE) | ~np.isfinite(noise + settling)
        self._slacks = {
            points.tobytes(): -np.column_stack([misses, np.arcsinh(slow / _SLOWEST - 1), restless])
        }
        return np.log(np.fmin(np.column_stack([noise, settling]), UNSTABLE) + 1e-12)

    def slack(self, points: Array) -> Array:
        if points.tobytes() not in self._slacks:
            self(points)
        return self._slacks[points.tobytes()]


def _undominated(designs: list[Assessment]) -> list[Assessment]:
    kept: list[Assessment] = []
    for design in sorted(designs, key=place_of):
        if not kept or place_of(design)[1] < place_of(kept[-1])[1]:
            kept.append(design)
    return kept
