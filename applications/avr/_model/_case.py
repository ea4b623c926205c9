"""The units of a ``.dyr`` file: which records belong together, and why a unit cannot be judged."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from wildtune._support import FilePath, InputError
from wildtune.datasets import DyrFile, DyrRecord, UnreadableRecord, read_dyr

from ._declaration import DECLARED, Device
from ._gains import Gains
from ._stabilisers import as_ieeest
from ._unit import Unit

Record = DyrRecord | UnreadableRecord
Key = tuple[int, str]  # a bus, and an id in upper case

# PSS/E's names for each part of a unit, modelled here or not. Other models, such as governors, are ignored.
_PARTS = {
    "machine": re.compile(r"GEN|CGEN|FRECHG"),
    "exciter": re.compile(
        r"EX|ES[ADSU]|(AC|DC|ST)\d|SEXS|SCRX|IEEEX|IEEET|IEET|IEEX|"
        r"REXS|BBSEX|BUDCZT|CELIN|EMAC|URHIDT|URST|IVOEX"
    ),
    "stabiliser": re.compile(r"PSS|IEEEST|IEE2ST|ST2CUT|STAB|IVOST|OSTB|PTIST|BEPSST|SYSTAB"),
}
_MOST_LISTED = 12


@dataclass(frozen=True)
class Skipped:
    """A unit that cannot be judged. A record whose bus or id could not be read has None for it."""

    bus: int | None
    id: str | None
    reason: str


class Change(NamedTuple):
    """New settings for a unit's exciter, and those of a speed-input stabiliser if it gets one."""

    unit: Unit
    settings: Gains
    stabiliser: Mapping[str, float] | None = None


