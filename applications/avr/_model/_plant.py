"""What is controlled: a model file or python-control systems, as a nominal loop and its corners."""

import itertools
import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from wildtune._support import Array, FilePath, InputError
from wildtune.datasets import (
    MAX_ORDER,
    MAX_RANGES,
    ROTATING_EXCITER,
    Model,
    Parameters,
    checked,
    read_built_in,
    read_model,
)

from . import _exciter
from ._controllers import Gains, parse_gains
from ._polynomials import Fraction
from ._systems import from_control, pade, reduced, series

_SLOWEST, _FASTEST = 1e-9, 1e9  # rad/s
_WEAKEST, _STRONGEST = 1e-15, 1e15


@dataclass(frozen=True)
class Loop:
    """One value of every parameter. `place` is what tells this loop from the plant's others."""

    parameters: Parameters
    place: dict[str, float] = field(default_factory=dict)

    @property
    def delay(self) -> float:
        """The plant's own, and half a sample for a sampled controller's hold."""
        return self.parameters.get("delay", 0.0) + self.parameters.get("sample_time", 0.0) / 2

    @property
    def rotating(self) -> bool:
        return any(key in self.parameters for key in ROTATING_EXCITER)

    @property
    def voltage(self) -> float:
        """The terminal voltage before a step."""
        return self.parameters.get("voltage", float(self.rotating))

    def block(self, name: str) -> Fraction:
        get = self.parameters.get
        lag = [get(f"{name}.time_constant", 0.0), get(f"{name}.ke", 1.0)]
        numerator = get(f"{name}.gain", 1.0) * np.array(get(f"{name}.numerator", [1.0]))
        denominator = np.array(get(f"{name}.denominator", lag if lag[0] else lag[1:]))
        return reduced((numerator, denominator))

    @cached_property
    def machine(self) -> Fraction:
        """All that follows the exciter."""
        return series(self.block("generator"), self.block("plant"))

    @cached_property
    def forward(self) -> Fraction:
        """Terminal voltage per controller output, for small changes and without the delay."""
        if not self.rotating:
            return series(self.block("amplifier"), self.block("exciter"), self.machine)
        exciter = _exciter.settle(self.parameters, self.machine, self.voltage)
        linear = _exciter.linearised(exciter, self.block("exciter"), self.machine)
        return series(self.block("amplifier"), linear)

    @cached_property
    def feedback(self) -> Fraction:
        """The sensor and a Padé model of the delay. The output's own delay is added exactly, as a shift."""
        return series(self.block("sensor"), pade(self.delay))

    @cached_property
    def open(self) -> Fraction:
        """The forward path and the sensor, without the delay."""
        return series(self.forward, self.block("sensor"))

    def polynomials(self) -> list[Array]:
        """The rows that `_kernel` takes."""
        through = np.convolve(self.forward[0], self.feedback[1])
        return [through, *series(self.forward, self.feedback), *self.open]


@dataclass(frozen=True)
class Plant:
    """The nominal loop comes first in `loops`. `notes` are warnings for the user."""

    name: str
    loops: list[Loop]
    present: Gains | None = None
    notes: tuple[str, ...] = ()
    specifications: dict[str, float] = field(default_factory=dict)
    source: FilePath | None = None

    @property
    def nominal(self) -> Loop:
        return self.loops[0]

    def sampled(self, sample_time: float) -> "Plant":
        loops = [Loop(loop.parameters | {"sample_time": sample_time}, loop.place) for loop in self.loops]
        return replace(self, loops=loops)

    @cached_property
    def polynomials(self) -> Array:
        """Every loop's rows, padded with leading zeros."""
        rows = [row for loop in self.loops for row in loop.polynomials()]
        table = np.zeros((len(rows), max(map(len, rows))))
        for padded, row in zip(table, rows, strict=True):
            padded[-len(row) :] = row
        return table.reshape(len(self.loops), -1, table.shape[1])

    @cached_property
    def delays(self) -> Array:
        return np.array([loop.delay for loop in self.loops])


