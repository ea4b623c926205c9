"""What the columns of a gaze table mean, told from their names or by the user."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from wildtune._support import InputError, check_choice

from .._text import Table

EYES = {"left": "left_", "right": "right_", "gaze": ""}  # each eye, and the prefix of its roles
ROLES = (
    *(prefix + part for prefix in EYES.values() for part in ("x", "y", "valid")),
    *("target_x", "target_y", "target_id", "time"),
)

_WORDS = {
    "left": "left l",
    "right": "right r",
    "x": "x horizontal",
    "y": "y vertical",
    "gaze": "gaze bpog pog por g",
    "target": "target targ tar tgt stimulus stim dot true t",
    "id": "id index number nr",
    "valid": "validity valid v",
    "time": "timestamp time",
    "recording": "recording",
    "pixels": "pixels pixel pix px",
    "fractions": "normalized normalised norm",
    "degrees": "degrees degree deg dva",
    "mm": "mm",
    "s": "seconds secs sec s",
    "ms": "milliseconds msec ms",
    "us": "microseconds usec us",
    "": "point position pos coordinate coord location actual eye raw screen on display area dacs mcs adcs "
    "average avg device system tracker sample",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_MEANINGS, key=len, reverse=True)))
_UNITS = ("pixels", None, "fractions", "degrees", "mm", "s", "ms", "us")  # in order of preference
_SUFFIX = re.compile(r"[\[(].*")


@dataclass(frozen=True)
class Columns:
    """The index of the column that plays each role."""

    names: list[str]
    roles: dict[str, int]

    @property
    def eyes(self) -> list[str]:
        return [eye for eye, prefix in EYES.items() if prefix + "x" in self.roles]

    def pair(self, prefix: str) -> tuple[int, int]:
        return self.roles[prefix + "x"], self.roles[prefix + "y"]

    def name(self, role: str) -> str:
        return self.names[self.roles[role]]


def plain_name(name: str) -> str:
    """A name without its letter case, its punctuation and any suffix in brackets."""
    return re.sub(r"[\W_]+", "", _SUFFIX.sub("", name)).casefold()


def units_in(name: str) -> str | None:
    """The units of position or time that a column's name states."""
    spelled = re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    words = re.findall("[a-z]+", spelled.replace("\N{GREEK SMALL LETTER MU}", "u").replace("°", " deg"))
    joined = [meaning for word in words for meaning in _meanings(word) if meaning != "s"]  # as in DACSmm
    meanings = [*map(_MEANINGS.get, words), *joined]
    return next((units for units in _UNITS if units and units in meanings), None)


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """The role that a column's name suggests, such as ``left_x`` for ``Gaze point left X [px]``."""
    plain = plain_name(name)
    words = set(_meanings(plain)) - {"", *_UNITS}
    if "eyepos" in plain or (plain.endswith("v") and "pog" not in plain):  # the head's place, a voltage
        return None
    if plain == "t" or words in ({"time"}, {"time", "recording"}, {"time", "gaze"}):
        return "time"
    if plain in ("target", "tar"):
        return "target_id"
    words.discard("gaze")
    return next((role for role in ROLES if words == set(role.split("_"))), None)


def find_columns(table: Table, named: Mapping[str, str]) -> Columns:
    """Give each role a column. Naming one column of gaze turns off the search for other eyes."""
    roles = {role: _find_named(table, name) for role, name in named.items()}
    roles = _gazepoint_flags(table, roles) | roles
    chosen = [prefix for prefix in EYES.values() if prefix + "x" in named or prefix + "y" in named]
    unwanted = {prefix + axis for prefix in EYES.values() if chosen and prefix not in chosen for axis in "xy"}
    for role in ROLES:
        if role not in roles and role not in unwanted:
            candidates = [index for index, name in enumerate(table.names) if role_of(name) == role]
            if candidates := [index for index in candidates if index not in roles.values()]:
                roles[role] = _best(table, role, candidates)
    columns = Columns(table.names, roles)
    for prefix in (*EYES.values(), "target_"):
        for axis, other in ("xy", "yx"):
            if prefix + axis in roles and prefix + other not in roles:
                partner = f"the {other} column that goes with {columns.name(prefix + axis)!r}"
                raise missing_column(table, partner, f"--column {prefix}{other}=NAME")
    if not columns.eyes:
        raise missing_column(table, "columns of gaze", "--column x=NAME --column y=NAME")
    return columns


def check_roles(named: Mapping[str, str]) -> None:
    """Refuse a role that does not exist."""
    for role in named:
        check_choice("column role", role, ROLES)


def missing_column(table: Table, what: str, option: str | None = None) -> InputError:
    """The error for a column that is not there, with the names that are."""
    listed = ", ".join(repr(name[:40]) for name in table.names[:20]) + (", ..." if table.names[20:] else "")
    if table.headless:
        listed += " (there is no header, so the columns are named by number)"
    advice = f". Use {option}" if option else ""
    return InputError(f"cannot find {what} among {listed}{advice}", table.path, table.header_line)


def _meanings(plain: str) -> list[str]:
    """What each word of a name means; nothing unless every word is known."""
    words = _WORD.findall(plain)
    return [_MEANINGS[word] for word in words] if "".join(words) == plain else []


def _find_named(table: Table, wanted: str) -> int:
    for form in (str.strip, str.casefold, plain_name):
        matches = [index for index, name in enumerate(table.names) if form(name) == form(wanted)]
        if len(matches) > 1:
            raise InputError(f"{len(matches)} columns match {wanted!r}", table.path, table.header_line)
        if matches:
            return matches[0]
    raise missing_column(table, f"the column {wanted!r}")


def _gazepoint_flags(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """Each of Gazepoint's points of gaze has a flag of its own, as FPOGV is for FPOGX."""
    names, flags = [plain_name(name) for name in table.names], {}
    for prefix in EYES.values():
        name = names[roles[prefix + "x"]] if prefix + "x" in roles else ""
        if name.endswith("pogx") and (flag := name[:-1] + "v") in names:
            flags[prefix + "valid"] = names.index(flag)
    return flags


def _best(table: Table, role: str, candidates: list[int]) -> int:
    """Prefer a column that says that it is gaze, and pixels to other units."""
    if not role.endswith(("x", "y")):
        return candidates[0]

    def rank(index: int) -> tuple[bool, int]:
        name = table.names[index]
        return "gaze" not in _meanings(plain_name(name)), _UNITS.index(units_in(name))

    first, *others = sorted(candidates, key=rank)
    if others and rank(first) == rank(others[0]):
        rivals = f"{table.names[first]!r} and {table.names[others[0]]!r}"
        cause = f"both {rivals} could be {role}; choose with --column {role}=NAME"
        raise InputError(cause, table.path, table.header_line)
    return first
