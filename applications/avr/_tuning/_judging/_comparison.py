"""A design beside the gains in service and the classical rules, all judged alike."""

import math

from ..._model import Gains, significant
from .._task import filtered, pole_cancellation, simc, ziegler_nichols
from ._assessment import judge
from ._records import Assessment


def own_label(design: Assessment) -> str:
    return "tuned" if design.method else "checked"


def before(design: Assessment) -> tuple[str, Assessment] | None:
    """What a design replaces: the present gains, or else the loop without a controller, if it can be had."""
    task, present = design._task, design._present
    if present and (present != design.gains or task.plant is not task.untouched.plant):
        return "present", judge(task.but(plant=task.untouched.plant), filtered(task, present))
    return None if task.plant.unit else ("no controller", _judged(design, {"kp": 1.0, "ki": 0.0}))


def compared(design: Assessment) -> dict[str, Assessment]:
    """The design first. Pole cancellation aims at the design's own rise time."""
    designs = {own_label(design): design} | dict(filter(None, [before(design)]))
    task, derivative = design._task, "kd" in design.gains
    if task.plant.unit:
        return designs
    response, loop, rise_time = (
        task.frequency_response,
        task.plant.nominal,
        design.corners[0].metrics.rise_time,
    )
    rule = simc(loop, derivative) if loop.parameters.get("delay") else None
    rules = {
        "Ziegler-Nichols": ziegler_nichols(response, derivative),
        "pole cancellation": pole_cancellation(
            loop, rise_time if 0 < rise_time < math.inf else 4 / response.reach(), derivative
        ),
        "SIMC": rule and rule.gains,
    }
    return designs | {
        name: _judged(design, {key: significant(gain, 5) for key, gain in gains.items()})
        for name, gains in rules.items()
        if gains
    }


def _judged(design: Assessment, gains: Gains) -> Assessment:
    """Judge other gains on the design's task, lending them the design's derivative filter."""
    return judge(design._task, filtered(design._task, gains, design.gains.get("tf")))
