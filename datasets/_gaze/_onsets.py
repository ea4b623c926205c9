"""A separate table that says when each target was shown, and where."""

import re
import warnings

import numpy as np

from wildtune._support import Array, FilePath, InputError

from .._text import Table, read_lines
from ._columns import missing_column, plain_name, role_of, units_in

MAX_ONSETS = 1_000_000

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_TIMES = re.compile(
    r"(?:target|stimulus|stim|time|t)?(onset|start|offset|end|stop|duration)(?:time)?(?:[mu]?s(?:ec|ecs|econds)?)?"
)
_SYNONYMS = {"start": "onset", "offset": "end", "stop": "end", "target_x": "x", "target_y": "y"}


def targets_at(times: Array, time_units: str | None, path: FilePath) -> Array:
    """For each time, the x, y and number of the target then shown; NaN if there was none."""
    onsets, ends, targets = _read_onsets(path, time_units)
    latest = np.searchsorted(onsets, times, side="right") - 1
    shown = (latest >= 0) & (times < ends[latest])
    seen = len(np.unique(latest[shown]))
    if seen <= len(onsets) / 2:
        known = times[np.isfinite(times)]
        span = f"runs from {known.min():.12g} to {known.max():.12g}" if len(known) else "has no times"
        raise InputError(
            f"only {seen} of {len(onsets)} targets fall in the recording: the onsets run from "
            f"{onsets[0]:.12g} to {onsets[-1]:.12g}, and the recording {span}. "
            "Use the same clock and units for both",
            path,
        )
    if (np.diff(latest[shown]) < -1).any():
        warnings.warn("the recording's clock runs back over the targets; is it several in one?", stacklevel=3)
    if seen < len(onsets):
        warnings.warn(f"{len(onsets) - seen} of {len(onsets)} targets have no samples", stacklevel=3)
    return np.where(shown[:, None], targets[latest], np.nan)


def _role(name: str) -> str | None:
    match = _TIMES.fullmatch(plain_name(name))
    role = match[1] if match else role_of(name)
    return _SYNONYMS.get(role, role) if role else None


def _read_onsets(path: FilePath, time_units: str | None) -> tuple[Array, Array, Array]:
    """Onsets in order, ends, and targets. Without an end, the last lasts as long as the others do."""
    columns = _read_columns(path, time_units)
    onsets = columns["onset"]
    if "end" in columns:
        ends = columns["end"]
    elif "duration" in columns:
        ends = onsets + columns["duration"]
    else:
        ends = np.append(onsets[1:], onsets[-1] + np.median(np.diff(onsets)) if len(onsets) > 1 else np.inf)
    ids = columns.get("target_id", np.full(len(onsets), np.nan))
    targets = np.column_stack([columns["x"], columns["y"], ids])
    targets[ids < 0] = np.nan
    return onsets, np.where(np.isnan(ends), np.inf, ends), targets


def _read_columns(path: FilePath, time_units: str | None) -> dict[str, Array]:
    table = Table(read_lines(path), path, lambda name: bool(_role(name)))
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
    for role in {"onset", "end", "duration"} & set(columns):
        units = units_in(table.names[indices[role]]) or units_in(table.names[indices["onset"]])
        if units in _SECONDS and time_units in _SECONDS:
            columns[role] = np.round(columns[role] * (_SECONDS[units] / _SECONDS[time_units]), 9)
    return columns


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
    wanted = ("onset", "x", "y", "end", "duration", "target_id")
    return {role: roles.index(role) for role in wanted if role in roles}
