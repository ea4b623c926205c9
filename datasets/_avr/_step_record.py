"""A recorded test: times, an input and an output, from a recorder's file or from arrays."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from wildtune._support import Array, FilePath, InputError

from .._text import Block, open_table
from ._clock import Clock
from ._record_columns import Column, find_all, is_called, is_date, is_time, unit_of_time, without_unit
from ._time_units import given_unit, likely_unit, seconds_in

MAX_ROWS = 5_000_000

_TOP = 10  # rows, among which there may be units and descriptions


@dataclass(frozen=True, eq=False)
class StepRecord:
    """Samples in the order of their `times`, which are seconds from the first. A missing value is NaN."""

    times: Array
    input: Array
    output: Array
    input_name: str = "input"
    output_name: str = "output"


def read_step_record(
    path: FilePath,
    input: Column,
    output: Column,
    time: Column | None = None,
    time_unit: str | float | None = None,
) -> StepRecord:
    """Read three columns of a table, given by name or by number. The time's is found if it is not given."""
    unit = None if time_unit is None else given_unit(time_unit)
    named = [each for each in (input, output, time) if not str(each).isdecimal()]
    table = open_table(path, lambda name: is_time(name) or any(is_called(name, each) for each in named))
    try:
        columns = find_all(table.names, input, output, time)
    except InputError as error:
        raise InputError(str(error), path, table.header_line) from None
    rows = _Rows(table.names, columns)
    for block in table.blocks():
        rows.add(block)
    if not rows.count:
        raise InputError("there are no samples below the header", path)
    lines, times, inputs, outputs = np.concatenate(rows.parts, axis=1)
    try:
        times = (
            rows.clock.seconds(unit or rows.unit)
            if rows.clock
            else _seconds(times, unit or rows.unit, rows.label)
        )
    except InputError as error:
        raise InputError(str(error), path) from None
    return _in_order(
        StepRecord(times, inputs, outputs, *(table.names[at] for at in columns[1:])), path, lines
    )


def step_record(table: Any, input: Any, output: Any, time: Any, time_unit: str | float | None) -> StepRecord:
    """The same from a data frame or a dict of columns or, if `table` is None, from three arrays."""
    names = ["time", "input", "output"]
    if table is not None:
        if not hasattr(table, "keys"):
            raise InputError(f"the record must be a file, a data frame or a dict, not {type(table).__name__}")
        keys = list(table.keys())
        chosen = [keys[at] for at in find_all([str(key) for key in keys], input, output, time)]
        names, (time, input, output) = [str(key) for key in chosen], (table[key] for key in chosen)
    unit = unit_of_time(names[0]) if time_unit is None else given_unit(time_unit)
    if np.ndim(time) == 1 and len(time) and getattr(getattr(time, "dtype", None), "kind", "") in ("m", "M"):
        time, unit = (time - time.min()) / np.timedelta64(1, "s"), 1.0
    arrays = [_numbers(*each) for each in zip(names, (time, input, output), strict=True)]
    if len({len(each) for each in arrays}) > 1:
        raise InputError(
            f"the time, input and output differ in length: {', '.join(str(len(a)) for a in arrays)}"
        )
    times, inputs, outputs = np.array(arrays)[:, np.isfinite(arrays[0])]
    if not len(times):
        raise InputError("there are no samples")
    return _in_order(StepRecord(_seconds(times, unit, ""), inputs, outputs, *names[1:]), None, None)


