"""An open recording of any format: its blocks of rows, and the samples in each."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import tee
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wildtune._support import Array, FilePath, InputError, Mask, check_choice, check_number

from .._text import Block, Original, Table, TableCopy, table_writer
from ._clock import Timekeeper
from ._columns import find_columns, find_named
from ._formats import is_special, open_source, table_format
from ._names import EYES, ROLES, names_people, plain_name, role_of, units_in
from ._positions import Positions
from ._recording import Clock, GazeRecording
from ._rows import sample_rows
from ._units import UNITS


@dataclass(frozen=True)
class GazeFile:
    """A recording on disk, and how to read it. `read_gaze` describes the options.

    `clock` is that of a calibration, whose units then serve a column of the same name.
    """

    path: FilePath
    targets: FilePath | None = None
    columns: Mapping[str, str] | None = None
    missing: Sequence[str | float] | str = ()
    units: str | None = None
    validation: int | None = None
    min_confidence: float = 0.6
    by: str | None = None
    clock: Clock | None = None

    def __post_init__(self) -> None:
        for role in self.columns or ():
            check_choice("column role", role, ROLES)
        if self.units is not None:
            check_choice("units", self.units, UNITS)
        check_number("min_confidence", self.min_confidence, 0)
        if not isinstance(self.by, str | None):
            raise InputError(f"for a file, by must be the name of a column, not {self.by!r:.40}")


class GazeStream:
    """An open recording, which can be read once.

    `units` is what the user, the header or the format states, else None. To make a `copy`, give the
    `delimiter` that a converted file is to have.
    """

    def __init__(self, file: GazeFile, delimiter: str | None = None) -> None:
        named = {role: str(name) for role, name in (file.columns or {}).items()}
        wanted = {plain_name(name) for name in named.values() if not name.strip().isdigit()}
        self.source = open_source(file.path, delimiter or "\t")
        lines, self._converted = self.source.lines, None
        if delimiter and self.source.converted:
            lines, self._converted = tee(lines)
        self.table = Table(
            lines,
            file.path,
            lambda name: bool(role_of(name)) or is_special(name) or plain_name(name) in wanted,
            self.source.start,
            self.source.names,
        )
        names = self.table.names
        self._format = self.source.format or table_format(names)
        self.columns = find_columns(self.table, named, self._format)
        self.units = self._settle_units(file.units, named)
        self.by = names[find_named(self.table, file.by)] if file.by else None
        self._labelled = {
            name: index for index, name in enumerate(names) if name == self.by or names_people(name)
        }
        marks = [file.missing] if isinstance(file.missing, str) else [str(mark) for mark in file.missing]
        self.positions = Positions(self.columns, self._format, marks, file.min_confidence)
        time = self.columns.roles.get("time")
        self.timekeeper = None if time is None else Timekeeper(names, time, self._format, file.clock)

    def blocks(self) -> Iterator[tuple[Block, Mask]]:
        """Yield each block of rows, and which of them are samples."""
        for number, block in enumerate(self.table.blocks()):
            yield block, sample_rows(block, self._format, self.columns.roles.get("time"), is_first=not number)
        self.positions.conclude()

    def samples(self, block: Block) -> GazeRecording:
        """The gaze and the labels in a block that holds only samples."""
        gaze = {eye: self.positions.gaze(block, eye) for eye in self.columns.eyes}
        trial = self.columns.roles.get("trial")
        samples = GazeRecording(
            eyes={eye: points for eye, (points, _) in gaze.items()},
            empty={eye: empty for eye, (_, empty) in gaze.items()},
            trials=None if trial is None else _labels(block, trial),
            labels={name: _labels(block, column) for name, column in self._labelled.items()},
            by=self.by,
            source=self.table.path,
            calibrations=tuple(self.source.calibrations),
            origin=self._format.origin,
            y_up=self._format.y_up,
        )
        return self.source.annotate(block, samples)

    def seconds(self, ticks: Array, samples: GazeRecording) -> Array | None:
        """The `ticks` of some `samples` as seconds. People may alternate, so the first gives the rate."""
        assert self.timekeeper
        first = np.ones(len(ticks), dtype=bool)
        for labels in samples.labels.values():
            first &= labels == labels[:1]
        self.timekeeper.settle(ticks[first])
        self.timekeeper.settle(ticks)
        return self.timekeeper.seconds(ticks)

    @contextmanager
    def copy(self, path: FilePath, added: Sequence[str]) -> Iterator[TableCopy]:
        """Write the recording to `path` again, with the `added` columns."""
        original = (
            Original("utf-8", b"", self._converted) if self._converted else Original.of(self.table.path)
        )
        with table_writer(path, original.codec, original.mark) as file:
            copy = TableCopy(self.table, original.lines, file)
            copy.heading(added)
            yield copy
            copy.finish()

    def _settle_units(self, given: str | None, named: Mapping[str, str]) -> str | None:
        """A format's units do not hold for other columns that the user names."""
        form, path = self._format, self.table.path
        roles = [EYES[eye] + axis for eye in self.columns.eyes for axis in "xy"]
        names = [self.columns.name(role) for role in roles]
        is_own = form is self.source.format or not set(roles) & set(named) or form.fits(names)
        stated = {units_in(name) or (form.units if is_own else None) for name in names}
        found = [units for units in UNITS if units in stated]
        if len(found) > 1:
            cause = f"the columns of gaze mix {' and '.join(found)}; choose some with --column"
            raise InputError(cause, path, self.table.header_line)
        if given and found and given != found[0] and (form.is_firm or any(map(units_in, names))):
            raise InputError(f"the file says that gaze is in {found[0]}, not {given}", path)
        return given or next(iter(found), None)


def delimiter_for(path: FilePath) -> str | None:
    """The delimiter that the name of a new table asks for, if any."""
    suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    if suffix in (".asc", ".xlsx", ".xls", ".json", ".parquet"):
        raise InputError(f"the result is a delimited table, not {suffix}; name it .tsv or .csv", path)
    return {".csv": ",", ".tsv": "\t"}.get(suffix)


def _labels(block: Block, column: int) -> NDArray[Any]:
    """A column's text, with one string in memory for each different cell."""
    texts = block.texts(column)
    stripped = {text: text.strip() for text in set(texts)}
    return np.array(list(map(stripped.__getitem__, texts)), dtype=object)
