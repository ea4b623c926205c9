"""The step response of a linear loop with its delay taken exactly, by the method of steps.

Within each period of one delay, the open loop is driven by the step less its own output of the period before.
Every period has the same mesh, which starts fine, where a jump or a kink arrives, and then coarsens.
"""

import math

import numpy as np

from wildtune._support import Array, compiled

from .._model import roots
from ._curves import value_and_slope
from ._linear import doubled, fastest, increment, realise

_STEPS_PER_DOUBLING, _LEAST_STEPS = 4, 10
_MOST_ROWS, _MOST_PERIODS = 200_000, 60
_AGREED = 2e-5  # of the response's size


@compiled()
def _mesh(denominator: Array, delay: float) -> tuple[float, int, int]:
    """The shortest step, how often it is doubled, and the number of steps in a period."""
    poles, longest = roots(denominator), _LEAST_STEPS
    for pole in poles:
        if abs(pole.imag) > -pole.real:
            longest = max(longest, int(min(delay * abs(pole.imag) / 0.3, 2000.0)))
    doublings = math.ceil(math.log2(max(delay / longest * fastest(poles) / 0.2, 1.0)))
    return delay / longest / 2**doublings, doublings, _STEPS_PER_DOUBLING * doublings + longest


@compiled()
def _driven(numerator: Array, above: Array, below: Array) -> tuple[Array, Array]:
    """The open loop and its input, a cubic, as one system. Then the rows of both outputs and their slopes."""
    order = len(below) - 1
    matrix, outputs = np.zeros((order + 4, order + 4)), np.zeros((4, order + 4))
    outputs[0, order] = realise(numerator, below, matrix, outputs[0])
    outputs[2, order] = realise(above, below, matrix, outputs[2])
    for row in range(max(order - 1, 0), order + 3):
        matrix[row, row + 1] = 1.0
    for row in range(order + 4):
        for column in range(order + 4):
            outputs[1, column] += outputs[0, row] * matrix[row, column]
            outputs[3, column] += outputs[2, row] * matrix[row, column]
    return matrix, outputs


@compiled(fastmath=True, allocates=False)
def _multiply(matrix: Array, vector: Array, result: Array) -> None:
    for row in range(len(matrix)):
        total = 0.0
        for column in range(len(vector)):
            total += matrix[row, column] * vector[column]
        result[row] = total


@compiled()
def delayed_response(numerator: Array, above: Array, below: Array, delay: float, tail: Array) -> Array:
    """The curve of ``numerator / (below + above exp(-delay s))``.

    `tail` is an approximate curve, which takes over once the two have agreed for a period. If it has only
    three rows it is the final value alone, and the exact curve is followed for as long as it can be.
    """
    order, (shortest, doublings, steps) = len(below) - 1, _mesh(below, delay)
    matrix, outputs = _driven(numerator, above, below)
    changes = [increment(matrix, shortest)]
    for _ in range(doublings):
        changes.append(doubled(changes[-1]))
    periods = min(_MOST_ROWS // (steps + 1), _MOST_PERIODS if len(tail) > 3 else _MOST_ROWS)
    curve, rows = np.empty((2 + periods * (steps + 1) + len(tail), 3)), 2
    for column in range(3):
        curve[0, column], curve[1, column] = tail[0, column], tail[1, column]
    before, now = np.zeros((steps + 1, 4)), np.zeros((steps + 1, 4))
    state, moved, time, size = np.zeros(order + 4), np.zeros(order + 4), tail[1, 0], 0.0
    for _ in range(periods):
        gap = 0.0
        for node in range(steps + 1):
            state[order], state[order + 1] = 1 - before[node, 2], -before[node, 3]
            _multiply(outputs, state, now[node])
            curve[rows, 0], curve[rows, 1], curve[rows, 2] = time, now[node, 0], now[node, 1]
            gap = max(gap, abs(now[node, 0] - value_and_slope(tail, len(tail), min(time, tail[-1, 0]))[0]))
            rows, size = rows + 1, max(size, abs(now[node, 0]))
            if node == steps:
                break
            level = min(max(node // _STEPS_PER_DOUBLING - 1, 0), doublings)
            length = shortest * 2**level
            rise, start, finish = (
                (before[node, 2] - before[node + 1, 2]) / length,
                state[order + 1],
                -before[node + 1, 3],
            )
            state[order + 2] = 2 * (3 * rise - 2 * start - finish) / length
            state[order + 3] = 6 * (start + finish - 2 * rise) / length**2
            _multiply(changes[level], state, moved)
            for index in range(order):
                state[index] += moved[index]
            time += length
        before, now = now, before
        if gap <= _AGREED * size:
            break
    for row in range(2, len(tail)):
        if tail[row, 0] > time:
            for column in range(3):
                curve[rows, column] = tail[row, column]
            rows += 1
    return curve[:rows]