class Case:
    """`units` and `skipped` are in the order of the file."""

    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.units: list[Unit] = []
        self.skipped: list[Skipped] = []
        self._file: DyrFile = read_dyr(path)
        self._records: dict[Key, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
        records: list[Record] = [*self._file.records, *self._file.unreadable]
        for record in sorted(records, key=lambda each: each.line):
            self._file_under_its_unit(record)
        for parts in self._records.values():
            first = next(iter(parts.values()))[0]
            try:
                self.units.append(_unit(parts))
            except InputError as error:
                self.skipped.append(Skipped(first.bus, first.id, str(error)))
        if not self._records:
            raise InputError("there is no record of a synchronous machine or an exciter", path)

    def _file_under_its_unit(self, record: Record) -> None:
        part = _part(record)
        if part and record.bus is not None and record.id is not None:
            self._records[record.bus, record.id.upper()][part].append(record)
        elif isinstance(record, UnreadableRecord) and (part or not record.model):
            self.skipped.append(Skipped(record.bus, record.id, f"line {record.line}: {record.reason}"))

    def choose(self, bus: Any, id: Any) -> Unit:
        """The one unit that a bus and an id leave. Either may be None."""

        def is_meant(unit: Unit | Skipped) -> bool:
            same_id = id is None or str(unit.id).upper() == str(id).strip(" '\"").upper()
            return same_id and (bus is None or str(unit.bus) == str(bus))

        units, skipped = [*filter(is_meant, self.units)], [*filter(is_meant, self.skipped)]
        if len(units) == 1 and (bus is not None or len(self.units) == 1):
            return units[0]
        if units:
            option = "--bus" if bus is None else "--id"
            raise InputError(f"choose one unit with {option}: there are {_listed(units)}", self.path)
        if skipped:
            cause = (
                f"the unit at bus {skipped[0].bus}, id {skipped[0].id}, cannot be judged: {skipped[0].reason}"
            )
            raise InputError(cause, self.path)
        place = ", ".join(
            f"{name} {value}" for name, value in (("bus", bus), ("id", id)) if value is not None
        )
        near = [unit for unit in self.units if str(unit.bus) == str(bus)] or self.units
        raise InputError(f"there is no unit at {place}; there are {_listed(near) or 'none'}", self.path)

    def rewritten(self, changes: list[Change]) -> bytes:
        """The file with these changes, and every other byte as it is."""
        numbers: dict[Any, dict[int, float]] = {}
        added: list[Any] = []
        removed: list[Record] = []
        for unit, settings, stabiliser in changes:
            parts = self._records[unit.bus, unit.id.upper()]
            exciter, fields = parts["exciter"][-1], unit.exciter.declaration.fields
            numbers[exciter] = {fields.index(name.upper()): value for name, value in settings.items()}
            if stabiliser is None:
                continue
            old = list(parts.get("stabiliser", ()))
            if unit.stabiliser and unit.stabiliser.model == "IEEEST":
                numbers[old.pop()] = dict(enumerate(as_ieeest(stabiliser, unit.stabiliser)))
            else:
                added.append((exciter, "IEEEST", as_ieeest(stabiliser, unit.stabiliser)))
            removed += old
        differing = {
            record: {index: value for index, value in values.items() if value != record.values[index]}
            for record, values in numbers.items()
        }
        return self._file.edited(differing, added, removed)


def _part(record: Record) -> str | None:
    if isinstance(record, UnreadableRecord) and record.role:
        return record.role if record.role in _PARTS else None
    fits = [part for part, names in _PARTS.items() if names.match(record.model or "")]
    return fits[-1] if fits else "exciter" if record.model in DECLARED and record.model != "MACHINE" else None


def _unit(parts: Mapping[str, list[Record]]) -> Unit:
    notes: list[str] = []
    for part in ("exciter", "machine"):
        if part not in parts:
            raise InputError(f"it has no {part}")
    exciter, machine = (_device(part, parts[part], notes) for part in ("exciter", "machine"))
    record, stabiliser, obstacle = parts["exciter"][-1], None, None
    assert record.bus is not None and record.id is not None
    try:
        if "stabiliser" in parts:
            stabiliser = _device("stabiliser", parts["stabiliser"], notes)
            _check_local(stabiliser, record.bus)
    except InputError as error:
        obstacle = str(error)
    return Unit(record.bus, record.id, machine, exciter, stabiliser, obstacle, tuple(notes))


def _device(part: str, records: list[Record], notes: list[str]) -> Device:
    """Of several records for one part, the last counts."""
    record = records[-1]
    where = f"its {part}, {record.model} on line {record.line},"
    if isinstance(record, UnreadableRecord):
        if record.user_model:
            raise InputError(f"{where} is a user's own model, {record.user_model}")
        raise InputError(f"{where} cannot be read: {record.reason}")
    if record.model not in DECLARED or record.model == "PSS1A":
        raise InputError(f"{where} is not among the models that are known")
    needed, found = len(DECLARED[record.model].fields), len(record.values)
    if found < needed:
        raise InputError(f"{where} is cut short: it has {found} of its {needed} values")
    if any(record.values[needed:]):
        raise InputError(f"{where} has {found} values, but the model has {needed} fields")
    notes += _doubts(where, records)
    return Device(record.model, record.values[:needed])


def _doubts(where: str, records: list[Record]) -> Iterator[str]:
    if len(records) > 1:
        yield f"{where} replaces the record on line {records[-2].line}"
    if isinstance(records[-1], DyrRecord) and not records[-1].closed:
        yield f"{where} lacks its closing slash, so check that its last value is whole"


def _check_local(stabiliser: Device, bus: int) -> None:
    for name, value in stabiliser.fields.items():
        if name.startswith("REMOTE") and value not in (0, bus):
            raise InputError(f"its stabiliser measures at another bus, {value:g}")


def _listed(units: list[Unit]) -> str:
    shown = [f"bus {unit.bus} id {unit.id}" for unit in units[:_MOST_LISTED]]
    return ", ".join(shown) + (f" and {len(units) - len(shown):,} more" if len(units) > len(shown) else "")
