"""A linear loop once it is closed: whether it is stable, and its responses."""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, compiled

from .._model import DENOMINATOR, EFFORT, FEEDBACK, Roots, product, roots, total
from ._curves import with_turning_points
from ._delayed import delayed_response
from ._linear import step_response
from ._margins import PADE_REACH, measure_margins

# The rows of a loop, as `Loop.polynomials` makes them.
_THROUGH, _NUMERATOR, _DENOMINATOR, _PADE_NUMERATOR, _PADE_DENOMINATOR = range(5)

_FAINT = 1e-3  # a loop's gain, beyond the Padé model's reach, that leaves no mark on its responses


class ClosedLoop(NamedTuple):
    """The open loop is ``above exp(-delay s) / below``. The `poles` take the delay as a Padé model."""

    above: Array
    below: Array
    delay: float
    pade_denominator: Array
    characteristic: Array
    poles: Roots


@compiled()
def close_loop(controller: Array, loop: Array, delay: float) -> ClosedLoop:
    above = product(controller[FEEDBACK], loop[_NUMERATOR])
    below = product(controller[DENOMINATOR], loop[_DENOMINATOR])
    characteristic = total(product(below, loop[_PADE_DENOMINATOR]), product(above, loop[_PADE_NUMERATOR]))
    return ClosedLoop(above, below, delay, loop[_PADE_DENOMINATOR], characteristic, roots(characteristic))


@compiled()
def numerator_of(path: int, controller: Array, loop: Array) -> Array:
    """Of the response along a path of the controller's table, over the open loop's denominator."""
    return product(controller[path], loop[_DENOMINATOR if path == EFFORT else _THROUGH])


@compiled(allocates=False)
def _growth(poles: Roots, reach: float) -> float:
    """The real part of the rightmost pole within `reach`. One within rounding of the axis counts as on it."""
    growth = -math.inf
    for pole in poles:
        if not abs(pole) < math.inf:
            return math.inf
        if abs(pole) <= reach:
            growth = max(growth, pole.real if pole.real < -1e-9 * abs(pole) else abs(pole.real))
    return growth


@compiled()
def judge_stability(closed: ClosedLoop, margins: bool, of_unstable: bool, figures: np.record) -> bool:
    """Fill in the growth, the poles' damping and any margins. Return whether the Padé model will do."""
    figures.growth = growth = _growth(closed.poles, math.inf)
    figures.pole_damping = 100.0
    for pole in closed.poles:
        if pole.real < 0:
            figures.pole_damping = min(figures.pole_damping, -100 * pole.real / abs(pole))
    delay = closed.delay
    doubtful = delay > 0 and _growth(closed.poles, PADE_REACH / 2 / delay) < 0
    if not (growth < math.inf and (doubtful or of_unstable or (margins and growth < 0))):
        return True
    crossed, far_gain = measure_margins((closed.above, closed.below, delay), closed.poles, figures)
    if not doubtful or far_gain < _FAINT:
        return True
    for pole in roots(total(closed.above, closed.below)):
        crossed += pole.real > 0
    if crossed or figures.bandwidth == math.inf:
        figures.growth = max(growth, math.log(max(far_gain, 1.001)) / delay)
    elif growth >= 0:
        figures.growth = -1e-3 / delay
    return False


@compiled()
def response_curve(
    numerator: Array, closed: ClosedLoop, by_pade: bool | None, shift: float, horizon: float
) -> Array:
    """The step response of a stable loop, `shift` seconds late.

    For a plant without a delay `by_pade` is None, which spares compiling what only a delay needs.
    """
    if by_pade is None or _growth(closed.poles, math.inf) < 0:
        approximate = product(numerator, closed.pade_denominator)
        curve = step_response(approximate, closed.characteristic, closed.poles, shift, horizon)
    else:  # the Padé model is of no use, not even for the tail
        curve = np.zeros((3, 3))
        curve[1, 0], curve[2, 0], curve[2, 1] = shift, shift, final_value(numerator, closed)
    if by_pade is not None and not by_pade and len(numerator) <= len(closed.below):
        curve = delayed_response(numerator, closed.above, closed.below, closed.delay, curve)
    return with_turning_points(curve)


@compiled(allocates=False)
def final_value(numerator: Array, closed: ClosedLoop) -> float:
    return numerator[-1] / (closed.above[-1] + closed.below[-1])


@compiled(allocates=False)
def is_proper(numerator: Array, closed: ClosedLoop) -> bool:
    """Whether a response is free of impulses."""
    order = len(closed.below) if closed.delay else len(closed.characteristic)
    return len(numerator) <= order and closed.characteristic[0] != 0
