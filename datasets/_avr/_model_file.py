"""The model file of a voltage regulator's loop."""

import difflib
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from wildtune._support import FileFormat, FilePath, InputError, check_number, unknown

from .._text import Entry, parse_number, read_entries
from ._built_in import model_files

FORMAT = FileFormat("model")
MAX_ORDER = 30
MAX_RANGES = 10
FORWARD_BLOCKS = ("amplifier", "exciter", "generator", "plant")
BLOCKS = (*FORWARD_BLOCKS, "sensor")
ROTATING_EXCITER = ("exciter.ke", "exciter.kd", "exciter.kc", "exciter.saturation")
MACHINE = ("machine.xd", "machine.xq", "machine.xd_prime", "machine.td0_prime", "machine.h", "machine.d")

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Model:
    """What a model file says. Parameters and their ranges go by full key, such as ``generator.gain``."""

    name: str
    parameters: Parameters
    ranges: dict[str, tuple[float, float]]
    present: dict[str, float]
    specifications: dict[str, float]
    stabiliser: dict[str, float] = field(default_factory=dict)
    unit: Parameters = field(default_factory=dict)  # its tables, in place of the blocks


def read_model(source: FilePath) -> Model:
    """Read a model file, or the built-in model of that name."""
    return _read(_locate(source))


def read_built_in(name: str) -> Model:
    return _read(model_files()[name])


def checked(key: str, value: Any) -> Any:
    """A value from elsewhere, held to the same rules as in a file."""
    return _READERS[key](key, value)


def _read(path: FilePath) -> Model:
    entries = read_entries(path, {"unit", *(key.partition(".")[0] for key in _READERS)})
    entries = _upgraded(entries, path)
    values: Parameters = {}
    for entry in entries:
        with _located(path, entry):
            _store(entry, values)
    for entry in entries:
        with _located(path, entry):
            _check_company(entry.key, values)
    with _located(path, Entry("", None, None)):
        _check_whole(values)
    ranges, present, specifications, stabiliser, unit = (
        _take(f"{table}.", values) for table in ("ranges", "present", "specifications", "stabiliser", "unit")
    )
    if len(ranges) > MAX_RANGES:
        limit = f"{MAX_RANGES} ({2**MAX_RANGES:,} corners)"
        raise InputError(f"{len(ranges)} ranges are more than the limit of {limit}", path)
    name = values.pop("name", None) or Path(path).stem
    return Model(name, values, ranges, present, specifications, stabiliser, unit)


def _check_whole(values: Parameters) -> None:
    tables = {key.partition(".")[0] for key in values if key != "machine.frequency"}
    if "unit" in tables:
        if others := tables - {"unit", "name", "format_version", "delay", "specifications"}:
            raise InputError(f"[unit] states the whole loop, so the file cannot have {min(others)} as well")
    elif tables.isdisjoint([*FORWARD_BLOCKS, "machine"]):
        raise InputError(f"there is no block; give at least one of {', '.join(FORWARD_BLOCKS)}")
    elif "machine" in tables:
        missing = [key for key in MACHINE[:-1] if key not in values and f"ranges.{key}" not in values]
        if missing:
            raise InputError(f"[machine] lacks {', '.join(key.partition('.')[2] for key in missing)}")


def _upgraded(entries: list[Entry], path: FilePath) -> list[Entry]:
    """The entries of a file of any version, which is 1 if it names none."""
    stamp = next((each for each in entries if each.key == "format_version"), Entry("format_version", 1, None))
    with _located(path, stamp):
        version = _number(stamp.key, stamp.value)
        return FORMAT.upgraded({"format_version": version, "entries": entries})["entries"]


def _locate(source: FilePath) -> FilePath:
    name, built_in = str(source), model_files()
    if name.lower() in built_in and not Path(source).is_file():
        return built_in[name.lower()]
    if name.isalnum() and not Path(source).exists():
        raise unknown("file or built-in model", name, built_in)
    return source


@contextmanager
def _located(path: FilePath, entry: Entry) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), path, entry.line) from None


def _take(prefix: str, values: Parameters) -> Parameters:
    return {key.removeprefix(prefix): values.pop(key) for key in list(values) if key.startswith(prefix)}


def _store(entry: Entry, values: Parameters) -> None:
    if entry.value == {} and any(key.startswith(entry.key + ".") for key in _READERS):
        return
    if entry.key.startswith("unit."):
        number = (
            parse_number(entry.value) if isinstance(entry.value, str) and entry.key != "unit.id" else None
        )
        values[entry.key] = entry.value if number is None else number
        return
    if entry.key not in _READERS:
        raise _unknown_key(entry.key)
    if entry.key in values:
        raise InputError(f"{entry.key} is given twice")
    values[entry.key] = _READERS[entry.key](entry.key, entry.value)


def _unknown_key(key: str) -> InputError:
    table, _, name = key.partition(".")
    siblings = [known.partition(".")[2] for known in _READERS if known.startswith(table + ".")]
    if not siblings:
        tops = dict.fromkeys(known.partition(".")[0] for known in _READERS)
        return unknown("table" if name else "key", table, tops)
    if not name:
        return InputError(f"{table} is a table: write [{table}], and below it any of {', '.join(siblings)}")
    if name in _READERS and not difflib.get_close_matches(name, siblings):
        return InputError(f"{name} belongs at the top of the file, above the first table")
    return unknown(f"[{table}] key", name, siblings)


