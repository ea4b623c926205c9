"""The search for gains."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wildtune._errors import InputError
from wildtune._types import Array
from wildtune.applications.avr._bounds import Bounds
from wildtune.applications.avr._controllers import Gains
from wildtune.applications.avr._objective import UNSTABLE, Objective
from wildtune.applications.avr._rounding import printable
from wildtune.applications.avr._rules import pole_cancellation, ziegler_nichols
from wildtune.applications.avr._task import Task
from wildtune.solver import minimize

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


class NothingStable(InputError):
    """No gains within the bounds stabilise the plant."""


def search(
    task: Task, bounds: Bounds, present: Gains | None, **options: Any
) -> tuple[Gains, "OptimizeResult"]:
    """The best gains, as they will be printed. `options` are for `minimize`."""
    objective = Objective(task, bounds.names, bounds.to_gains)
    box = np.column_stack([bounds.to_search(bounds.lower), bounds.to_search(bounds.upper)])
    result = minimize(objective.problem(box), x0=bounds.to_search(_starts(task, bounds, present)), **options)
    if result.fun >= UNSTABLE:
        if result.reason == "interrupted":
            raise KeyboardInterrupt
        raise NothingStable(
            f"no gains within the bounds ({bounds}) were found to stabilise the plant "
            f"in {result.nfev:,} evaluations: {_obstacle(task, bounds)}"
        )
    return printable(objective, bounds, bounds.to_gains(result.x)), result


def _starts(task: Task, bounds: Bounds, present: Gains | None) -> Array:
    """What an engineer would try first. The last is gentle enough for any stable plant."""
    derivative, sweep = "kd" in bounds.names, task.sweep
    rules = [
        present,
        ziegler_nichols(sweep, derivative),
        *(pole_cancellation(task.plant.nominal, radians / sweep.reach(), derivative) for radians in (2, 8)),
        {name: sweep.sign * sweep.sizes(0)[name][0] for name in ("kp", "ki")},
    ]
    neutral = {"lambda": 1.0, "mu": 1.0}
    return np.array([[(neutral | rule).get(name, 0.0) for name in bounds.names] for rule in rules if rule])


def _obstacle(task: Task, bounds: Bounds) -> str:
    numerator, denominator = task.plant.nominal.open
    poles, sign = np.roots(denominator), task.sweep.sign
    if numerator[-1] == 0:
        return "it has a zero at the origin, so no steady input holds the voltage"
    if any(sweep.sign != sign for sweep in task.sweeps):
        return "the sign of its gain changes between the corners"
    if max(sign * edge for edge in bounds.spans["ki"]) <= 0:
        return f"its sign calls for {'positive' if sign > 0 else 'negative'} gains"
    if len(poles) and poles.real.max() > 0:
        return (
            f"it has an unstable pole at {poles.real.max():.3g} rad/s; try other bounds or more derivatives"
        )
    return "try lower gains, or leave the bounds to be derived from the plant"
