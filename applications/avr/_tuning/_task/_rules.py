"""The tuning rules that a design is compared with, and that a search starts from."""

import math
from typing import NamedTuple

import numpy as np

from ..._analysis import FrequencyResponse
from ..._model import Gains, Loop, static_gain


def ziegler_nichols(response: FrequencyResponse, derivative: bool) -> Gains | None:
    """From the ultimate gain and period. None if proportional control never makes the loop oscillate."""
    if (frequency := response.crossing(180)) is None:
        return None
    gain, period = response.sign / response.gain_at(frequency), 2 * math.pi / frequency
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


class Simc(NamedTuple):
    """Skogestad's rule for a plant, and whether its lag is so long that the rule cuts the integral time."""

    gains: Gains
    delay: float
    lag_dominant: bool


def simc(loop: Loop, derivative: bool) -> Simc | None:
    """By the half rule. None unless the plant is a chain of lags that leaves it a delay."""
    numerator, denominator = loop.open
    zeros, poles = np.roots(numerator), np.roots(denominator)
    others = poles[poles != 0]
    if (
        len(poles) - len(others) > 1
        or not len(poles)
        or (others.real > -0.7 * abs(others)).any()
        or 0 in zeros
    ):
        return None
    lags = [math.inf] * (len(poles) - len(others)) + sorted(1 / abs(others), reverse=True) + [0.0] * 2
    leads, kept = -(1 / zeros).real, 1 + derivative
    delay = loop.delay + lags[kept] / 2 + sum(lags[kept + 1 :]) - leads[leads < 0].sum()
    if not delay or (leads > delay).any():
        return None
    lags[kept - 1] += lags[kept] / 2
    gain = numerator[-1] / np.trim_zeros(denominator)[-1]
    kp, ti = (1 if lags[0] == math.inf else lags[0]) / (2 * gain * delay), min(lags[0], 8 * delay)
    td = lags[1] * derivative
    gains = {"kp": kp * (1 + td / ti), "ki": kp / ti} | ({"kd": kp * td} if derivative else {})
    return Simc({name: float(value) for name, value in gains.items()}, float(delay), lags[0] > 8 * delay)
