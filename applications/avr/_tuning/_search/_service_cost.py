"""What counts against a design for service beside its criterion: a slow recovery from load, and ringing.

Judged by the set point alone, a controller cancels the plant's slowest pole, which then rules the recovery.
"""

import math

import numpy as np

from wildtune._support import Array

from .._task import Task

_RADIANS = 10.0  # at the crossover frequency: the time that a recovery may take
# Where a limit slows one step, that step rules the cost and the others would ring as far as they may. So the
# cost rises by this share for each percent by which a step comes near to leaving the settling band.
_PAST_THE_BAND = 0.8


def slowness(figures: np.ndarray, allowance: float) -> tuple[Array, Array]:
    """The load error beside what the loop's own speed allows, and beside the `allowance`. 1 is the limit.

    Without integral action nothing recovers, and both are zero.
    """
    error = figures["load_error"]
    with np.errstate(all="ignore"):
        own = error * (2 * math.pi / _RADIANS) * figures["bandwidth"] / figures["disturbance_peak"]
    return np.where(own < math.inf, own, 0), np.where(error < math.inf, error, 0) / allowance


def service_cost(task: Task, figures: np.ndarray, allowance: float) -> Array:
    """The criterion, times factors that stay near 1 up to their limits and then rise."""
    own, allowed = (np.minimum(each, 1e12) for each in slowness(figures, allowance))
    costs = figures["cost"] * (1 + own**8) ** (1 / 8) * (1 + allowed**12) ** (1 / 4)
    if len(task.steps) > 1:
        costs *= 1 + _PAST_THE_BAND * np.maximum(figures["overshoot"] - 0.9 * task.settling_band, 0)
    return costs
