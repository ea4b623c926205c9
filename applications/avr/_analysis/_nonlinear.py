"""The step response through limits, anti-windup and exciter saturation.

Between the moments at which a limit takes hold or lets go, the loop is linear but for the exciter's
curves. So it is stepped with the matrix exponential, which no stiffness troubles, and the curves
enter as ramps. Steps come from a ladder of doublings, down which each of those moments is found.
"""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, compiled

from .._model import Fraction, beyond_tangents, branches, roots, transfer_function
from . import _curves
from ._linear import doubled, fastest, increment, realise
from ._measures import Request, close_loop, measure_step
from ._state_space import RECTIFIER, RECTIFIER_RATE, SATURATION, SATURATION_RATE, STEP, VE, StateSpaceLoop

# The columns of a trace. The voltage and the controller's output each have their slope next to them.
TIME_COLUMN, VOLTAGE_COLUMN, EFFORT_COLUMN, REGULATOR_COLUMN = np.array([0, 1, 3, 5])

_SHORTEST = 0.01  # radians of the fastest mode; also the time in which a limit takes hold
_BEND, _RAMP = 2e-4, 1e-4  # relative tolerances of the voltage's cubics and of the exciter's ramps
_MOST_WORK, _WORK_OF_A_SWITCH = 20_000, 40  # in steps; a loop that takes more is hunting between its limits
_FREE, _LOW, _HIGH, _STOPPED = range(4)

Mode = tuple[int, int, int]  # of the regulator, the integrator and VE


class _Closed(NamedTuple):
    """A circuit with a controller, whose integrator is the last state."""

    matrix: Array  # the rates while no limit holds
    effort: Array
    regulator: Array
    shortest: float


@compiled()
def _dot(row: Array, state: Array) -> float:
    result = 0.0
    for index in range(len(row)):
        result += row[index] * state[index]
    return result


@compiled()
def _add(target: Array, factor: float, row: Array) -> None:
    for index in range(len(row)):
        target[index] += factor * row[index]


@compiled()
def _attach(branch: Fraction, error: Array, matrix: Array, start: int, output: Array) -> None:
    """Write a branch of the controller into `matrix` from state `start` on, and add its row to `output`."""
    order = len(branch[1]) - 1
    own = np.zeros((order, order))
    _add(output, realise(branch[0], branch[1], own, output[start : start + order]), error)
    for row in range(order):
        _add(matrix[start + row][start:], 1.0, own[row])
    if order:
        _add(matrix[start + order - 1], 1.0, error)


@compiled()
def _close(circuit: StateSpaceLoop, setting: Array, speed: float) -> _Closed:
    direct, integral = branches(setting)
    first = len(circuit.matrix)
    second = first + len(direct[1]) - 1
    size = second + len(integral[1])
    matrix, effort, regulator = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    _attach(direct, circuit.error, matrix, first, effort)
    _attach(integral, circuit.error, matrix, second, matrix[size - 1])
    effort[-1] = 1.0
    _add(regulator, 1.0, circuit.regulator)
    _add(regulator, circuit.passed, effort)
    for row in range(first):
        _add(matrix[row], 1.0, circuit.matrix[row])
        _add(matrix[row], circuit.from_controller[row], effort)
        _add(matrix[row], circuit.from_regulator[row], regulator)
    speed = max(speed, circuit.fastest, fastest(roots(direct[1])), fastest(roots(integral[1])))
    return _Closed(matrix, effort, regulator, _SHORTEST / speed)


@compiled()
def _side(value: float, limits: tuple[float, float]) -> int:
    return _LOW if value < limits[0] else _HIGH if value > limits[1] else _FREE


