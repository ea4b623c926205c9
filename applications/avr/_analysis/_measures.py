"""The batch kernel: every candidate controller on every corner of a linear plant."""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, compiled

from .._model import Fraction, Roots, product, roots, total, transfer_function
from . import _curves
from ._linear import step_response
from ._margins import measure_margins

CRITERIA = ("itae", "itse", "iae", "ise", "zlg")
_ITAE, _ITSE, _IAE, _ISE, _ZLG = range(5)
VOLTAGE, EFFORT, DISTURBED = np.arange(3)  # with plain integers, Numba would compile once for each

# The rows of a loop, as `Loop.polynomials` makes them.
_THROUGH, _AROUND, _COMMON, _OPEN_NUMERATOR, _OPEN_DENOMINATOR = range(5)

# What is measured on one loop; NaN where it was not asked for or does not exist.
# growth: the real part of the rightmost pole, negative for a stable loop. risen: the time at 90%.
FIGURES = np.dtype(
    [
        (name, np.float64)
        for name in (
            *("growth", "cost", "final", "overshoot", "rise_time", "risen", "settling_time", "peak_time"),
            *("steady_state_error", "peak_effort", "disturbance_peak", "disturbance_cost"),
            *("phase_margin", "gain_margin", "ms", "gain_crossover", "phase_crossover"),
        )
    ]
)


class Request(NamedTuple):
    """What to measure."""

    criterion: int
    horizon: float
    band: float
    target: float
    voltage: bool
    margins: bool
    effort: bool
    disturbance: bool


@compiled()
def close_loop(controller: Fraction, loop: Array) -> tuple[Array, Roots]:
    """The characteristic polynomial and its roots."""
    characteristic = total(product(controller[1], loop[_COMMON]), product(controller[0], loop[_AROUND]))
    return characteristic, roots(characteristic)


@compiled()
def numerator_of(signal: np.integer, controller: Fraction, loop: Array) -> Array:
    """Over the characteristic polynomial: voltage or effort per set point, or voltage per disturbance."""
    if signal == DISTURBED:
        return product(controller[1], loop[_THROUGH])
    return product(controller[0], loop[_COMMON if signal == EFFORT else _THROUGH])


@compiled()
def _growth(poles: Roots) -> float:
    """The real part of the rightmost pole. One within rounding of the axis counts as on it."""
    growth = -math.inf
    for pole in poles:
        if not abs(pole) < math.inf:
            return math.inf
        growth = max(growth, pole.real if pole.real < -1e-9 * abs(pole) else abs(pole.real))
    return growth


@compiled()
def measure_step(curve: Array, final: float, request: Request, figures: np.record) -> None:
    """Fill in the step metrics and the criterion."""
    figures.overshoot, figures.peak_time = _curves.peak(curve, final)
    figures.risen = _curves.time_to_reach(curve, final, 0.9)
    figures.rise_time = figures.risen - min(_curves.time_to_reach(curve, final, 0.1), 1e300)
    figures.settling_time = _curves.settling_time(curve, final, request.band)
    if final == 0:
        figures.overshoot = figures.rise_time = figures.settling_time = figures.peak_time = math.inf
    if request.criterion == _ZLG:
        error = figures.overshoot / 100 + abs(1 - _curves.value_at_time(curve, request.horizon))
        settled = figures.settling_time < math.inf
        tail = figures.settling_time - figures.rise_time if settled else request.horizon
        figures.cost = (1 - math.exp(-1)) * error + math.exp(-1) * tail
    else:
        figures.cost = _integral(curve, request.target, request)


@compiled()
def _measure_disturbance(curve: Array, request: Request, figures: np.record) -> None:
    figures.disturbance_peak = _curves.largest_size(curve)
    figures.disturbance_cost = _integral(curve, 0.0, request)


@compiled()
def _integral(curve: Array, target: float, request: Request) -> float:
    """The criterion's integral; for ZLG, which has none, IAE."""
    timed = request.criterion == _ITAE or request.criterion == _ITSE
    squared = request.criterion == _ITSE or request.criterion == _ISE
    return _curves.error_integral(curve, target, request.horizon, timed, squared)


@compiled()
def _measure(controller: Fraction, loop: Array, delay: float, request: Request, figures: np.record) -> None:
    characteristic, poles = close_loop(controller, loop)
    voltage = numerator_of(VOLTAGE, controller, loop)
    well_posed = len(voltage) <= len(characteristic) and characteristic[0] != 0
    figures.growth = _growth(poles) if well_posed else math.inf
    if figures.growth < 0 and (request.margins or delay > 0):
        above = product(controller[0], loop[_OPEN_NUMERATOR])
        measure_margins((above, product(controller[1], loop[_OPEN_DENOMINATOR]), delay), poles, figures)
    if figures.growth >= 0:
        return

    figures.final = final = voltage[-1] / characteristic[-1]
    figures.steady_state_error = abs(1 - final) if abs(1 - final) > 1e-12 else 0.0
    if request.voltage:
        curve = step_response(voltage, characteristic, poles, delay, request.horizon)
        measure_step(_curves.with_turning_points(curve), final, request, figures)
    if request.effort:
        figures.peak_effort = math.inf
        effort = numerator_of(EFFORT, controller, loop)
        if len(effort) <= len(characteristic):
            curve = step_response(effort, characteristic, poles, 0.0, request.horizon)
            figures.peak_effort = _curves.largest_size(_curves.with_turning_points(curve))
    if request.disturbance:
        disturbed = numerator_of(DISTURBED, controller, loop)
        curve = step_response(disturbed, characteristic, poles, delay, request.horizon)
        _measure_disturbance(_curves.with_turning_points(curve), request, figures)


@compiled()
def measure_all(settings: Array, loops: Array, delays: Array, request: Request, figures: np.ndarray) -> None:
    """Fill in `figures`, which has a row for each setting and a column for each loop."""
    for row in range(len(settings)):
        controller = transfer_function(settings[row])
        for column in range(len(loops)):
            _measure(controller, loops[column], delays[column], request, figures[row, column])