class _Rows:
    """Gathers the line, time, input and output of each row that has a time."""

    def __init__(self, names: Sequence[str], columns: tuple[int, int, int]) -> None:
        self.parts: list[Array] = []
        self.count = 0
        self.clock: Clock | None = None
        self._time, *self._signals = columns
        self._date = next((at for at, name in enumerate(names) if is_date(name) and at not in columns), None)
        self.unit, self.label = unit_of_time(names[self._time]), without_unit(names[self._time])[1]

    def add(self, block: Block) -> None:
        whole = np.arange(len(block.rows)) < len(block.rows) - block.cut
        if not self.count:
            whole[: self._look_at_top(block)] = False
        block = block.select(whole & block.filled(self._time))
        times = np.zeros(len(block.rows)) if self.clock else block.numbers(self._time)
        if self.clock and block.rows:
            dates = None if self._date is None else block.texts(self._date)
            refuse = partial(
                block.refuse, column=self._time, cause="is not a clock time such as 14:03:27.125"
            )
            self.clock.add(block.texts(self._time), dates, refuse)
        part = np.array([block.line_numbers, times, *map(block.numbers, self._signals)])[
            :, np.isfinite(times)
        ]
        self.parts.append(part)
        self.count += part.shape[1]
        if self.count > MAX_ROWS:
            raise InputError(f"more than the limit of {MAX_ROWS:,} rows; cut out the test", block.path)

    def _look_at_top(self, block: Block) -> int:
        """Take the time's unit from a row of units, see if the times are a clock's, and count such rows."""
        times, *signals = (block.texts(at)[:_TOP] for at in (self._time, *self._signals))
        has_digits = [any(map(str.isdecimal, "".join(cells))) for cells in zip(times, *signals, strict=True)]
        count = has_digits.index(True) if any(has_digits) else 0
        asides = [text.split(block.delimiter.strip(" ") or None) for row, text in block.asides if not row]
        for label in [cells[self._time] for cells in asides if len(cells) == len(block.names)] + times[
            :count
        ]:
            label = label.strip(' "')
            self.unit, self.label = self.unit or seconds_in(label), self.label or label
        if any(":" in cell for cell in times[count:]):
            self.clock = Clock()
        return count


def _numbers(name: str, values: Any) -> Array:
    try:
        array = np.asarray(values, float)
    except (TypeError, ValueError):
        array = np.zeros(())
    if array.ndim != 1:
        raise InputError(f"the {name} must be a row of numbers; or give a record, and name its columns")
    return array


def _seconds(numbers: Array, unit: float | None, label: str) -> Array:
    if unit is None and label:
        warnings.warn(
            f"{label!r} is no known unit of time, so seconds are taken; see --time-unit", stacklevel=2
        )
    return (numbers - numbers[0]) * (unit or likely_unit(numbers))


def _in_order(record: StepRecord, path: FilePath | None, lines: Array | None) -> StepRecord:
    """Oldest first, from 0. Times that turn back are refused: they are likely two tests in one file."""
    steps = np.diff(record.times)
    direction = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    if (back := np.flatnonzero(steps * direction < 0)).size:
        row = int(back[0]) + 1
        cause = f"the time turns back by {abs(steps[row - 1]):g} s; keep one test, with its rows in order"
        raise (
            InputError(cause, path, int(lines[row]))
            if lines is not None
            else InputError(f"at {row}, {cause}")
        )
    times, inputs, outputs = (each[::direction] for each in (record.times, record.input, record.output))
    inputs, outputs = (np.where(np.isfinite(each), each, np.nan) for each in (inputs, outputs))
    times = _spread(times - times[0], outputs)
    return StepRecord(times, inputs, outputs, record.input_name, record.output_name)


def _spread(times: Array, outputs: Array) -> Array:
    """Share out each tick of a clock that is slower than the sampling among its samples."""
    known = np.isfinite(outputs)
    repeated = np.diff(times[known]) == 0
    if not times[-1] or repeated.sum() < 0.25 * known.sum() or not np.diff(outputs[known])[repeated].any():
        return times
    starts = np.flatnonzero(np.diff(times)) + 1
    if len(starts) < 2:
        return times
    warnings.warn(
        "the clock is slower than the sampling, so samples are spread evenly over its ticks", stacklevel=2
    )
    rows, step = np.arange(len(times)), np.ptp(times[starts]) / np.ptp(starts)
    beyond = rows - np.clip(rows, starts[0], starts[-1])
    spread = np.interp(rows, starts, times[starts]) + step * beyond
    return spread - spread[0]
