"""What is computed from a tape: its values, their slopes, its state of rest and its linear model.

Each limit is on one of four branches. They are kept in an array beside the values, and change only when
`evaluate` is told to decide them, so an array of zeros gives the model without its limits.
"""

import math

import numpy as np

from wildtune._support import Array, compiled

from ._signals import DELAY, HOLD, INVERT, LIMIT, LINEAR, MINIMUM, POWER, ROOT, SINE
from ._tape import FIRST_SETTING, PAST_INPUT, Places, Tape

_NEWTON_STEPS, _SETTLED = 60, 1e-9
_FREE, _LOW, _HIGH, _STOPPED = range(4)

Outcome = tuple[float, float, float, float]  # a value, and its slope by each operand


@compiled()
def _rectify(source: float, loading: float) -> Outcome:
    """IEEE 421.5's three modes of a rectifier."""
    if loading <= 0:
        return source, 1.0, 0.0, 0.0
    if loading <= 0.433 * source:
        return source - 0.577 * loading, 1.0, -0.577, 0.0
    if loading <= 0.75 * source:
        output = math.sqrt(0.75 * source * source - loading * loading)
        return output, 0.75 * source / output, -loading / output, 0.0
    return 1.732 * (source - loading), 1.732, -1.732, 0.0


@compiled()
def _branch(kind: int, value: float, low: float, high: float) -> int:
    """A limit that holds an integrator can stop it, but never turns it round."""
    if kind == DELAY:
        return _LOW
    if kind == HOLD and (value > 0 >= high or value < 0 <= low):
        return _STOPPED
    if value > high and (kind == LIMIT or value > 0):
        return _HIGH
    return _LOW if value < low and (kind == LIMIT or value < 0) else _FREE


@compiled()
def _selected(branch: int, a: float, b: float, c: float) -> Outcome:
    if branch == _FREE:
        return a, 1.0, 0.0, 0.0
    if branch == _LOW:
        return b, 0.0, 1.0, 0.0
    return (c, 0.0, 0.0, 1.0) if branch == _HIGH else (0.0, 0.0, 0.0, 0.0)


@compiled()
def _operate(kind: int, a: float, b: float) -> Outcome:
    if kind == MINIMUM:
        return (a, 1.0, 0.0, 0.0) if a < b else (b, 0.0, 1.0, 0.0)
    if kind == INVERT:
        return 1 / a, -1 / (a * a), 0.0, 0.0
    if kind == ROOT:
        return math.sqrt(a), 0.5 / math.sqrt(a), 0.0, 0.0
    if kind == SINE:
        return math.sin(a), math.cos(a), 0.0, 0.0
    if kind == POWER:  # the exponent never moves
        return a**b, b * a ** (b - 1), 0.0, 0.0
    return _rectify(a, b)


@compiled(allocates=False)
def evaluate(
    code: Places, values: Array, branches: np.ndarray, deciding: bool, slopes: Array, width: int
) -> int:
    """Do the operations, carry `width` columns of `slopes` along, and count the limits that switched."""
    switched = 0
    for row in range(len(code)):
        kind, a, b, c, result = code[row, 0], code[row, 1], code[row, 2], code[row, 3], code[row, 4]
        if kind == LINEAR:
            by_a, by_b, by_c = values[b], values[a], 1.0
            values[result] = by_a * by_b + values[c]
        elif kind < LIMIT:
            values[result], by_a, by_b, by_c = _operate(kind, values[a], values[b])
        else:
            if deciding:
                branch = _branch(kind, values[a], values[b], values[c])
                switched += branch != branches[result] and kind != DELAY
                branches[result] = branch
            values[result], by_a, by_b, by_c = _selected(branches[result], values[a], values[b], values[c])
        for column in range(width):
            slopes[result, column] = (
                by_a * slopes[a, column] + by_b * slopes[b, column] + by_c * slopes[c, column]
            )
    return switched


@compiled()
def new_slopes(tape: Tape) -> Array:
    """Room for the slope of every value by each unknown, the step, the load and the past voltage."""
    slopes = np.zeros((len(tape.values), len(tape.rests) + PAST_INPUT + 1))
    for index in range(slopes.shape[1]):
        slopes[index, index] = 1.0
    return slopes


@compiled(allocates=False)
def eliminate(matrix: Array, first: int, last: int) -> None:
    """Gauss-Jordan elimination of these columns, by the rows of the same numbers."""
    for pivot in range(first, last):
        best = pivot
        for row in range(pivot, last):
            best = row if abs(matrix[row, pivot]) > abs(matrix[best, pivot]) else best
        scale = 1 / matrix[best, pivot]
        for column in range(matrix.shape[1]):
            entry = matrix[best, column]
            matrix[best, column] = matrix[pivot, column]
            matrix[pivot, column] = entry * scale
        for row in range(len(matrix)):
            factor = matrix[row, pivot]
            if row != pivot and factor != 0:
                for column in range(matrix.shape[1]):
                    matrix[row, column] -= factor * matrix[pivot, column]


@compiled()
def settle(tape: Tape, values: Array, equations: Places, slopes: Array) -> bool:
    """Move the first unknowns until the `equations` are zero, without limits, by Newton's method."""
    size = len(equations)
    matrix, branches = np.zeros((size, size + 1)), np.zeros(len(values), np.int64)
    evaluate(tape.code, values, branches, False, slopes, 0)
    moved = math.inf
    for _ in range(_NEWTON_STEPS):
        evaluate(tape.moving, values, branches, False, slopes, slopes.shape[1])
        residual = 0.0
        for row in range(size):
            for column in range(size):
                matrix[row, column] = slopes[equations[row], column]
            matrix[row, size] = values[equations[row]]
            residual += abs(matrix[row, size])
        if moved < _SETTLED or residual == 0:
            return True
        eliminate(matrix, 0, size)
        moved = 0.0
        for row in range(size):
            values[row] -= matrix[row, size]
            moved += abs(matrix[row, size]) / (1 + abs(values[row]))
        if not moved < math.inf:
            break
    return False


@compiled()
def linearise(tape: Tape, settings: Array, rests: Array, models: Array) -> None:
    """For each row of settings, bring a row of `rests` to rest and fill in the slopes there.

    A model has a row for each rate and output, and a column for each unknown, the step and the load. The
    algebraic variables are eliminated. It stays NaN if there is no rest.
    """
    moving, slopes = len(tape.rates), new_slopes(tape)
    for index in range(len(settings)):
        values, model = rests[index], models[index]
        for column in range(settings.shape[1]):
            values[len(tape.rests) + FIRST_SETTING + column] = settings[index, column]
        if not settle(tape, values, tape.rests, slopes):
            continue
        for row in range(len(model)):
            source = tape.rates[row] if row < moving else tape.outputs[row - moving]
            for column in range(model.shape[1]):
                model[row, column] = slopes[source, column]
        eliminate(model, tape.states, moving)
