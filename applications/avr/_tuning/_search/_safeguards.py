"""What a design must do beyond its specifications: leave nothing ringing, and recover from a load step."""

import math

import numpy as np

from ..._model import Loop, Roots, static_gain
from .._task import Simc, Specification, Task, simc

NOISE_RATIO = 3.0  # of the present gains' noise gain

_SIMC_RATIO = 1.7  # of the SIMC rule's load error: where the cost starts to rise steeply
_SLOW_LAG, _DEAD_TIME = 15.0, 0.004  # seconds, and a fraction of the longest lag
_UNDAMPED, _LIGHT, _DAMPED = 0.01, 2.0, 5.0  # percent
_DAMPING_ON_LOAD = (
    1.0,
    5.0,
)  # percent: the least for new gains, and the most that the present gains can demand


def damped_on_load(task: Task, present: np.ndarray | None) -> list[Specification]:
    """Stable at every operating point and, unless the user sets a floor, not by a hair."""
    if not task.points:
        return []
    floor, most = _DAMPING_ON_LOAD
    if present is not None and (present["growth_on_load"] < 0).all():
        floor = min(present["damping"].min(), most)
    guards = [Specification("max_growth_on_load", -1e-6)]
    if present is None and task.for_service:  # or the damping could be bought by not regulating
        guards.append(Specification("max_settling_time", task.horizon))
    if "min_damping" not in dict(task.specifications):
        guards.append(Specification("min_damping", floor))
    return guards


def damped_poles(task: Task, *, only_undamped: bool = False) -> list[Specification]:
    """A guard for a plant that rings, since the set point does not show a pole that is cancelled."""
    poles: Roots = np.concatenate([np.roots(loop.open[1]) for loop in task.plant.loops])
    swings = poles[abs(poles.imag) > 1e-3 * abs(poles)]
    least = _LIGHT if task.for_service and not only_undamped else _UNDAMPED
    rings = not task.plant.unit and (100 * abs(swings.real) < least * abs(swings)).any()
    return [Specification("min_pole_damping", _DAMPED)] if rings else []


def load_allowance(task: Task, derivative: bool) -> tuple[float, bool]:
    """The load error that a slow plant may have, and whether the plant will take set-point weights."""
    if task.plant.unit:
        return math.inf, False
    limits, errors, needs_weights = dict(task.specifications), [], False
    for loop in task.plant.loops:
        poles, rule = np.roots(loop.open[1]), simc(loop, derivative)
        needs_weights |= bool((poles.real >= 0).any())
        if rule and _is_slow(loop, rule, float(abs(poles).min())) and _is_allowed(rule, limits):
            errors.append(_SIMC_RATIO / abs(rule.gains["ki"] * static_gain(loop.block("sensor"))))
            needs_weights |= rule.lag_dominant
        else:
            errors.append(math.inf)
    return max(errors), needs_weights


def _is_slow(loop: Loop, rule: Simc, slowest_pole: float) -> bool:
    """Slower than a generator's field, or ruled by a dead time that is more than a computer's."""
    delay = loop.parameters.get("delay", 0.0)
    return slowest_pole * _SLOW_LAG < 1 or (delay >= rule.delay / 2 and delay * slowest_pole >= _DEAD_TIME)


def _is_allowed(rule: Simc, limits: dict[str, float]) -> bool:
    """The rule is no yardstick for a design that must be quieter or slower than it is."""
    quiet = abs(rule.gains["kp"]) <= limits.get("max_noise_gain", math.inf)
    return quiet and 0.5 / rule.delay <= 2 * math.pi * limits.get("max_bandwidth", math.inf)
