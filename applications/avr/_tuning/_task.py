"""What candidates are judged on: a plant, a criterion and specifications."""

import copy
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wildtune._support import Array, InputError, check_choice, check_number

from .._analysis import (
    CRITERIA,
    FIGURES,
    FrequencyResponse,
    Request,
    in_state_space,
    measure_all,
    measure_steps,
)
from .._model import Gains, Plant, as_settings, pure_derivatives, relative_degree, static_gain
from ._specifications import Specification

_MARGINS = {"phase_margin", "gain_margin", "ms"}
_STEP_FIGURES = ("cost", "overshoot", "rise_time", "settling_time")
_SIMULATED = 3  # horizons, to see whether a step through the limits settles


class Task:
    """The arguments are those of `avr.tune`."""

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
    ) -> None:
        self.criterion = criterion.lower() if isinstance(criterion, str) else criterion
        check_choice("criterion", self.criterion, CRITERIA)
        check_number("settling_band", settling_band, 0.01, 50)
        check_number("disturbance_weight", disturbance_weight, 0, 1e12)
        for name, time in {"horizon": horizon, "sample_time": sample_time}.items():
            if time is not None:
                check_number(name, time, 0, above=True)
                check_number(name, time, 1e-8, 1e9)
        if step is not None:
            check_number("step", step, -1e9, 1e9)
            if abs(step) < 1e-9:
                raise InputError("step cannot be zero; leave it out to use the linear model")
        self.plant = plant = plant.sampled(sample_time) if sample_time else plant
        self.specifications = specifications
        self.sweep = FrequencyResponse(plant.nominal)
        self.horizon_given = horizon is not None
        natural = max(sweep.horizon() for sweep in self.sweeps)
        self.horizon = float(horizon or natural)
        self.end = _SIMULATED * max(self.horizon, natural)
        self.settling_band = float(settling_band)
        self.disturbance_weight = float(disturbance_weight)
        self.step = None if step is None else float(step)
        self.sample_time = sample_time
        self.centre = 10.0 ** round(np.log10(self.sweep.reach()))  # of a fractional controller's band
        self.circuits = [in_state_space(loop, self.step) for loop in plant.loops] if self.step else []
        self._small_step_too, self._target = False, 1.0
        self._limited = {specification.metric for specification in specifications}

    @cached_property
    def sweeps(self) -> list[FrequencyResponse]:
        return [self.sweep, *map(FrequencyResponse, self.plant.loops[1:])]

    def tightened(self, fraction: float) -> "Task":
        """With each limit stricter by this fraction, and the settling band, being small, by five times it."""
        task = copy.copy(self)
        task.specifications = [each.tightened(fraction) for each in self.specifications]
        task.settling_band *= 1 - 5 * fraction
        return task

    def with_small_step(self) -> "Task":
        """Judging each step figure by the worse of the given step and one too small to reach a limit."""
        task = copy.copy(self)
        task._small_step_too = True
        return task

    def with_sensed_target(self) -> "Task":
        """Taking the error from the voltage that the sensor reads as the set point, in place of 1."""
        task = copy.copy(self)
        task._target = 1 / (static_gain(self.plant.nominal.block("sensor")) or 1.0)
        return task

    def setting(self, gains: Gains) -> Array:
        return as_settings(tuple(gains), np.array([list(gains.values())]), self.centre)[0]

    def measure(
        self, names: Sequence[str], points: Array, cases: NDArray[np.intp], *, everything: bool = False
    ) -> np.ndarray:
        """`FIGURES` for each row of gains on each loop in `cases`: all of them, or what a search needs."""
        request = Request(
            CRITERIA.index(self.criterion),
            self.horizon,
            self.settling_band / 100,
            self._target,
            voltage=not self.circuits or self._small_step_too,
            margins=everything or bool(self._limited & _MARGINS),
            effort=(everything or "peak_effort" in self._limited) and not self.circuits,
            disturbance=everything or self.disturbance_weight > 0,
        )
        settings = as_settings(names, points, self.centre)
        figures = np.full((len(points), len(cases) * FIGURES.itemsize // 8), np.nan).view(FIGURES)
        loops = self.plant.polynomials[cases]
        measure_all(settings, loops, self.plant.delays[cases], request, figures)
        for column, case in enumerate(cases if self.circuits else ()):
            entries = figures[:, column].copy()
            measure_steps(self.circuits[case], settings, loops[column], request, self.end, entries)
            for name in _STEP_FIGURES if self._small_step_too else ():
                entries[name] = np.maximum(entries[name], figures[name][:, column])
            figures[:, column] = entries
        if self.disturbance_weight:
            figures["cost"] += self.disturbance_weight * figures["disturbance_cost"]
        return figures

    def why_filter(self, gains: Gains) -> str | None:
        """What makes these gains unusable without a derivative filter, if anything does."""
        derivatives = pure_derivatives(gains)
        impulsive = any(
            relative_degree(loop.forward) < min(derivatives, relative_degree(loop.open))
            for loop in self.plant.loops
        )
        uses = {
            "a sample time": self.sample_time,
            "a step through the limits": self.step,
            "a limit on control effort": "peak_effort" in self._limited,
            "a plant that passes impulses on": impulsive,
        }
        return next((use for use, applies in uses.items() if applies and derivatives), None)

    def check_filter(self, gains: Gains) -> None:
        if use := self.why_filter(gains):
            filtered = "pidd2f" if "kd2" in gains else "pidf"
            raise InputError(
                f"with {use}, a derivative filter is needed, because an ideal derivative answers a step "
                f"with an impulse; use the controller {filtered}, with tf above zero"
            )
