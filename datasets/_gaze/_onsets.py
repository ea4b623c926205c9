"""A separate table that says when each target was shown, and where."""

import re
import warnings

import numpy as np
from numpy.typing import NDArray

from wildtune._support import Array, FilePath, InputError

from .._text import Table, open_table
from ._clock import SECONDS
from ._columns import missing_column
from ._names import plain_name, role_of, units_in

MAX_ONSETS = 1_000_000

_TIMES = re.compile(
    r"(?:target|stimulus|stim|time|t)?(onset|start|offset|end|stop|duration)(?:time(?:stamp)?)?"
    r"(?:[mun]?s(?:ec|ecs|econds)?)?"
)
_WANTED = ("onset", "x", "y", "end", "duration", "target_id")
_SYNONYMS = {"start": "onset", "offset": "end", "stop": "end", "target_x": "x", "target_y": "y"}


class Onsets:
    """Finds the target of each sample, a piece of the recording at a time."""

    def __init__(self, path: FilePath) -> None:
        self._path = path
        self._columns, self._units = _read_columns(path)
        ids = self._columns.get("target_id", np.full(len(self._columns["onset"]), np.nan))
        self._targets = np.column_stack([self._columns["x"], self._columns["y"], ids])
        self._targets[ids < 0] = np.nan
        self._spans: tuple[Array, Array] | None = None
        self._seen = np.zeros(len(ids), dtype=bool)
        self._low, self._high, self._runs_back = np.inf, -np.inf, False

    def at(self, ticks: Array, units: str | None, *, is_stated: bool) -> Array:
        """The x, y and number of the target shown at each time; NaN if there was none.

        The `ticks` are in the recording's own `units`. Where those are only inferred, onsets that fit
        better as they stand are not converted.
        """
        if self._spans is None:
            choices = [self._in(units)] if is_stated else [self._in(units), self._in(None)]
            self._spans = max(choices, key=lambda spans: len(set(_latest(ticks, *spans).tolist()) - {-1}))
        latest = _latest(ticks, *self._spans)
        self._seen[latest[latest >= 0]] = True
        self._runs_back |= bool((np.diff(latest[latest >= 0]) < -1).any())
        self._low = np.fmin.reduce(ticks, initial=self._low)
        self._high = np.fmax.reduce(ticks, initial=self._high)
        return np.where(latest[:, None] >= 0, self._targets[latest], np.nan)

    def conclude(self, *, one_person: bool) -> None:
        """Refuse onsets of which most lie outside the recording, and warn of lesser doubts."""
        onsets, _ = self._spans or self._in(None)
        seen = int(self._seen.sum())
        if seen <= len(onsets) / 2:
            span = (
                f"runs from {self._low:.12g} to {self._high:.12g}" if self._low < np.inf else "has no times"
            )
            raise InputError(
                f"only {seen} of {len(onsets)} targets fall in the recording: the onsets run from "
                f"{onsets[0]:.12g} to {onsets[-1]:.12g}, and the recording {span}. "
                "Use the same clock and units for both",
                self._path,
            )
        if self._runs_back and one_person:
            warnings.warn(
                "the recording's clock runs back over the targets; is it several in one?", stacklevel=3
            )
        if seen < len(onsets):
            warnings.warn(f"{len(onsets) - seen} of {len(onsets)} targets have no samples", stacklevel=3)

    def _in(self, units: str | None) -> tuple[Array, Array]:
        """Onsets and ends. Without an end, the last target lasts as long as the others do."""
        times = {}
        for role, own in self._units.items():
            times[role] = self._columns[role]
            if own in SECONDS and units in SECONDS and own != units:
                times[role] = times[role] * (SECONDS[own] / SECONDS[units])
        onsets = times["onset"]
        last = onsets[-1] + np.median(np.diff(onsets)) if len(onsets) > 1 else np.inf
        ends = times.get(
            "end", onsets + times["duration"] if "duration" in times else np.append(onsets[1:], last)
        )
        return onsets, np.where(np.isnan(ends), np.inf, ends)


def holds_onsets(path: FilePath) -> bool:
    """Whether a file is a table of targets, whose x and y are no gaze."""
    try:
        roles = set(map(_role, _open(path).names))
    except InputError:
        return False
    return {"onset", "x", "y"} <= roles and "time" not in roles


def _open(path: FilePath) -> Table:
    return open_table(path, lambda name: _role(name) in ("time", *_WANTED))


def _latest(ticks: Array, onsets: Array, ends: Array) -> NDArray[np.intp]:
    """The row of each time's target, or -1. A sample at an onset has that target, however the two rounded."""
    ticks = ticks + 4 * np.abs(np.spacing(ticks))
    latest = np.searchsorted(onsets, ticks, side="right") - 1
    return np.where(ticks < ends[latest], latest, -1)


def _role(name: str) -> str | None:
    match = _TIMES.fullmatch(plain_name(name))
    role = match[1] if match else role_of(name)
    return _SYNONYMS.get(role, role) if role else None


def _read_columns(path: FilePath) -> tuple[dict[str, Array], dict[str, str | None]]:
    """Each role's column in the order of the onsets, and the units of those that are times."""
    table = _open(path)
    indices = _find_columns(table)
    parts, count = [], 0
    for block in table.blocks():
        part = [block.numbers(index, strict=role != "target_id") for role, index in indices.items()]
        part = [np.where(np.abs(values) < 1e30, values, np.nan) for values in part]
        if len(unset := np.flatnonzero(np.isnan(part[0]))):
            raise InputError("this target has no onset", path, block.line_numbers[unset[0]])
        if (count := count + len(block.rows)) > MAX_ONSETS:
            raise InputError(f"more than the limit of {MAX_ONSETS:,} targets", path)
        parts.append(part)
    if not count:
        raise InputError("there are no targets below the header", path)
    rows = np.hstack(parts)
    columns = dict(zip(indices, rows[:, np.argsort(rows[0], kind="stable")], strict=True))
    stated = {
        role: units_in(table.names[indices[role]]) for role in {"onset", "end", "duration"} & set(columns)
    }
    return columns, {role: units or stated["onset"] for role, units in stated.items()}


def _find_columns(table: Table) -> dict[str, int]:
    """The column of each role, onsets first."""
    roles = [_role(name) for name in table.names]
    if "onset" not in roles:
        roles = ["onset" if role == "time" else role for role in roles]
    for role in ("onset", "x", "y"):
        if role not in roles:
            raise missing_column(table, f"a column {role!r}")
        if roles.count(role) > 1:
            raise InputError(f"{roles.count(role)} columns could be {role!r}", table.path, table.header_line)
    return {role: roles.index(role) for role in _WANTED if role in roles}
