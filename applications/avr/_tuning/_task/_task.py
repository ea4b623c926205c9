"""What candidates are judged on: a plant, a criterion, specifications, steps and operating points."""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from wildtune._support import Array, InputError, check_choice, check_number

from ..._analysis import CRITERIA, FrequencyResponse
from ..._model import Device, Gains, OperatingPoint, Plant, pure_derivatives, relative_degree, significant
from ._specifications import Specification
from ._steps import check_reachable, field_steps

_SIMULATED = 3  # horizons, to see whether a step through the limits settles
_UNIT_HORIZON = 10.0  # s; it must not depend on the settings, or a retuned file would give another cost
_FILTER_RATIO = 10  # td / tf, where gains need a filter and have none
_SHARP = 1e-4  # of the loop's own time: the filter that stands in for none in a diagram


class Task:
    """The arguments are those of `avr.tune`.

    A trial is one of the `steps` on one of the plant's loops, and trials are numbered loop by loop. The step
    None is that of the linear model. The specifications hold in every trial, but the first step is the one
    that is reported and, unless `for_service`, the only one that the criterion scores.
    """

    guards: Sequence[Specification] = ()  # more limits, which a search must keep to and the user is not shown
    target = 1.0  # the voltage from which the criterion takes the error
    load_allowance: float | None = None  # in a design for service, a load error that is not too large

    def __init__(
        self,
        plant: Plant,
        criterion: str = "itae",
        specifications: Sequence[Specification] = (),
        *,
        horizon: float | None = None,
        settling_band: float = 2.0,
        disturbance_weight: float = 0.0,
        step: float | None = None,
        sample_time: float | None = None,
        points: Sequence[OperatingPoint] = (),
        for_service: bool = False,
    ) -> None:
        self.criterion = criterion.lower() if isinstance(criterion, str) else criterion
        check_choice("criterion", self.criterion, CRITERIA)
        check_number("settling_band", settling_band, 0.01, 50)
        check_number("disturbance_weight", disturbance_weight, 0, 1e12)
        _check_times(plant, horizon, sample_time, step)
        _check_load(plant, points, specifications)
        hold = sample_time or plant.sample_time
        self.plant = plant = plant.sampled(hold) if hold else plant
        self.specifications, self.points, self.for_service = specifications, tuple(points), for_service
        self.horizon_given = horizon is not None
        natural = _UNIT_HORIZON if plant.unit else max(each.horizon() for each in self.frequency_responses)
        self.horizon = float(horizon or natural)
        self.end = _SIMULATED * max(self.horizon, natural)
        self.settling_band = float(settling_band)
        self.disturbance_weight = float(disturbance_weight)
        self.step = None if step is None else float(step)
        self.sample_time = sample_time
        # A frequency near the loop's crossover, around which a fractional controller is matched.
        self.centre = 1.0 if plant.unit else 10.0 ** round(np.log10(self.frequency_response.reach()))
        self.untouched = self  # with the plant's own stabiliser
        if self.step:
            check_reachable(plant, self.step)
        others, self.notes = field_steps(plant) if for_service or not self.step else ([], [])
        self.steps = list(dict.fromkeys([self.step, *[None] * for_service, *others]))

    @cached_property
    def frequency_responses(self) -> list[FrequencyResponse]:
        return [FrequencyResponse(loop) for loop in self.plant.loops]

    @property
    def frequency_response(self) -> FrequencyResponse:
        return self.frequency_responses[0]

    @property
    def trials(self) -> range:
        return range(len(self.plant.loops) * len(self.steps))

    def but(self, **changes: Any) -> "Task":
        """A copy with these attributes changed."""
        task = copy.copy(self)
        vars(task).update(changes)
        return task

    def with_stabiliser(self, stabiliser: Device) -> "Task":
        return self.but(plant=self.plant.with_stabiliser(stabiliser))

    def as_drawn(self, names: Sequence[str], points: Array) -> tuple[tuple[str, ...], Array]:
        """Gains as a diagram takes them: with a filter on each derivative, and a fractional band's centre."""
        if self.plant.unit or "kd" not in names:
            return tuple(names), points
        if "mu" in names:
            return (*names, "centre"), np.column_stack([points, np.full(len(points), self.centre)])
        columns, sharp = dict(zip(names, points.T, strict=True)), _SHARP / self.centre
        given = columns.get("tf", np.zeros(len(points)))
        columns["tf"] = np.where(given, given, sharp)
        return tuple(columns), np.column_stack(list(columns.values()))

    def why_filter(self, gains: Gains) -> str | None:
        """What makes these gains unusable without a derivative filter, if anything does."""
        if self.plant.unit or not (derivatives := pure_derivatives(gains)):
            return None
        impulsive = any(
            relative_degree(loop.forward) < min(derivatives, relative_degree(loop.open))
            for loop in self.plant.loops
        )
        uses = {
            "a sample time": self.sample_time,
            "a step through the limits": self.step,
            "a limit on control effort": "max_effort" in dict(self.specifications) and gains.get("c", 1),
            "a plant that passes impulses on": impulsive,
        }
        return next((use for use, applies in uses.items() if applies), None)

    def check_filter(self, gains: Gains) -> None:
        if use := self.why_filter(gains):
            filtered = "pidd2f" if "kd2" in gains else "pidf"
            raise InputError(
                f"with {use}, a derivative filter is needed, because an ideal derivative answers a step "
                f"with an impulse; use the controller {filtered}, with tf above zero"
            )


def _check_times(plant: Plant, horizon: float | None, sample_time: float | None, step: float | None) -> None:
    for name, time in {"horizon": horizon, "sample_time": sample_time}.items():
        if time is not None:
            check_number(name, time, 0, above=True)
            check_number(name, time, 1e-8, 1e9)
    if sample_time and plant.unit:
        raise InputError("an exciter's model has no sample time; give half of it as the delay")
    if step is not None:
        check_number("step", step, -1e9, 1e9)
        if abs(step) < 1e-9:
            raise InputError("step cannot be zero; leave it out to use the linear model")


def _check_load(
    plant: Plant, points: Sequence[OperatingPoint], specifications: Sequence[Specification]
) -> None:
    if not points:
        if "min_damping" in dict(specifications):
            raise InputError("damping is that of a machine on load: give --grid-reactance too, such as 0.4")
    elif plant.unit and plant.unit.off_load_only:
        raise InputError(f"the unit cannot be put on load: {plant.unit.off_load_only}", plant.source)
    elif not plant.unit and "machine.xd" not in plant.nominal.parameters:
        raise InputError(
            "to run on load, a model needs a [machine] table, or a unit of a .dyr file", plant.source
        )


def filtered(task: Task, gains: Gains, tf: float | None = None) -> Gains:
    """With a derivative filter if they need one, or if one is lent."""
    if task.plant.unit or "kd" not in gains or gains.get("tf") or gains.get("mu"):
        return gains
    if not tf and task.why_filter(gains):
        td = abs(gains["kd"] / gains["kp"]) if gains["kp"] else 0.0
        tf = significant((td or 1 / task.frequency_response.reach()) / _FILTER_RATIO, 2)
    weights = {name: gains[name] for name in ("b", "c") if name in gains}
    return (
        {name: value for name, value in gains.items() if name not in weights} | {"tf": tf} | weights
        if tf
        else gains
    )
