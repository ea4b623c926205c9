"""The designs between which settling time is traded for noise gain."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wildtune import pareto
from wildtune._support import Array

from .._model import Gains, significant
from ._assessment import judge
from ._derived_bounds import starts_for, weight_bounds
from ._findings import worst_step
from ._objective import UNSTABLE, Objective
from ._records import Assessment
from ._recovery import slowness
from ._safeguards import damped_on_load, damped_poles, load_allowance
from ._specifications import Specification
from ._task import Task
from ._tune import regulator_bounds

_EVALUATIONS, _DESIGNS, _DIGITS = 10_000, 16, 5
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
) -> tuple[list[Assessment], Any]:
    """The designs, and the result of `wildtune.pareto`, which takes the `options`."""
    quiet = task.but(specifications=[*task.specifications, Specification("max_noise_gain", math.inf)])
    box, given = regulator_bounds(quiet, controller, bounds, present)
    allowance, needs_weights = load_allowance(task, "kd" in box.names)
    if (needs_weights and task.for_service) or {"b", "c"} & set(given):
        box |= weight_bounds(box.names).overridden(given)
    usable = Specification(
        "max_settling_time", max(task.horizon, dict(task.specifications).get("max_settling_time", 0))
    )
    searched = task.but(guards=[usable, *damped_on_load(task, None), *damped_poles(task)])
    faint = 10 * next(iter(box.small.values()))  # a noise gain of which less is hardly worth having
    objective = Objective(
        searched.but(load_allowance=allowance if task.for_service else None), box.names, clearance=_CLEARANCE
    )
    measured: dict[bytes, tuple[Array, Array]] = {}

    def measure(points: Array) -> tuple[Array, Array]:
        """The logarithms of both aims, and the slack of each limit."""
        if (key := points.tobytes()) not in measured:
            figures = objective.bench(box.to_gains(points))
            cost, misses = objective.rate(figures)
            aims = np.column_stack(
                [faint + figures["noise_gain"][:, 0], figures["settling_time"].max(axis=1)]
            )
            slow = np.column_stack([each.max(axis=1) for each in slowness(figures, allowance)]) / _SLOWEST - 1
            restless = (cost >= UNSTABLE) | ~np.isfinite(aims).all(axis=1)
            measured.clear()
            measured[key] = (
                np.log(np.clip(np.nan_to_num(aims, nan=UNSTABLE), 1e-12, UNSTABLE)),
                -np.column_stack([misses, np.arcsinh(slow), restless]),
            )
        return measured[key]

    starts = box.to_search(box.rows(starts_for(task, present, "kd" in box.names)))
    options |= {"x0": starts, "max_evals": max_evals or _EVALUATIONS, "size": _DESIGNS, "batch": True}
    constraints = [{"type": "ineq", "fun": lambda points: measure(points)[1]}]
    result = pareto(lambda points: measure(points)[0], box.box, constraints=constraints, **options)
    rows = [[significant(value, _DIGITS) for value in row] for row in box.to_gains(result.x)]
    designs = [judge(task, dict(zip(box.names, row, strict=True))) for row in rows]
    return _undominated([each for each in designs if each.success]), result


def _undominated(designs: list[Assessment]) -> list[Assessment]:
    kept: list[Assessment] = []
    for design in sorted(designs, key=place_of):
        if not kept or place_of(design)[1] < place_of(kept[-1])[1]:
            kept.append(design)
    return kept
