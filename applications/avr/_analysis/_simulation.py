"""The step response of a diagram through its limits and saturation, with its delay as a delay.

Each step keeps every limit on its branch. One that ends with a limit switched is halved, until the switch
lies within the very short time in which a limit grips a state. Algebraic variables follow in that time too.
"""

import math

import numpy as np

from wildtune._support import Array, compiled

from .._model import GRIP_INPUT, PAST_INPUT, STEP_INPUT, Tape, evaluate, new_slopes, settle
from . import _curves
from ._measures import Request, measure_step
from ._rosenbrock import STAGES, Motion, invert, past, try_step

# The columns of a trace. The first two signals are changes from rest, and each has its slope next to it.
TIME_COLUMN, VOLTAGE_COLUMN, EFFORT_COLUMN, REGULATOR_COLUMN = 0, 1, 3, 5

_TOLERANCE = 1.5e-4  # of a step, relative to the distance that is still to go
_NEAR, _ARRIVED = 1e-3, 2e-6  # distances: the least that the tolerance follows, and the one that ends the run
_GRIP_OF_RISE, _GRIP_OF_FASTEST = 3e-4, 0.01


@compiled(allocates=False)
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(target)):
        target[index] = source[index]


@compiled(allocates=False)
def _note(tape: Tape, motion: Motion, rest: Array, rows: int, time: float) -> None:
    """Write the present values into the trace, after its `rows`."""
    row, values, slopes = motion.trace[rows], motion.values, motion.slopes
    late, late_slope = len(tape.rests) + PAST_INPUT, past(motion, rows, time)[1]
    row[TIME_COLUMN], row[REGULATOR_COLUMN] = time, values[tape.outputs[2]]
    for index in range(2):
        output = tape.outputs[index]
        slope = slopes[output, late] * late_slope
        for state in range(len(tape.rates)):
            slope += slopes[output, state] * values[tape.rates[state]] / motion.inertia[state]
        row[1 + 2 * index], row[2 + 2 * index] = values[output] - rest[output], slope


@compiled()
def _start(tape: Tape, motion: Motion, rest: Array, final: Array, rise: float) -> Array:
    """Take the step, and return how far each state is likely to move."""
    size, values, slopes = len(tape.rates), motion.values, motion.slopes
    evaluate(tape.moving, values, motion.branches, False, slopes, slopes.shape[1])
    grip = 1 / (_GRIP_OF_RISE * rise)
    for state in range(tape.states):
        grip = max(grip, abs(slopes[tape.rates[state], state]) / _GRIP_OF_FASTEST)
    values[len(tape.rests) + GRIP_INPUT] = grip
    scales = np.zeros(size)
    for state in range(size):
        motion.inertia[state] = 1.0 if state < tape.states else 1 / grip
        scales[state] = abs(final[state] - rest[state]) + 1e-9 * abs(values[len(tape.rests) + STEP_INPUT])
    for length in (0.03 * rise, 0.5 * rise):
        invert(tape, motion, length)
        for state in range(size):
            move = 0.0
            for column in range(size):
                move += motion.matrix[state, size + column] * values[tape.rates[column]]
            scales[state] = max(scales[state], abs(move))
    evaluate(tape.moving, values, motion.branches, True, slopes, slopes.shape[1])
    _copy(values, motion.trial)
    _note(tape, motion, rest, 0, 0.0)
    return scales


@compiled(allocates=False)
def _error(motion: Motion, final: Array, scales: Array) -> tuple[float, float]:
    """Of the step that was tried, and the distance that is left after it, both in `scales`."""
    error = distance = 0.0
    for state in range(len(scales)):
        error += (motion.stages[STAGES - 1, state] / scales[state]) ** 2
        distance = max(distance, abs(motion.trial[state] - final[state]) / scales[state])
    return math.sqrt(error), distance


