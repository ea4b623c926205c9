"""How much a slow recovery from a load step counts against a design for service.

Judged by the set point alone, a controller cancels the plant's slowest pole, which then rules the recovery.
"""

import math

import numpy as np

from wildtune._support import Array

_RADIANS = 10.0  # at the crossover frequency: the time that a recovery may take


def slowness(figures: np.ndarray, allowance: float) -> tuple[Array, Array]:
    """The load error beside what the loop's own speed allows, and beside the `allowance`. 1 is the limit.

    Without integral action nothing recovers, and both are zero.
    """
    error = figures["load_error"]
    with np.errstate(all="ignore"):
        own = error * (2 * math.pi / _RADIANS) * figures["bandwidth"] / figures["disturbance_peak"]
    return np.where(own < math.inf, own, 0), np.where(error < math.inf, error, 0) / allowance


def recovery_factor(figures: np.ndarray, allowance: float) -> Array:
    """What the cost is multiplied by. It stays near 1 up to the limits, and then rises smoothly."""
    own, allowed = (np.minimum(each, 1e12) for each in slowness(figures, allowance))
    return (1 + own**8) ** (1 / 8) * (1 + allowed**12) ** (1 / 4)
