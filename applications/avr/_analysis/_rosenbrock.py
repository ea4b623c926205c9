"""One step of Hairer and Wanner's Rosenbrock method of order 4, with every limit kept on its branch.

The method is implicit, so neither a fast filter nor a limit that grips a state shortens its steps.
"""

from typing import NamedTuple

import numpy as np

from wildtune._support import Array, compiled

from .._model import PAST_INPUT, Tape, eliminate, evaluate
from ._curves import value_and_slope

STAGES = 6
_GAMMA = 0.25
_TIMES = np.array([0, 0.386, 0.21, 0.63, 1, 1])
_DRIFTS = np.array([0.25, -0.1043, 0.1035, -0.0362, 0, 0])
_LAST = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895]
# Where each stage is taken, and last the step's result, as sums of the stages before.
_PLACES = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0, 0],
        [*_LAST, 0, 0],
        [*_LAST, 1, 0],
        [*_LAST, 1, 1],
    ]
)
_COUPLINGS = np.array(
    [
        [0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616, 0],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ]
)


class Motion(NamedTuple):
    """A simulation under way. States and algebraic variables alike follow ``inertia dx/dt = rate``."""

    values: Array  # the tape's, at the last row of the trace
    slopes: Array  # of those values
    branches: np.ndarray
    inertia: Array
    trial: Array  # the values at the end of the step that was last tried
    stages: Array  # of that step; the last estimates its error
    matrix: Array
    trace: Array
    delay: float
    voltage: float  # before the step


@compiled(allocates=False)
def invert(tape: Tape, motion: Motion, length: float) -> None:
    """Leave the inverse of ``inertia / length - slopes`` in the right half of the matrix."""
    size, matrix, slopes, rates = len(tape.rates), motion.matrix, motion.slopes, tape.rates
    for row in range(size):
        for column in range(size):
            matrix[row, column], matrix[row, size + column] = -slopes[rates[row], column], row == column
        matrix[row, row] += motion.inertia[row] / length
    eliminate(matrix, 0, size)


@compiled(allocates=False)
def past(motion: Motion, rows: int, time: float) -> tuple[float, float]:
    """The voltage one delay before `time`, and its slope."""
    if motion.delay == 0 or time <= motion.delay:
        return motion.voltage, 0.0
    change, slope = value_and_slope(motion.trace, rows, time - motion.delay)
    return motion.voltage + change, slope


@compiled(allocates=False)
def try_step(tape: Tape, motion: Motion, rows: int, length: float) -> None:
    """From the last of the trace's `rows`. The result is in the first values of `motion.trial`."""
    size, late, time = len(tape.rates), len(tape.rests) + PAST_INPUT, motion.trace[rows - 1, 0]
    values, trial, stages, matrix, rates = (
        motion.values,
        motion.trial,
        motion.stages,
        motion.matrix,
        tape.rates,
    )
    slopes, inertia, drift = (
        motion.slopes,
        motion.inertia,
        length * past(motion, rows, time + 1e-9 * length)[1],
    )
    invert(tape, motion, _GAMMA * length)
    for stage in range(STAGES + 1):
        for row in range(size):
            place = values[row]
            for earlier in range(stage):
                place += _PLACES[stage, earlier] * stages[earlier, row]
            trial[row] = place
        if stage == STAGES:
            return
        if stage:
            trial[late] = past(motion, rows, time + _TIMES[stage] * length)[0]
            evaluate(tape.moving, trial, motion.branches, False, slopes, 0)
        for row in range(size):
            carried = 0.0
            for earlier in range(stage):
                carried += _COUPLINGS[stage, earlier] * stages[earlier, row]
            rate = trial[rates[row]] if stage else values[rates[row]]
            # The left half of the matrix is spent, so its first column holds the right-hand side.
            matrix[row, 0] = (
                rate + inertia[row] * carried / length + _DRIFTS[stage] * drift * slopes[rates[row], late]
            )
        for row in range(size):
            total = 0.0
            for column in range(size):
                total += matrix[row, size + column] * matrix[column, 0]
            stages[stage, row] = total