@compiled()
def simulate(
    tape: Tape, rest: Array, step: float, delay: float, rise: float, end: float, trace: Array
) -> int:
    """Fill in the trace of a loop that is stable for small steps, and return the number of its rows.

    `rise` is about the time that the loop takes to answer. The trace stops short of `end` if it runs out of
    rows, as that of a loop that hunts between its limits does.
    """
    size, late = len(tape.rates), len(tape.rests) + PAST_INPUT
    values, slopes, branches = rest.copy(), new_slopes(tape), np.zeros(len(rest), np.int64)
    values[len(tape.rests) + STEP_INPUT], values[late] = step, rest[tape.outputs[0]]
    final, decided = values.copy(), branches.copy()
    settle(tape, final, tape.rates, slopes)
    motion = Motion(
        values, slopes, branches, np.zeros(size), values.copy(), np.zeros((STAGES, size)),
        np.zeros((size, 2 * size)), trace, delay, values[late],
    )  # fmt: skip
    scales, trial = _start(tape, motion, rest, final, rise), motion.trial
    shortest = 0.5 / values[len(tape.rests) + GRIP_INPUT]
    time, rows, length, switch = 0.0, 1, 16 * shortest, math.inf
    for _ in range(len(trace) - 2):
        length = min(length, max((switch - time) / 2, shortest), delay - time if time < delay else math.inf)
        try_step(tape, motion, rows, length)
        error, distance = _error(motion, final, scales)
        if length > delay > 0:
            error = max(error, _overreach(tape, motion, rest, rows, length) / abs(step))
        error /= _TOLERANCE * (min(distance, 1.0) + _NEAR)
        growth = min(6.0, max(0.2, 0.9 / math.sqrt(math.sqrt(error)))) if error >= 0 else 0.2
        if not error <= 1:
            length *= growth
            continue
        _copy(branches, decided)
        switched = evaluate(tape.moving, trial, decided, True, slopes, 0)
        if switched and length > shortest:
            switch = time + length
            continue
        time, length = time + length, length * growth
        switch = math.inf if switched or time >= switch else switch
        _copy(decided, branches)
        _copy(trial, values)
        evaluate(tape.moving, values, branches, False, slopes, slopes.shape[1])
        _note(tape, motion, rest, rows, time)
        rows += 1
        if distance < _ARRIVED or time >= end:
            _copy(trace[rows - 1], trace[rows])
            trace[rows, TIME_COLUMN] = max(end, time)
            for row in (rows - 1, rows):
                trace[row, VOLTAGE_COLUMN + 1] *= time >= end
                trace[row, EFFORT_COLUMN + 1] *= time >= end
            return rows + 1
    return rows


@compiled(allocates=False)
def _overreach(tape: Tape, motion: Motion, rest: Array, rows: int, length: float) -> float:
    """A step that is longer than the delay guesses the voltage beyond the trace. This is about its error."""
    output = tape.outputs[0]
    evaluate(tape.moving, motion.trial, motion.branches, False, motion.slopes, 0)
    guess = _curves.value_and_slope(motion.trace, rows, motion.trace[rows - 1, TIME_COLUMN] + length)[0]
    return 0.3 * abs(motion.trial[output] - rest[output] - guess) * (1 - motion.delay / length) ** 2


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
def steady_state(tape: Tape, rest: Array, step: float) -> tuple[Array, bool]:
    """The values long after a step if there were no limits, and whether they are within the limits."""
    values, slopes = rest.copy(), new_slopes(tape)
    values[len(tape.rests) + STEP_INPUT], values[len(tape.rests) + GRIP_INPUT] = step, 1.0
    settled = settle(tape, values, tape.rates, slopes)
    values[len(tape.rests) + PAST_INPUT] = values[tape.outputs[0]]
    bound = evaluate(tape.moving, values.copy(), np.zeros(len(values), np.int64), True, slopes, 0)
    return values, settled and not bound


@compiled()
def measure_steps(
    tape: Tape, rests: Array, step: float, delay: float, request: Request, trace: Array, figures: np.ndarray
) -> None:
    """Replace the linear model's step figures in `figures`, which has an entry for each row of `rests`."""
    for row in range(len(rests)):
        entry, rest = figures[row], rests[row]
        if not entry.growth < 0:
            continue
        rows = simulate(tape, rest, step, delay, time_scale(entry, request), duration(entry, request), trace)
        arrived = trace[rows - 1, TIME_COLUMN] >= request.horizon
        if entry.steady_state_error:  # so that saturation moves the final value
            entry.final = (steady_state(tape, rest, step)[0][tape.outputs[0]] - rest[tape.outputs[0]]) / step
            entry.steady_state_error = abs(1 - entry.final)
        measure_step(as_curve(trace[:rows], VOLTAGE_COLUMN, step, delay), entry.final, request, entry)
        if request.effort:
            entry.peak_effort = _curves.largest_size(as_curve(trace[:rows], EFFORT_COLUMN, step, 0.0))
        if not arrived:
            entry.cost = entry.settling_time = math.inf


@compiled()
def time_scale(linear: np.record, request: Request) -> float:
    return linear.risen if 0 < linear.risen < request.horizon else request.horizon


@compiled()
def duration(linear: np.record, request: Request) -> float:
    """Long enough to see whether a step through the limits settles."""
    return max(request.end, 3 * linear.settling_time if linear.settling_time < math.inf else 0.0)