@compiled(inline=True)
def _mode(circuit: StateSpaceLoop, closed: _Closed, state: Array) -> Mode:
    """Which limits hold. A state is held if it would otherwise pass one within the shortest step."""
    output, effort = _dot(closed.regulator, state), _dot(closed.effort, state)
    ahead = closed.shortest * _dot(closed.matrix[circuit.lag], state) if circuit.lag >= 0 else 0.0
    regulator = _side(output + ahead, circuit.limits)

    rate = _dot(closed.matrix[-1], state)
    integrator = _side(effort + closed.shortest * rate, circuit.windup)
    if integrator != (_HIGH if rate > 0 else _LOW):
        integrator = _FREE
    elif _side(effort, circuit.windup) == integrator:
        integrator = _STOPPED

    if not circuit.rotating:
        return regulator, integrator, _FREE
    cut = min(max(output, circuit.limits[0]), circuit.limits[1]) - output
    rate = _dot(closed.matrix[VE], state) + circuit.from_regulator[VE] * cut
    return regulator, integrator, _side(state[VE] + closed.shortest * rate, (-circuit.exciter.ve, math.inf))


@compiled()
def _rates(circuit: StateSpaceLoop, closed: _Closed, mode: Mode) -> Array:
    """The matrix of the loop while these limits hold."""
    regulator, integrator, ve = mode
    matrix = closed.matrix.copy()
    if regulator != _FREE:
        limit = circuit.limits[regulator - _LOW] / circuit.step
        if circuit.lag >= 0:
            _steer(matrix[circuit.lag], closed.regulator, limit, 1 / closed.shortest)
        else:
            for row in range(len(circuit.matrix)):
                _add(matrix[row], -circuit.from_regulator[row], closed.regulator)
                matrix[row, STEP] += circuit.from_regulator[row] * limit
    if integrator == _STOPPED:
        _steer(matrix[-1], closed.effort, 0.0, 0.0)
    elif integrator != _FREE:  # it moves only as fast as keeps the controller's output on the limit
        _steer(
            matrix[-1], closed.effort, circuit.windup[integrator - _LOW] / circuit.step, 1 / closed.shortest
        )
    if ve != _FREE:
        signal = np.zeros(len(matrix))
        signal[VE] = 1.0
        _steer(matrix[VE], signal, -circuit.exciter.ve / circuit.step, 1 / closed.shortest)
    return matrix


@compiled()
def _steer(rate: Array, signal: Array, limit: float, speed: float) -> None:
    """Make a state's rate ``speed (limit - signal)``."""
    for index in range(len(rate)):
        rate[index] = -speed * signal[index]
    rate[STEP] += speed * limit


@compiled(fastmath=True)
def _multiply(matrix: Array, state: Array, keep: float, result: Array) -> None:
    for row in range(len(state)):
        total = 0.0
        for column in range(len(state)):
            total += matrix[row, column] * state[column]
        result[row] = total + keep * state[row]


@compiled(inline=True)
def _correct_ramps(circuit: StateSpaceLoop, change: Array, length: float, state: Array) -> float:
    """Tilt the last step's ramps to end on the exciter's curves, and return how far off they were."""
    saturation, rectifier = beyond_tangents(circuit.exciter, state[VE], _dot(circuit.voltage, state))
    saturation, rectifier = saturation - state[SATURATION], rectifier - state[RECTIFIER]
    for row in range(len(state)):
        state[row] += (
            change[row, SATURATION_RATE] * saturation + change[row, RECTIFIER_RATE] * rectifier
        ) / length
    state[SATURATION_RATE] += saturation / length
    state[RECTIFIER_RATE] += rectifier / length
    return abs(saturation) + abs(rectifier)


@compiled(inline=True)
def _note(
    circuit: StateSpaceLoop, closed: _Closed, time: float, state: Array, rate: Array, row: Array
) -> None:
    row[TIME_COLUMN] = time
    row[VOLTAGE_COLUMN], row[VOLTAGE_COLUMN + 1] = _dot(circuit.voltage, state), _dot(circuit.voltage, rate)
    row[EFFORT_COLUMN], row[EFFORT_COLUMN + 1] = _dot(closed.effort, state), _dot(closed.effort, rate)
    row[REGULATOR_COLUMN] = min(max(_dot(closed.regulator, state), circuit.limits[0]), circuit.limits[1])


