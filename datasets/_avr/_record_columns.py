"""Which of a recorder's columns is which, and the units in their names."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

from wildtune._support import InputError

from ._time_units import seconds_in

Column = str | int  # a name, or a number from 1

_UNIT = re.compile(r"(.+?)\s*(?:[(\[{](.*)[)\]}]|/\s*(\S+)| in (\S+))")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\dA-Z_]*")
_TIME = {
    "t",
    "time",
    "times",
    "timestamp",
    "datetime",
    "elapsed",
    "clock",
    "zeit",
    "uhrzeit",
    "temps",
    "tiempo",
}
_QUALIFIERS = {
    "stamp",
    "relative",
    "rel",
    "absolute",
    "local",
    "utc",
    "unix",
    "sample",
    "test",
    "sim",
    "of",
    "and",
}
_DATE = {"date", "datum", "fecha"}


def without_unit(name: str) -> tuple[str, str]:
    """``Efd (V)``, ``Efd [V]``, ``Efd / V`` and ``Efd in V`` are all ``Efd`` and ``V``."""
    name = unicodedata.normalize("NFKC", name).lstrip("#% ").replace("\n", " ") or name
    match = _UNIT.fullmatch(name)
    return (match[1], match[match.lastindex or 2]) if match else (name, "")


def is_called(name: str, wanted: Column | None) -> bool:
    return isinstance(wanted, str) and _plain(wanted) in (_plain(name), _plain(without_unit(name)[0]))


def is_time(name: str) -> bool:
    """Such as ``t``, ``Elapsed time (ms)``, ``Date/Time`` or ``Seconds``, but not ``Rise time``."""
    words = _words(name)[: len(_words(without_unit(name)[0])) + ("/" in name)]
    rest = {word for word in words if not seconds_in(word)}
    if re.search(r"[\d,;|\t]", without_unit(name)[0]) or re.search(r"[)\]].*[(\[]", name):
        return False
    if not rest:
        return len(words) == 1 and len(words[0]) > 1
    return bool(rest & _TIME) and rest <= _TIME | _DATE | _QUALIFIERS


def is_date(name: str) -> bool:
    return bool(_DATE.intersection(_words(name))) and not is_time(name)


def unit_of_time(name: str) -> float | None:
    """The unit that ends a name such as ``Time (ms)``, ``time_ms`` or ``Minutes``."""
    words = _words(name)
    return seconds_in(without_unit(name)[1]) or (seconds_in(words[-1]) if words else None)


def find(names: Sequence[str], wanted: Column, role: str) -> int:
    """The index of the column with this name, with this name but for case and unit, or with this number."""
    exact = [index for index, name in enumerate(names) if name == wanted]
    found = exact or [index for index, name in enumerate(names) if is_called(name, wanted)]
    if len(found) > 1:
        numbers = " and ".join(str(index + 1) for index in found)
        raise InputError(f"columns {numbers} are all called {wanted!r}; give the {role}'s number instead")
    if found:
        return found[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    close = difflib.get_close_matches(str(wanted), names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"there is no column {wanted!r} for the {role}.{hint} {_listed(names)}")


def find_all(
    names: Sequence[str], input: Column, output: Column, time: Column | None
) -> tuple[int, int, int]:
    """The columns of the time, the input and the output."""
    signals = find(names, input, "input"), find(names, output, "output")
    others = [index for index in range(len(names)) if index not in signals]
    times = [index for index in others if is_time(names[index])]
    times += [index for index in others if is_date(names[index]) or names[index] == "1"]
    if time is None and not times:
        raise InputError(f"no column is called time; name one with --time. {_listed(names)}")
    columns = (times[0] if time is None else find(names, time, "time"), *signals)
    if len(set(columns)) < 3:
        raise InputError("the time, the input and the output must be three different columns")
    return columns


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:30])
    return f"The columns are {shown}{', and more' * (len(names) > 30)}"


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(name)]


def _plain(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())
