"""The controllers, as polynomials and as blocks. Each is a case of ``kp + ki / s^lambda + kd D + kd2 D^2``.

``D`` is ``s / (1 + tf s)``, or ``s^mu`` in the fractional controller. Of the set point, the proportional term
sees the fraction ``b`` and the derivative terms the fraction ``c``.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wildtune._support import Array, compiled

from ._diagram import Limits, Value, integrator, lag, rate
from ._gains import NEUTRAL

FRACTIONAL_SPAN = 1000.0  # powers of s are matched from this factor below a centre frequency to this above
_CELLS = 11  # of Oustaloup's filter, which stands in for a fractional power of s
_TABLED = ("kp", "ki", "kd", "kd2", "tf", "b", "c")

# The rows of a controller's table. The first four are numerators over the last: of what acts on the measured
# voltage, and of the paths that lead on from the set point, on from the load, and to the effort.
FEEDBACK, SET_POINT, LOAD, EFFORT, DENOMINATOR = range(5)


def controller_table(names: Sequence[str], points: Array, centre: float) -> tuple[Array, Array]:
    """A table for each row of gains, and its noise gain. With ki zero a controller has no integrator."""
    if "mu" in names:
        table = _fractional_table(NEUTRAL | dict(zip(names, points.T[:, :, None], strict=True)), centre)
        return table, abs(np.where(points[:, 1] == 0, table[:, FEEDBACK, 1], table[:, FEEDBACK, 0]))
    columns = np.array([names.index(name) if name in names else -1 for name in _TABLED])
    table, noise = np.zeros((len(points), 5, 4)), np.empty(len(points))
    _fill_table(np.ascontiguousarray(points), columns, table, noise)
    return table, noise


@compiled()
def _fill_table(points: Array, columns: np.ndarray, table: Array, noise: Array) -> None:
    gains = np.empty(len(columns))
    for index in range(len(points)):
        for slot in range(len(columns)):
            gains[slot] = points[index, columns[slot]] if columns[slot] >= 0 else slot > 4
        kp, ki, kd, kd2, tf, b, c = gains
        second = tf if kd2 else 0.0  # the lag of the second derivative
        square, linear = tf * second, tf + second
        for row in range(5):
            weighted = (kp, ki, 1.0) if row == FEEDBACK else (kp * b, ki, c)
            p, i, d = (1.0, 0.0, 0.0) if row in (LOAD, DENOMINATOR) else weighted
            terms = (
                p * square + d * (kd * second + kd2),
                i * square + p * linear + d * kd,
                i * linear + p,
                i,
            )
            for power in range(3 + (ki != 0)):
                table[index, row, power + (ki == 0)] = terms[power]
        noise[index] = abs(kp + (kd + kd2 / tf) / tf) if tf else math.inf if kd or kd2 else abs(kp)


def _fractional_table(gains: Mapping[str, Any], centre: float) -> Array:
    derivative, lags = _oustaloup(gains["mu"], centre)
    integral, others = _oustaloup(1 - gains["lambda"], centre)
    common, integral = _times(lags, others), np.pad(gains["ki"] * _times(integral, lags), ((0, 0), (1, 0)))
    denominator, derivative = (
        np.pad(each, ((0, 0), (0, 1))) for each in (common, _times(derivative, others))
    )
    feedback, weighted = (
        gains["kp"] * b * denominator + integral + gains["kd"] * c * derivative
        for b, c in ((1, 1), (gains["b"], gains["c"]))
    )
    table = np.stack([feedback, weighted, denominator, weighted, denominator], axis=1)
    return np.where(np.array(gains["ki"])[..., None] == 0, np.roll(table, 1, axis=-1), table)


def _cells(power: Value, centre: Value) -> list[tuple[Value, Value]]:
    """The zeros and poles of Oustaloup's filter for ``s^power``, in rad/s."""
    places = [2 * cell + 1 - _CELLS for cell in range(_CELLS)]
    return [
        (
            centre * FRACTIONAL_SPAN ** ((place - power) / _CELLS),
            centre * FRACTIONAL_SPAN ** ((place + power) / _CELLS),
        )
        for place in places
    ]


def _oustaloup(powers: Any, centre: float) -> tuple[Array, Array]:
    """Numerators and denominators for a column of powers."""
    fraction = np.zeros((2, len(powers), _CELLS + 1))
    fraction[..., 0] = 1
    for corners in np.array(_cells(powers, centre)):
        fraction[..., 1:] += corners * fraction[..., :-1]
    return (centre * FRACTIONAL_SPAN) ** powers * fraction[0], fraction[1]


def _times(left: Array, right: Array) -> Array:
    """The product of the polynomials in each row."""
    return np.array([np.convolve(*pair) for pair in zip(left, right, strict=True)])


def draw_controller(
    step: Value, measured: Value, bias: Value, settings: Mapping[str, Value], windup: Limits
) -> Value:
    """Its output. It acts on changes from rest, and its integrator stops past the `windup` limits.

    A derivative needs its filter here, and the fractional controller the setting ``centre``.
    """
    gains = {**NEUTRAL, **settings}
    error, sharp = step - measured, gains["c"] * step - measured
    if "mu" in settings:
        error = _draw_power(error, 1 - gains["lambda"], gains["centre"])
        derivatives = gains["kd"] * _draw_power(sharp, gains["mu"], gains["centre"])
    else:
        slope = rate(sharp, 1.0, gains["tf"])
        derivatives = gains["kd"] * slope + rate(slope, gains["kd2"], gains["tf"])
    direct = bias + gains["kp"] * (gains["b"] * step - measured) + derivatives
    if gains["ki"] == 0:
        return direct
    integral = integrator(gains["ki"] * error, direct, windup)
    integral.at_rest = integral
    return direct + integral


def _draw_power(signal: Value, power: Value, centre: Value) -> Value:
    for zero, pole in _cells(power, centre):
        signal = signal + (zero / pole - 1) * lag(signal, 1 / pole)
    return (centre * FRACTIONAL_SPAN) ** power * signal
