"""What the user should know before trusting a design's figures."""

import math
from collections.abc import Iterator

import numpy as np

from .._analysis import steady_state
from .._model import WEIGHTS, static_gain
from ._bench import on_load
from ._records import Assessment
from ._safeguards import figures_of

POORLY_DAMPED = 3.0  # percent


def cautions(design: Assessment) -> Iterator[str]:
    task, metrics, loop = design._task, design.metrics, design._task.plant.nominal
    yield from task.notes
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
    if design.success and (damping := design._figures["pole_damping"].min()) < POORLY_DAMPED:
        yield f"a mode of the loop has a damping of only {damping:.2g}%, so a load step rings for long"
    if task.step and 0 < loop.voltage < abs(task.step):
        yield f"a step of {task.step:g} is larger than the voltage; steps are in per unit, so 5% is 0.05"
    elif (
        task.step
        and figures_of(task.but(steps=[None], points=()), design.gains)["cost"].max() > 2 * design.cost
    ):
        yield "these gains score far worse for a small step than for this one; check other step sizes"
    yield from _unweighted(design)
    yield from _on_load(design)


def _unweighted(design: Assessment) -> Iterator[str]:
    plain = {name: value for name, value in design.gains.items() if name not in WEIGHTS}
    if design.method and design.metrics.stable and any(design.gains.get(name, 1) != 1 for name in WEIGHTS):
        overshoot = figures_of(design._task.but(points=()), plain)["overshoot"].max()
        yield (
            f"this design needs its set-point weights: without them it overshoots by {overshoot:.0f}%; "
            f"for a regulator that has none, give --bounds b=1:1{',c=1:1' * ('c' in design.gains)}"
        )


def _on_load(design: Assessment) -> Iterator[str]:
    task, gains = design._task, design.gains
    if (
        design.success
        and design.metrics.damping < POORLY_DAMPED
        and "min_damping" not in design.specifications
    ):
        yield f"the damping on load is only {design.metrics.damping:.2g}%; see --min-damping and --stabiliser"
    for point in task.points if task.plant.nominal.limited else ():
        model = on_load(task, task.plant.nominal, point, tuple(gains), np.array([list(gains.values())]))
        if not steady_state(model.tape, model.rests[0], 0.0)[1]:
            yield f"holding {point} takes the exciter past a limit, which the figures on load ignore"
            return
