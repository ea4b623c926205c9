"""Which column of a gaze table plays each role: by the user's word, the format's, or its name."""

from collections.abc import Mapping
from dataclasses import dataclass

from wildtune._support import InputError

from .._text import Table
from ._formats import Format, MissingColumn
from ._names import EYES, plain_name, preference, role_of


@dataclass(frozen=True)
class Columns:
    """The index of the column that plays each role. Where x and y share one, its cells are pairs."""

    names: list[str]
    roles: dict[str, int]

    @property
    def eyes(self) -> list[str]:
        return [eye for eye, prefix in EYES.items() if prefix + "x" in self.roles]

    def pair(self, prefix: str) -> tuple[int, int]:
        return self.roles[prefix + "x"], self.roles[prefix + "y"]

    def name(self, role: str) -> str:
        return self.names[self.roles[role]]


def find_columns(table: Table, named: Mapping[str, str], form: Format) -> Columns:
    """Give each role a column. Naming one column of gaze turns off the search for other eyes."""
    roles = {role: find_named(table, name) for role, name in named.items()}
    roles = _gazepoint_flags(table, roles) | roles
    chosen = [prefix for prefix in EYES.values() if prefix + "x" in named or prefix + "y" in named]
    unwanted = {prefix + axis for prefix in EYES.values() if chosen and prefix not in chosen for axis in "xy"}
    unwanted |= set(form.ignored)
    roles = {role: index for role, index in form.roles(table.names).items() if role not in unwanted} | roles
    suggested = [role_of(name) for name in table.names]
    for role in dict.fromkeys(suggested):
        if role and role not in roles and role not in unwanted:
            free = [
                index for index, each in enumerate(suggested) if each == role and index not in roles.values()
            ]
            if free:
                roles[role] = _best(table, role, free)
    columns = Columns(table.names, roles)
    for prefix in (*EYES.values(), "target_"):
        for axis, other in ("xy", "yx"):
            if prefix + axis in roles and prefix + other not in roles:
                partner = f"the {other} column that goes with {columns.name(prefix + axis)!r}"
                raise missing_column(table, partner, f"--column {prefix}{other}=NAME")
    if not columns.eyes:
        raise missing_column(table, "columns of gaze", "--column x=NAME --column y=NAME")
    return columns


def find_named(table: Table, wanted: str) -> int:
    """The column of this name, or else of this name in another letter case or punctuation."""
    for form in (str.strip, str.casefold, plain_name):
        matches = [index for index, name in enumerate(table.names) if form(name) == form(wanted)]
        if len(matches) > 1:
            raise InputError(f"{len(matches)} columns match {wanted!r}", table.path, table.header_line)
        if matches:
            return matches[0]
    raise missing_column(table, f"the column {wanted!r}")


def missing_column(table: Table, what: str, option: str | None = None) -> MissingColumn:
    """The error for a column that is not there, with the names that are."""
    listed = ", ".join(repr(name[:40]) for name in table.names[:20]) + (", ..." if table.names[20:] else "")
    if table.headless and table.names[0] == "1":
        listed += " (there is no header, so the columns are named by number)"
    advice = f". Use {option}" if option else ""
    return MissingColumn(f"cannot find {what} among {listed}{advice}", table.path, table.header_line)


def _gazepoint_flags(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """Each of Gazepoint's points of gaze has a flag of its own, as FPOGV is for FPOGX."""
    names, flags = [plain_name(name) for name in table.names], {}
    for prefix in EYES.values():
        name = names[roles[prefix + "x"]] if prefix + "x" in roles else ""
        if name.endswith("pogx") and (flag := name[:-1] + "v") in names:
            flags[prefix + "valid"] = names.index(flag)
    return flags


def _best(table: Table, role: str, candidates: list[int]) -> int:
    if not role.endswith(("x", "y")):
        return candidates[0]
    first, *others = sorted(candidates, key=lambda index: preference(table.names[index]))
    if others and preference(table.names[first]) == preference(table.names[others[0]]):
        rivals = f"{table.names[first]!r} and {table.names[others[0]]!r}"
        cause = f"both {rivals} could be {role}; choose with --column {role}=NAME"
        raise InputError(cause, table.path, table.header_line)
    return first
