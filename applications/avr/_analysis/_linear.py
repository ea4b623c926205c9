"""The exact step response of a stable transfer function, on a grid chosen from its poles.

The state is stepped with the matrix exponential, so repeated poles need no special case. The step
starts short and doubles as the fast modes die, so a stiff loop costs little more than a mild one.
"""

import math

import numpy as np

from wildtune._support import Array, compiled

from .._model import Roots

_RADIANS_PER_STEP = 0.15  # a cubic through two such samples of a mode is right to about one part in 1e6
# A mode that rings on is followed for three doublings of this many steps each, some 700 cycles.
# From then on it is only sampled, which still traces its envelope.
_MOST_STEPS, _RINGING_DOUBLINGS, _SAMPLES = 4000, 3, 300


@compiled(allocates=False)
def realise(numerator: Array, denominator: Array, matrix: Array, output: Array) -> float:
    """Write the companion form into the zeroed `matrix` and `output`, and return the direct term."""
    order = len(denominator) - 1
    direct = numerator[0] / denominator[0] if len(numerator) > order else 0.0
    for power in range(order):
        coefficient = denominator[order - power] / denominator[0]
        matrix[order - 1, power] = -coefficient
        output[power] = -direct * coefficient
        if power < len(numerator):
            output[power] += numerator[len(numerator) - 1 - power] / denominator[0]
        if power > 0:
            matrix[power - 1, power] = 1.0
    return direct


@compiled()
def increment(matrix: Array, step: float) -> Array:
    """``exp(matrix step) - I`` for a step that is short beside every mode.

    Leaving out the identity keeps the slow modes' digits while the step is doubled.
    """
    size = len(matrix)
    result, scratch = np.zeros((size, size)), np.zeros((size, size))
    for term in range(size + 7, 0, -1):
        _multiply_add(matrix, result, 1.0, scratch)
        for row in range(size):
            for column in range(size):
                result[row, column] = scratch[row, column] * (step / term)
    return result


@compiled()
def doubled(change: Array) -> Array:
    """The `increment` over a step twice as long."""
    result = np.zeros(change.shape)
    _multiply_add(change, change, 2.0, result)
    return result


@compiled(fastmath=True, allocates=False)
def _multiply_add(left: Array, right: Array, weight: float, result: Array) -> None:
    """``left @ right + weight left``, skipping the zeros that fill a companion matrix."""
    size = len(left)
    for row in range(size):
        for column in range(size):
            result[row, column] = weight * left[row, column]
        for inner in range(size):
            factor = left[row, inner]
            if factor != 0:
                for column in range(size):
                    result[row, column] += factor * right[inner, column]


@compiled(allocates=False)
def fastest(poles: Roots) -> float:
    speed = 0.0
    for pole in poles:
        speed = max(speed, abs(pole))
    return speed


@compiled()
def _schedule(poles: Roots, horizon: float) -> tuple[float, list[tuple[int, bool]]]:
    """The first step's length, then for each doubling: how many steps, and whether they follow every mode."""
    end = horizon
    for pole in poles:
        end = max(end, (14 + len(poles)) / -pole.real)
    first = step = _RADIANS_PER_STEP / max(fastest(poles), 1 / end)
    time, ringing, stages = 0.0, 0, []
    while time < end:
        allowed = 0.0  # the time from which each mode has decayed enough for a step twice as long
        for pole in poles:
            excess = 2 * step * abs(pole) / _RADIANS_PER_STEP
            allowed = max(allowed, min(5 * math.log(excess), 20.0 + len(poles)) / -pole.real)
        needed = max((allowed - time) / step, 0.0) + 1
        most = _MOST_STEPS if ringing < _RINGING_DOUBLINGS else _SAMPLES
        count, ringing = int(min(needed, most)), ringing + (needed > most)
        stages.append((count, most == _MOST_STEPS or allowed <= time))
        time += count * step
        step *= 2
    stages.append((1, stages[-1][1]))
    return first, stages


@compiled(fastmath=True)
def step_response(numerator: Array, denominator: Array, poles: Roots, delay: float, horizon: float) -> Array:
    """Rows of time, value and slope, from rest to past `horizon` and until the response has settled."""
    order = len(poles)
    matrix, output, slope = np.zeros((order, order)), np.zeros(order), np.zeros(order)
    realise(numerator, denominator, matrix, output)
    for row in range(order):
        for column in range(order):
            slope[column] += output[row] * matrix[row, column]
    final = numerator[-1] / denominator[-1]
    state, following = np.zeros(order), np.zeros(order)  # measured from the final state, so it decays
    if order:
        state[0] = -denominator[0] / denominator[-1]

    step, stages = _schedule(poles, horizon)
    curve = np.zeros((2 + sum([count for count, _ in stages]), 3))
    curve[1, 0] = time = delay
    change, sample = increment(matrix, step), 2
    for count, followed in stages:
        for _ in range(count):
            value, rate = final, 0.0
            for row in range(order):
                value += output[row] * state[row]
                rate += slope[row] * state[row]
                moved = 0.0
                for column in range(order):
                    moved += change[row, column] * state[column]
                following[row] = moved
            for row in range(order):
                state[row] += following[row]
            curve[sample, 0], curve[sample, 1], curve[sample, 2] = time, value, rate * followed
            time += step
            sample += 1
        change, step = doubled(change), 2 * step
    return curve
