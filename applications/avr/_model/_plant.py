"""What is controlled: a nominal loop and its corners, from a file or from python-control systems."""

import itertools
import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from wildtune._support import Array, FilePath, InputError
from wildtune.datasets import MAX_ORDER, MAX_RANGES, Model, Parameters, checked, read_built_in, read_model

from ._case import Case
from ._declaration import Device
from ._gains import Gains, parse_gains
from ._loop import Loop
from ._series import SeriesLoop
from ._stabilisers import parse_stabiliser
from ._unit import Unit, UnitLoop
from ._unit_tables import unit_from_tables

_SLOWEST, _FASTEST = 1e-9, 1e9  # rad/s
_WEAKEST, _STRONGEST = 1e-15, 1e15


@dataclass(frozen=True)
class Plant:
    """The nominal loop comes first in `loops`. `notes` are warnings for the user.

    A `unit` has one loop, and `case` is the file that it is from. `sample_time` is that of a discrete plant.
    """

    name: str
    loops: list[Loop]
    present: Gains | None = None
    notes: tuple[str, ...] = ()
    specifications: dict[str, float] = field(default_factory=dict)
    source: FilePath | None = None
    unit: Unit | None = None
    case: Case | None = None
    sample_time: float | None = None

    @property
    def nominal(self) -> Loop:
        return self.loops[0]

    def sampled(self, sample_time: float) -> "Plant":
        extra = {"sample_time": sample_time}
        return replace(self, loops=[replace(loop, parameters=loop.parameters | extra) for loop in self.loops])

    def with_stabiliser(self, stabiliser: Device | None) -> "Plant":
        """In place of any that it has."""
        return replace(self, loops=[replace(loop, stabiliser=stabiliser) for loop in self.loops])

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


def is_case(plant: Any) -> bool:
    """Whether it names a ``.dyr`` file."""
    return isinstance(plant, str | os.PathLike) and ".dyr" in "".join(Path(plant).suffixes[-2:]).lower()


def load_plant(
    plant: Any = None, sensor: Any = None, *, bus: Any = None, id: Any = None, **given: Any
) -> Plant:
    """Gather what the user gave. `sensor`, ``delay``, ``limits`` and ``frequency`` replace a model's own."""
    extras, notes = extra_parameters(**given), list[str]()
    if sensor is not None:
        extras |= _as_block("sensor", sensor, notes)[0] | {"sensor.gain": 1.0}
    if isinstance(plant, Plant):
        return plant
    is_file = isinstance(plant, str | os.PathLike)
    if is_case(plant) or (is_file and bus is not None and Path(plant).suffix.lower() not in ("", ".toml")):
        case = Case(plant)
        unit = case.choose(bus, id)
        try:
            return replace(from_unit(unit, extras), source=plant, case=case)
        except InputError as error:
            raise InputError(f"the unit at bus {unit.bus}, id {unit.id}: {error}", plant) from None
    if bus is not None or id is not None:
        raise InputError("--bus and --id choose a unit of a .dyr file, and this plant is not one")
    if plant is not None and not is_file:
        return _from_systems(plant if isinstance(plant, list | tuple) else [plant], extras, notes)
    model = read_built_in("standard") if plant is None else read_model(plant)
    replaced = {key.partition(".")[0] for key in extras if key != "machine.frequency"}
    ranges = {key: span for key, span in model.ranges.items() if key.partition(".")[0] not in replaced}
    try:
        loaded = from_model(replace(model, parameters=model.parameters | extras, ranges=ranges))
    except InputError as error:
        raise InputError(str(error), plant) from None
    return replace(loaded, source=plant, notes=(*loaded.notes, *notes))


def extra_parameters(delay: Any = None, limits: Any = None, frequency: Any = None) -> Parameters:
    pair = list(limits) if np.iterable(limits) else limits
    given = {"delay": delay, "limits.regulator": pair, "machine.frequency": frequency}
    return {key: checked(key, value) for key, value in given.items() if value is not None}


def from_model(model: Model) -> Plant:
    """The nominal loop, then each corner of the ranges that differs from it."""
    if model.unit:
        extras = {key: value for key, value in model.parameters.items() if key != "format_version"}
        return replace(from_unit(unit_from_tables(model.unit), extras), specifications=model.specifications)
    nominal, notes = {}, []
    for key, (low, high) in model.ranges.items():
        value = model.parameters.get(key, (low + high) / 2)
        nominal[key] = min(max(value, low), high)
        if nominal[key] != value:
            notes.append(f"{key} = {value:g} is outside its range, so {nominal[key]:g} is taken as nominal")
    places = dict.fromkeys([tuple(nominal.values()), *itertools.product(*model.ranges.values())])
    corners = [dict(zip(model.ranges, place, strict=True)) for place in places]
    stabiliser = parse_stabiliser(model.stabiliser) if model.stabiliser else None
    loops = [_checked(SeriesLoop(model.parameters | corner, corner, stabiliser)) for corner in corners]
    present = parse_gains(model.present) if model.present else None
    return Plant(model.name, loops, present, tuple(notes), model.specifications)


def from_unit(unit: Unit, extras: Parameters) -> Plant:
    if own := [key.partition(".")[0] for key in extras if key not in ("delay", "machine.frequency")]:
        raise InputError(f"its exciter's record gives the {own[0]}, which cannot be replaced")
    devices = (unit.machine, unit.exciter)
    for device in devices:
        device.check()
    notes = (*unit.notes, *(doubt for device in devices for doubt in device.doubts()))
    parameters = {"sensor.time_constant": unit.exciter.fields.get("TR", 0.0)} | extras
    try:
        loop = _checked(UnitLoop(parameters, {}, unit.stabiliser, unit=unit))
    except (ArithmeticError, np.linalg.LinAlgError):
        raise InputError("its values give no model: check them for zeros that divide") from None
    return Plant(str(unit), [loop], unit.settings, notes, unit=unit)


def _from_systems(systems: Any, extras: Parameters, notes: list[str]) -> Plant:
    if not 0 < len(systems) <= 2**MAX_RANGES:
        raise InputError(f"give from 1 to {2**MAX_RANGES:,} plants, not {len(systems):,}")
    loops, sample_times = [], set()
    for index, system in enumerate(systems):
        parameters, sample_time = _as_block("plant", system, notes)
        delay = parameters.get("delay", 0.0) + extras.get("delay", 0.0)
        place = {"plant": float(index)} if len(systems) > 1 else {}
        loops.append(_checked(SeriesLoop(parameters | extras | {"delay": delay}, place)))
        sample_times.add(sample_time)
    if len(sample_times) > 1:
        raise InputError("the plants must all be continuous, or all have one sample time")
    return Plant("The given plant", loops, notes=tuple(dict.fromkeys(notes)), sample_time=sample_times.pop())


def _as_block(name: str, system: Any, notes: list[str]) -> tuple[Parameters, float | None]:
    """Its parameters, and its sample time if it is discrete."""
    from ._conversion import convert

    converted = convert(system, name)
    if converted.delay and name == "sensor":
        raise InputError("the discrete sensor has a delay; put it in the plant, or give it as the delay")
    notes += converted.notes
    numerator, denominator = (part.tolist() for part in converted.fraction)
    block = {f"{name}.numerator": numerator, f"{name}.denominator": denominator}
    return block | ({"delay": converted.delay} if converted.delay else {}), converted.sample_time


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
