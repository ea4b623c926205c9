"""A design beside the gains in service and the classical rules, all judged alike."""

import math

from .._model import Gains, significant
from ._assessment import Assessment, judge
from ._rules import pole_cancellation, ziegler_nichols

_FILTER_RATIO = 10  # td / tf, where a rule needs a filter and the design has none to lend


def own_label(design: Assessment) -> str:
    return "tuned" if design.method else "checked"


def before(design: Assessment) -> tuple[str, Assessment]:
    """What a design replaces: the present gains, or else the loop without a controller."""
    if design._present and design._present != design.gains:
        return "present", _judged(design, design._present)
    return "no controller", _judged(design, {"kp": 1.0, "ki": 0.0})


def compared(design: Assessment) -> dict[str, Assessment]:
    """The design first. Pole cancellation aims at the design's own rise time."""
    task, derivative = design._task, "kd" in design.gains
    rise_time = design.corners[0].metrics.rise_time
    rules = {
        "Ziegler-Nichols": ziegler_nichols(task.sweep, derivative),
        "pole cancellation": pole_cancellation(
            task.plant.nominal, rise_time if 0 < rise_time < math.inf else 4 / task.sweep.reach(), derivative
        ),
    }
    label, earlier = before(design)
    return {own_label(design): design, label: earlier} | {
        name: _judged(design, {key: significant(gain, 5) for key, gain in gains.items()})
        for name, gains in rules.items()
        if gains
    }


def _judged(design: Assessment, gains: Gains) -> Assessment:
    """Judge other gains on the design's task, lending them a derivative filter where the design has one."""
    if "kd" in gains and not {"tf", "mu"} & {name for name, value in gains.items() if value}:
        if tf := design.gains.get("tf"):
            gains = gains | {"tf": tf}
        elif design._task.why_filter(gains):
            td = abs(gains["kd"] / gains["kp"]) if gains["kp"] else 0.0
            gains = gains | {"tf": significant((td or 1 / design._task.sweep.reach()) / _FILTER_RATIO, 2)}
    return judge(design._task, gains)