def load_plant(plant: Any = None, sensor: Any = None, delay: Any = None, limits: Any = None) -> Plant:
    """Gather what the user gave. `sensor`, `delay` and `limits` replace a model's own."""
    given = {"delay": delay, "limits.regulator": list(limits) if np.iterable(limits) else limits}
    extras = {key: checked(key, value) for key, value in given.items() if value is not None}
    if sensor is not None:
        extras |= _as_block("sensor", sensor) | {"sensor.gain": 1.0}
    if plant is not None and not isinstance(plant, str | os.PathLike):
        return _from_systems(plant if isinstance(plant, list | tuple) else [plant], extras)
    model = read_built_in("standard") if plant is None else read_model(plant)
    replaced = {key.partition(".")[0] for key in extras}
    ranges = {key: span for key, span in model.ranges.items() if key.partition(".")[0] not in replaced}
    try:
        return replace(
            from_model(replace(model, parameters=model.parameters | extras, ranges=ranges)), source=plant
        )
    except InputError as error:
        raise InputError(str(error), plant) from None


def from_model(model: Model) -> Plant:
    """The nominal loop, then each corner of the ranges that differs from it."""
    nominal, notes = {}, []
    for key, (low, high) in model.ranges.items():
        value = model.parameters.get(key, (low + high) / 2)
        nominal[key] = min(max(value, low), high)
        if nominal[key] != value:
            notes.append(f"{key} = {value:g} is outside its range, so {nominal[key]:g} is taken as nominal")
    places = dict.fromkeys([tuple(nominal.values()), *itertools.product(*model.ranges.values())])
    corners = [dict(zip(model.ranges, place, strict=True)) for place in places]
    loops = [_checked(Loop(model.parameters | corner, corner)) for corner in corners]
    present = parse_gains(model.present) if model.present else None
    return Plant(model.name, loops, present, tuple(notes), model.specifications)


def _from_systems(systems: Any, extras: Parameters) -> Plant:
    if not 0 < len(systems) <= 2**MAX_RANGES:
        raise InputError(f"give from 1 to {2**MAX_RANGES:,} plants, not {len(systems):,}")
    loops = [
        _checked(Loop(_as_block("plant", system) | extras, {"plant": index} if len(systems) > 1 else {}))
        for index, system in enumerate(systems)
    ]
    return Plant("The given plant", loops)


def _as_block(name: str, system: Any) -> Parameters:
    numerator, denominator = from_control(system, name)
    return {f"{name}.numerator": numerator.tolist(), f"{name}.denominator": denominator.tolist()}


def _checked(loop: Loop) -> Loop:
    """Refuse a loop whose polynomials double precision cannot carry."""
    with np.errstate(all="ignore"):
        numerator, denominator = loop.open
        if len(denominator) - 1 > MAX_ORDER:
            raise InputError(f"the loop is of order {len(denominator) - 1}, above the limit of {MAX_ORDER}")
        if not all(part[0] and np.isfinite(part / part[0]).all() for part in loop.open):
            raise InputError("the blocks multiply to numbers that are zero, too large or too small")
        parts = (numerator, denominator, np.array([loop.delay, 1]))
        speeds = np.abs(np.concatenate([np.roots(np.trim_zeros(part)) for part in parts]))
        gain = abs(np.trim_zeros(numerator)[-1] / np.trim_zeros(denominator)[-1])
    if ((speeds > _FASTEST) | (speeds < _SLOWEST)).any():
        raise InputError(
            f"a time constant or the delay is outside the limits, {_SLOWEST:g} to {_FASTEST:g} s"
        )
    if not _WEAKEST <= gain <= _STRONGEST:
        raise InputError(f"the loop's gain, {gain:g}, is outside the limits, {_WEAKEST:g} to {_STRONGEST:g}")
    return loop
