"""A unit as the tables of a model file, where each value has its name."""

import json
from collections.abc import Mapping
from typing import Any

from wildtune._support import InputError, check_choice, check_number

from ._declaration import DECLARED, Device
from ._unit import Unit

_PARTS = {
    "machine": lambda name: name.startswith("GEN"),
    "stabiliser": lambda name: name.startswith("PSS") or name == "IEEEST",
}


def unit_text(unit: Unit) -> str:
    """A model file."""
    lines = ["format_version = 1", "", "[unit]", f"bus = {unit.bus}", f"id = {json.dumps(unit.id)}"]
    for part in ("machine", "exciter", "stabiliser"):
        if device := getattr(unit, part):
            lines += ["", f"[unit.{part}]", f'model = "{device.model}"']
            lines += [
                f"{name.lower()} = {value!r}{'  # a setting' * (name in device.declaration.settings)}"
                for name, value in device.fields.items()
            ]
    return "\n".join(lines) + "\n"


def unit_from_tables(values: Mapping[str, Any]) -> Unit:
    """`values` go by their keys below ``unit``, such as ``exciter.ka``."""
    tables: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        part, _, name = key.rpartition(".")
        tables.setdefault(part, {})[name] = value
    head = tables.pop("", {})
    for name in head:
        check_choice("[unit] key", name, ["bus", "id"])
    for part in tables:
        check_choice("table of [unit]", part, ["exciter", *_PARTS])
    check_number("unit.bus", bus := head.get("bus", 0), 0)
    machine, exciter = (_device(part, tables.get(part, {})) for part in ("machine", "exciter"))
    stabiliser = _device("stabiliser", tables["stabiliser"]) if "stabiliser" in tables else None
    return Unit(int(bus), str(head.get("id", 1)), machine, exciter, stabiliser)


def _device(part: str, table: dict[str, Any]) -> Device:
    if "model" not in table:
        raise InputError(f"[unit.{part}] needs the name of its model")
    model = str(table.pop("model")).upper()
    check_choice(part, model, [name for name in DECLARED if name != "MACHINE" and _part_of(name) == part])
    fields = [name.lower() for name in DECLARED[model].fields]
    for name, value in table.items():
        check_choice(f"field of {model}", name, fields)
        check_number(f"unit.{part}.{name}", value)
    if missing := [name for name in fields if name not in table]:
        raise InputError(f"[unit.{part}] lacks {', '.join(missing)}")
    return Device(model, tuple(float(table[name]) for name in fields))


def _part_of(model: str) -> str:
    return next((part for part, fits in _PARTS.items() if fits(model)), "exciter")