def _check_company(key: str, values: Parameters) -> None:
    """Refuse a key that contradicts another, or that lacks one."""
    block, _, name = key.removeprefix("ranges.").partition(".")
    numerator, denominator = (values.get(f"{block}.{part}") for part in ("numerator", "denominator"))
    if denominator and name in ("time_constant", "ke", "kd", "kc", "saturation"):
        raise InputError(f"[{block}] has polynomials, so it cannot have {name} as well")
    if name == "numerator" and numerator:
        order = len(denominator) - 1 if denominator else int(values.get(f"{block}.time_constant", 0) > 0)
        if len(numerator) - 1 > order:
            raise InputError(f"[{block}] is improper: it has more zeros ({len(numerator) - 1}) than poles")
        if block == "exciter" and any(other.removeprefix("ranges.") in ROTATING_EXCITER for other in values):
            raise InputError("[exciter] has ke, kd, kc or saturation, so it cannot have a numerator as well")
    ranged = key.startswith("ranges.") and name in ("gain", "time_constant")
    if ranged and not any(other.startswith(block + ".") for other in values):
        raise InputError(f"there is a range for [{block}], but no such block")


def _number(key: str, value: Any, low: float = -1e100, *, above: bool = False) -> float:
    if isinstance(value, str) and "," not in value and (parsed := parse_number(value)) is not None:
        value = parsed
    if isinstance(value, int) and abs(value) > 1e100:
        raise InputError(f"{key} is too large")
    check_number(key, value, high=1e100)
    if low == 0 and value < 0:
        raise InputError(f"{key} cannot be negative, but is {value}")
    check_number(key, value, low, above=above)
    return float(value)


def _gain(key: str, value: Any) -> float:
    if (gain := _number(key, value)) == 0:
        raise InputError(f"{key} cannot be zero: nothing would pass the block")
    return gain


def _polynomial(key: str, value: Any) -> tuple[float, ...]:
    coefficients = [_number(key, item) for item in (value if isinstance(value, list) else [value])]
    if not any(coefficients):
        raise InputError(f"{key} needs a coefficient that is not zero")
    first = next(index for index, coefficient in enumerate(coefficients) if coefficient)
    if len(coefficients) - first - 1 > MAX_ORDER:
        raise InputError(f"{key} is of higher order than the limit of {MAX_ORDER}")
    return tuple(coefficients[first:])


def _pair(key: str, value: Any, read: Callable[[str, Any], Any], form: str) -> tuple[Any, Any]:
    if not isinstance(value, list) or len(value) != 2:
        raise InputError(f"{key} must be written {form}")
    return read(key, value[0]), read(key, value[1])


def _range(key: str, value: Any, read: Callable[[str, Any], float] = _number) -> tuple[float, float]:
    low, high = _pair(key, value, read, "[low, high]")
    if low > high:
        raise InputError(f"{key} is reversed: {low:g} is above {high:g}")
    return low, high


def _saturation(key: str, value: Any) -> tuple[tuple[float, float], ...]:
    form = "as two points, [[VE1, SE1], [VE2, SE2]]"
    first, second = sorted(_pair(key, value, partial(_pair, read=_not_negative, form=form), form))
    if not (0 < first[0] < second[0] and (first[1] < second[1] or first[1] == second[1] == 0)):
        raise InputError(f"{key} needs two different voltages above zero, with more saturation at the higher")
    return first, second


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{key} must be text in quotes")
    return " ".join(
        "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in value).split()
    )


def _switch(key: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false")
    return value


_not_negative = partial(_number, low=0)
_positive = partial(_number, low=0, above=True)
_SCALARS: dict[str, Callable[[str, Any], float]] = {
    "delay": _not_negative,
    **{f"{block}.gain": _gain for block in BLOCKS},
    **{f"{block}.time_constant": _not_negative for block in BLOCKS},
    "exciter.ke": _number,
    "exciter.kd": _not_negative,
    "exciter.kc": _not_negative,
    "voltage": _not_negative,
    **dict.fromkeys(MACHINE, _positive),
    "machine.d": _number,
}
_READERS: dict[str, Callable[[str, Any], Any]] = {
    "format_version": _number,
    "name": _text,
    **_SCALARS,
    **{f"{block}.{part}": _polynomial for block in BLOCKS for part in ("numerator", "denominator")},
    "exciter.saturation": _saturation,
    "machine.frequency": _positive,
    "stabiliser.ks": _number,
    **{f"stabiliser.{name}": _not_negative for name in ("tw", "t1", "t2", "t3", "t4")},
    "limits.regulator": _range,
    "limits.anti_windup": _switch,
    **{f"ranges.{key}": partial(_range, read=read) for key, read in _SCALARS.items()},
    **{f"present.{gain}": _number for gain in ("kp", "ki", "kd", "kd2", "ti", "td", "td2")},
    **{f"present.{name}": _not_negative for name in ("tf", "lambda", "mu", "b", "c")},
    **{
        f"specifications.max_{name}": _positive
        for name in ("rise_time", "settling_time", "ms", "effort", "noise_gain", "bandwidth")
    },
    **{
        f"specifications.{name}": _not_negative
        for name in ("max_overshoot", "min_phase_margin", "min_gain_margin", "min_damping")
    },
}
