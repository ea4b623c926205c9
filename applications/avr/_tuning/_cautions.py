"""What the user should know before trusting a design's figures."""

import math
from collections.abc import Iterator

import numpy as np

from .._model import static_gain
from ._assessment import Assessment, judge
from ._traces import open_loop

# The Padé model fails past a lag of this many radians, which shows if the loop passes this many dB there.
_PADE_REACH, _NOTABLE_GAIN = 8.0, -20.0


def cautions(design: Assessment) -> Iterator[str]:
    task, metrics, loop = design._task, design.metrics, design._task.plant.nominal
    if task.horizon < metrics.settling_time < math.inf and task.criterion != "zlg":
        yield (
            f"the voltage settles at {metrics.settling_time:.3g} s, after the horizon of {task.horizon:g} s, "
            "so the criterion sees only part of the response"
        )
    if abs((gain := static_gain(loop.block("sensor"))) - 1) > 1e-3:
        yield (
            f"the sensor's gain is {gain:g}, so the voltage does not settle on the set point, "
            "and the cost counts that error; scale the model to a sensor gain of 1"
        )
    if metrics.stable and loop.delay:
        decibels, _ = open_loop(design, np.geomspace(1, 10, 10) * _PADE_REACH / loop.delay)
        if decibels.max() > _NOTABLE_GAIN:
            yield (
                "the delay is long beside the loop's lags, so the step figures are approximate and the "
                "overshoot may be some percent higher; the margins are exact"
            )
    if task.step is None:
        if "limits.regulator" in loop.parameters:
            yield "the limits act only when a step size is given, such as 0.05; this is the linear response"
    elif 0 < loop.voltage < abs(task.step):
        yield f"a step of {task.step:g} is larger than the voltage; steps are in per unit, so 5% is 0.05"
    elif judge(task.with_small_step(), design.gains).cost > 2 * design.cost:
        yield "these gains score far worse for a small step than for this one; check other step sizes"
