"""A loop's responses at the times and frequencies that a picture needs."""

import numpy as np

from wildtune._support import Array

from .._analysis import (
    DISTURBED,
    EFFORT,
    EFFORT_COLUMN,
    REGULATOR_COLUMN,
    TIME_COLUMN,
    VOLTAGE_COLUMN,
    as_curve,
    close_loop,
    numerator_of,
    simulate,
    step_response,
)
from .._model import series, transfer_function
from ._assessment import Assessment


def response(design: Assessment, signal: np.integer, times: Array, case: int = 0) -> Array:
    """One of `_kernel`'s signals per unit of step, in a stable case. An impulse at the start is left out."""
    task = design._task
    delay = 0.0 if signal == EFFORT else task.plant.loops[case].delay
    if task.step and signal != DISTURBED:
        column = EFFORT_COLUMN if signal == EFFORT else VOLTAGE_COLUMN
        return _at(as_curve(_trace(design, case), column, task.step, delay), times)
    controller, loop = transfer_function(task.setting(design.gains)), task.plant.polynomials[case]
    characteristic, poles = close_loop(controller, loop)
    numerator = numerator_of(signal, controller, loop)
    while len(numerator) > len(characteristic):
        padded = np.pad(characteristic, (0, len(numerator) - len(characteristic)))
        numerator = (numerator - numerator[0] / padded[0] * padded)[1:]
    return _at(step_response(numerator, characteristic, poles, delay, float(times[-1])), times)


def regulator_output(design: Assessment, times: Array) -> Array:
    """In the nominal case, after the limits and in the model's own units."""
    trace = _trace(design, 0)
    return design._task.circuits[0].rest + np.interp(times, trace[:, TIME_COLUMN], trace[:, REGULATOR_COLUMN])


def open_loop(design: Assessment, frequencies: Array, case: int = 0) -> tuple[Array, Array]:
    """Gain in dB and phase in degrees, with the exact delay."""
    loop = design._task.plant.loops[case]
    numerator, denominator = series(transfer_function(design._task.setting(design.gains)), loop.open)
    with np.errstate(all="ignore"):
        values = np.polyval(numerator, 1j * frequencies) / np.polyval(denominator, 1j * frequencies)
        gain, phase = 20 * np.log10(abs(values)), np.unwrap(np.angle(values)) - loop.delay * frequencies
    near_crossover = phase[np.nan_to_num(abs(gain), nan=np.inf).argmin()]
    return gain, np.degrees(phase - 2 * np.pi * np.round(near_crossover / (2 * np.pi) + 0.4))


def _trace(design: Assessment, case: int) -> Array:
    task = design._task
    return simulate(task.circuits[case], task.setting(design.gains), task.plant.polynomials[case], task.end)


def _at(curve: Array, times: Array) -> Array:
    """Read the curve's cubics."""
    rows = np.clip(np.searchsorted(curve[:, 0], times, side="right") - 1, 0, len(curve) - 2)
    (start, value, slope), (end, next_value, next_slope) = curve[rows].T, curve[rows + 1].T
    span, rise = end - start, next_value - value
    part = np.clip((times - start) / np.where(span, span, 1), 0, 1)
    return (
        value
        + part * rise
        + part * (1 - part) * ((1 - part) * (span * slope - rise) - part * (span * next_slope - rise))
    )
