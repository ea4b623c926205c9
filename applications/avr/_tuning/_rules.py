"""The tuning rules that a design is compared with, and that a search starts from."""

import math

import numpy as np

from .._analysis import FrequencyResponse
from .._model import Gains, Loop, static_gain


def ziegler_nichols(sweep: FrequencyResponse, derivative: bool) -> Gains | None:
    """From the ultimate gain and period. None if proportional control never makes the loop oscillate."""
    if (frequency := sweep.crossing(180)) is None:
        return None
    gain, period = sweep.sign / sweep.gain_at(frequency), 2 * math.pi / frequency
    if not derivative:
        return {"kp": 0.45 * gain, "ki": 0.54 * gain / period}
    return {"kp": 0.6 * gain, "ki": 1.2 * gain / period, "kd": 0.075 * gain * period}


def pole_cancellation(loop: Loop, rise_time: float, derivative: bool) -> Gains | None:
    """Zeros on the slowest poles, leaving an integrator with this rise time. None unless they are stable."""
    poles = np.array(sorted(np.roots(loop.forward[1]), key=abs))
    gain = static_gain(loop.open)
    if not len(poles) or poles.real.max() >= 0 or not 0 < abs(gain) < math.inf:
        return None
    cancelled = poles[: 1 + derivative]
    if cancelled.imag.sum():  # one of a complex pair cannot be cancelled alone
        cancelled = cancelled[:-1]
    ki = math.log(9) / (gain * rise_time)
    gains = {"kp": ki * float((-1 / cancelled).sum().real), "ki": ki}
    if derivative:
        gains["kd"] = ki * float((1 / cancelled).prod().real) if len(cancelled) == 2 else 0.0
    return gains
