"""A loop with its limits and saturation, in the state-space form that the simulation takes.

Every signal is a change from the steady state before the step. A delay commutes with the whole
forward path, limits included, so it sits with the sensor and the voltage is shifted afterwards.
"""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, InputError

from .._model import (
    Exciter,
    Fraction,
    Loop,
    relative_degree,
    saturation,
    series,
    settle,
    static_gain,
    tangents,
)
from ._linear import realise

# The first states: the step, which stays constant. A rotating exciter adds VE, what its saturation and
# its rectifier differ by from their tangents, and the rates of those two.
STEP, VE, SATURATION, RECTIFIER, SATURATION_RATE, RECTIFIER_RATE = range(6)


class StateSpaceLoop(NamedTuple):
    """All but the controller. Rows and columns run over the states."""

    matrix: Array  # the rates, leaving out what the next two columns bring
    from_controller: Array
    from_regulator: Array
    regulator: Array  # the row of the amplifier's output before the limits ...
    passed: float  # ... to which it adds this multiple of the controller's output
    voltage: Array
    error: Array
    lag: int  # the state that is the amplifier's output, or -1 if it is no first-order lag
    limits: tuple[float, float]
    windup: tuple[float, float]  # the controller's outputs past which its integrator stops
    rest: float  # the regulator's output before the step
    exciter: Exciter
    rotating: bool
    step: float
    delay: float
    fastest: float  # the speed of the fastest mode while the loop is open


def in_state_space(loop: Loop, step: float) -> StateSpaceLoop:
    amplifier = loop.block("amplifier")
    machine = loop.machine if loop.rotating else series(loop.block("exciter"), loop.machine)
    _check_lags(loop, machine)
    exciter = settle(loop.parameters, machine, loop.voltage) if loop.rotating else Exciter()
    low, high = _room(loop, machine, step)

    blocks = (amplifier, machine, loop.feedback)
    edges = np.cumsum([RECTIFIER_RATE + 1 if loop.rotating else 1, *(len(block[1]) - 1 for block in blocks)])
    matrix, unit = np.zeros((edges[-1], edges[-1])), np.eye(edges[-1])
    (from_controller, regulator, passed), (to_machine, voltage, _), (to_sensor, sensed, through) = (
        _place(block, matrix, start) for block, start in zip(blocks, edges, strict=False)
    )
    matrix += np.outer(to_sensor, voltage)
    from_regulator = to_machine
    if loop.rotating:
        (gain,), (time_constant, ke) = loop.block("exciter")
        slope, by_ve, by_voltage = tangents(exciter)
        matrix[VE] = -((ke + slope) * unit[VE] + exciter.kd * voltage + unit[SATURATION]) / time_constant
        matrix += np.outer(to_machine, by_ve * unit[VE] + by_voltage * voltage + unit[RECTIFIER])
        matrix[SATURATION, SATURATION_RATE] = matrix[RECTIFIER, RECTIFIER_RATE] = 1
        from_regulator = gain / time_constant * unit[VE]

    lag = int(edges[0]) if len(amplifier[1]) == 2 and not passed else -1
    gain = static_gain(amplifier)
    holds = loop.parameters.get("limits.anti_windup", True) and 0 < abs(gain) < math.inf
    first, second = (low / gain, high / gain) if holds else (-math.inf, math.inf)
    return StateSpaceLoop(
        matrix, from_controller, from_regulator, regulator, passed, voltage,
        error=unit[STEP] - sensed - through * voltage, lag=lag,
        limits=(low, high), windup=(min(first, second), max(first, second)),
        rest=_holding(loop, machine, loop.voltage), exciter=exciter, rotating=loop.rotating,
        step=step, delay=loop.delay, fastest=float(abs(np.linalg.eigvals(matrix)).max()),
    )  # fmt: skip


def _place(block: Fraction, matrix: Array, start: int) -> tuple[Array, Array, float]:
    """Write a block's states into `matrix`, and return its input column, output row and direct term."""
    order = len(block[1]) - 1
    states = slice(start, start + order)
    own, output, column, row = np.zeros((order, order)), np.zeros(order), *np.zeros((2, len(matrix)))
    direct = realise(*block, own, output)
    matrix[states, states], row[states] = own, output
    if order == 1 and output[0]:  # so that the state is the output
        column[start], row[start] = output[0], 1.0
    elif order:
        column[states.stop - 1] = 1.0
    return column, row, direct


def _check_lags(loop: Loop, machine: Fraction) -> None:
    if relative_degree(machine) < 1:
        raise InputError("a step through the limits needs a lag after the amplifier, such as the generator's")
    if loop.rotating and len(loop.block("exciter")[1]) < 2:
        raise InputError("a step through a rotating exciter needs exciter.time_constant above zero")


def _room(loop: Loop, machine: Fraction, step: float) -> tuple[float, float]:
    """How far the regulator's output can fall and rise. Both ends of the step must be within its reach."""
    low, high = loop.parameters.get("limits.regulator", (-math.inf, math.inf))
    target = loop.voltage + step / (static_gain(loop.block("sensor")) or 1.0)
    if loop.rotating and target <= 0:
        raise InputError(f"a step of {step:g} from {loop.voltage:g} leaves no voltage; steps are in per unit")
    for when, voltage in (("before", loop.voltage), ("after", target)):
        if not low <= (needed := _holding(loop, machine, voltage)) <= high:
            raise InputError(
                f"holding the voltage at {voltage:g} {when} the step takes a regulator output of "
                f"{needed:.4g}, outside the limits, {low:g} to {high:g}; steps are in per unit, so 5% is 0.05"
            )
    rest = _holding(loop, machine, loop.voltage)
    return low - rest, high - rest


def _holding(loop: Loop, machine: Fraction, voltage: float) -> float:
    """The regulator's output that holds a steady terminal voltage."""
    if not loop.rotating:
        return voltage / (static_gain(machine) or math.inf)
    exciter = settle(loop.parameters, machine, voltage)
    (gain,), (*_, ke) = loop.block("exciter")
    return float((ke * exciter.ve + saturation(exciter, exciter.ve) + exciter.kd * voltage) / gain)
