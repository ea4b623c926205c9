"""The batch kernel: every candidate on every corner of a linear plant."""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, compiled

from .._model import EFFORT, LOAD, SET_POINT
from . import _curves
from ._closed_loop import close_loop, final_value, is_proper, judge_stability, numerator_of, response_curve

CRITERIA = ("itae", "itse", "iae", "ise", "zlg")
_ITAE, _ITSE, _IAE, _ISE, _ZLG = range(5)

# What is measured on one loop; NaN where it was not asked for or does not exist.
# growth: the real part of the rightmost pole, negative for a stable loop. risen: the time at 90%.
# pole_damping: the least of any pole on open circuit, in percent.
FIGURES = np.dtype(
    [
        (name, np.float64)
        for name in (
            *("growth", "cost", "final", "overshoot", "rise_time", "risen", "settling_time", "peak_time"),
            *("steady_state_error", "peak_effort", "disturbance_peak", "disturbance_cost", "load_error"),
            *("phase_margin", "gain_margin", "ms", "gain_crossover", "phase_crossover", "bandwidth"),
            *("pole_damping", "noise_gain", "growth_on_load", "damping", "mode_frequency"),
        )
    ]
)


class Request(NamedTuple):
    """What to measure. A simulation goes on to `end` at least."""

    criterion: int
    horizon: float
    end: float
    band: float
    target: float
    margins: bool
    effort: bool
    disturbance: bool
    weighted: bool  # whether the criterion is taken of the disturbance too
    of_unstable: bool  # its margins too


def unmeasured(rows: int, columns: int) -> np.ndarray:
    return np.full((rows, columns * FIGURES.itemsize // 8), np.nan).view(FIGURES)


@compiled(allocates=False)
def measure_step(curve: Array, final: float, request: Request, figures: np.record) -> None:
    """Fill in the step metrics and the criterion."""
    figures.overshoot, figures.peak_time = _curves.peak(curve, final)
    figures.risen = _curves.time_to_reach(curve, final, 0.9)
    figures.rise_time = figures.risen - min(_curves.time_to_reach(curve, final, 0.1), 1e300)
    figures.settling_time = _curves.settling_time(curve, final, request.band)
    if final == 0:
        figures.overshoot = figures.rise_time = figures.settling_time = figures.peak_time = math.inf
    if request.criterion == _ZLG:
        last = _curves.value_and_slope(curve, len(curve), min(request.horizon, curve[-1, 0]))[0]
        error = figures.overshoot / 100 + abs(1 - last)
        settled = figures.settling_time < math.inf
        tail = figures.settling_time - figures.rise_time if settled else request.horizon
        figures.cost = (1 - math.exp(-1)) * error + math.exp(-1) * tail
    else:
        figures.cost = _integral(curve, request.target, request)


@compiled(allocates=False)
def _integral(curve: Array, target: float, request: Request) -> float:
    """The criterion's integral; for ZLG, which has none, IAE."""
    timed = request.criterion == _ITAE or request.criterion == _ITSE
    squared = request.criterion == _ITSE or request.criterion == _ISE
    return _curves.error_integral(curve, target, request.horizon, timed, squared)


@compiled()
def measure_all(
    controllers: Array, loops: Array, delays: Array | None, request: Request, table: np.ndarray
) -> None:
    """Fill in a `table` of figures, which has a row for each controller and a column for each loop."""
    for index in range(table.size):
        row, column = divmod(index, len(loops))
        controller, loop, figures = controllers[row], loops[column], table[row, column]
        closed = close_loop(controller, loop, 0.0 if delays is None else delays[column])
        voltage = numerator_of(SET_POINT, controller, loop)
        figures.growth = math.inf
        if not (is_proper(voltage, closed) and is_proper(closed.above, closed)):
            continue
        pade_will_do = judge_stability(closed, request.margins, request.of_unstable, figures)
        by_pade = None if delays is None else pade_will_do
        if figures.growth >= 0:
            continue

        figures.final = final = final_value(voltage, closed)
        figures.steady_state_error = abs(1 - final) if abs(1 - final) > 1e-12 else 0.0
        measure_step(
            response_curve(voltage, closed, by_pade, closed.delay, request.horizon), final, request, figures
        )
        if request.effort:
            figures.peak_effort, effort = math.inf, numerator_of(EFFORT, controller, loop)
            if is_proper(effort, closed):
                curve = response_curve(effort, closed, by_pade, 0.0, request.horizon)
                figures.peak_effort = _curves.largest_size(curve)
        if request.disturbance:
            load = numerator_of(LOAD, controller, loop)
            curve = response_curve(load, closed, by_pade, closed.delay, request.horizon)
            _measure_disturbance(curve, load[-1] == 0, request, figures)


@compiled(allocates=False)
def _measure_disturbance(curve: Array, recovers: bool, request: Request, figures: np.record) -> None:
    figures.disturbance_peak = _curves.largest_size(curve)
    figures.disturbance_cost = _integral(curve, 0.0, request) if request.weighted else 0.0
    figures.load_error = _curves.error_integral(curve, 0.0, math.inf, False, False) if recovers else math.inf