@compiled()
def _bend(before: Array, after: Array, target: float) -> float:
    """How far the voltage is from a parabola between two rows, in tolerances."""
    length, rise = after[TIME_COLUMN] - before[TIME_COLUMN], after[VOLTAGE_COLUMN] - before[VOLTAGE_COLUMN]
    size = abs(before[VOLTAGE_COLUMN] - target) + abs(after[VOLTAGE_COLUMN] - target) + 1e-4 * abs(target)
    return abs(rise - length * (before[VOLTAGE_COLUMN + 1] + after[VOLTAGE_COLUMN + 1]) / 2) / (_BEND * size)


@compiled()
def simulate(circuit: StateSpaceLoop, setting: Array, polynomials: Array, end: float) -> Array:
    """The trace of a loop that is stable for small steps, to `end` unless it hunts or runs away."""
    closed = _close(circuit, setting, fastest(close_loop(transfer_function(setting), polynomials)[1]))
    size = len(closed.matrix)
    state, trial, rate = np.zeros(size), np.zeros(size), np.zeros(size)
    state[STEP] = circuit.step
    trace, rows = np.empty((_MOST_WORK + 1, 6)), 0
    time, work, swing = 0.0, 0, abs(circuit.step)
    while time < end and work < _MOST_WORK:
        mode = _mode(circuit, closed, state)
        matrix = _rates(circuit, closed, mode)
        ladder, rung, switch = [increment(matrix, closed.shortest)], 0, 0.0
        work += _WORK_OF_A_SWITCH
        _multiply(matrix, state, 0.0, rate)
        _note(circuit, closed, time, state, rate, trace[rows])
        while time < end and work < _MOST_WORK:
            if rung == len(ladder):
                ladder.append(doubled(ladder[-1]))
            length, work = closed.shortest * 2.0**rung, work + 1
            _multiply(ladder[rung], state, 1.0, trial)
            off = _correct_ramps(circuit, ladder[rung], length, trial) if circuit.rotating else 0.0
            _multiply(matrix, trial, 0.0, rate)
            _note(circuit, closed, time + length, trial, rate, trace[rows + 1])
            error = max(_bend(trace[rows], trace[rows + 1], circuit.step), 2 * off / (_RAMP * swing))
            switched = _mode(circuit, closed, trial) != mode
            if rung and (switched or not error < 1):
                rung, switch = rung - 1, time + length if switched else switch
                continue
            state, trial, time, rows = trial, state, time + length, rows + 1
            swing = max(swing, abs(state[VE])) if circuit.rotating else swing
            if switched:
                break
            rung += error < 0.125 and time + length / 2 > switch
    return trace[: rows + 1]


@compiled()
def as_curve(trace: Array, column: int, step: float, delay: float) -> Array:
    """One signal per unit of step, from rest, as `_curves` takes it."""
    curve = np.zeros((len(trace) + 2, 3))
    curve[1, 0] = delay
    for row in range(len(trace)):
        curve[row + 2, 0] = trace[row, TIME_COLUMN] + delay
        curve[row + 2, 1], curve[row + 2, 2] = trace[row, column] / step, trace[row, column + 1] / step
    return _curves.with_turning_points(curve)


@compiled()
def measure_steps(
    circuit: StateSpaceLoop,
    settings: Array,
    polynomials: Array,
    request: Request,
    end: float,
    figures: np.ndarray,
) -> None:
    """Replace the linear model's step metrics in `figures`, which has an entry for each setting."""
    for row in range(len(settings)):
        entry = figures[row]
        if not entry.growth < 0:
            continue
        trace = simulate(circuit, settings[row], polynomials, end)
        curve = as_curve(trace, VOLTAGE_COLUMN, circuit.step, circuit.delay)
        final = entry.final if settings[row, 1] else curve[-1, 1]
        entry.steady_state_error = entry.steady_state_error if settings[row, 1] else abs(1 - final)
        measure_step(curve, final, request, entry)
        entry.peak_effort = _curves.largest_size(as_curve(trace, EFFORT_COLUMN, circuit.step, 0.0))
        if not trace[-1, TIME_COLUMN] >= request.horizon:
            entry.cost = entry.settling_time = math.inf
