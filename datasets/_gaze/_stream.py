"""A recording in any format, as a stream of blocks: read from, and written again with new columns."""

import gzip
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from wildtune._support import Array, FilePath, InputError, Mask, atomic_path, check_choice

from .._text import Block, Table, parse_number, read_lines
from ._columns import EYES, check_roles, find_columns, plain_name, role_of, units_in
from ._eyelink import AscFile, Validation, is_asc
from ._units import UNITS, present

_LOST = (-32768, -9999, -999, 9999)  # in both coordinates at once, these are no position
_SUSPECT = (0, -1)  # these may be one, so they only earn a warning
_GAZEPOINT_CLOCK = re.compile(r"time\s*\(\d{4}", re.IGNORECASE)  # with the date
_NOT_VALID = {"invalid", "false", "no"}


class GazeStream:
    """An open recording.

    `units` is what the user or the header states, else None. An ASC file becomes a table with
    `asc_delimiter` between its cells.
    """

    def __init__(
        self,
        path: FilePath,
        columns: Mapping[str, str] | None,
        missing: Sequence[str | float] | str,
        units: str | None,
        asc_delimiter: str = "\t",
    ) -> None:
        named = {role: str(name) for role, name in (columns or {}).items()}
        check_roles(named)
        if units is not None:
            check_choice("units", units, UNITS)
        asc = AscFile(path) if is_asc(path) else None
        wanted = {plain_name(name) for name in named.values() if not name.strip().isdigit()}
        self.table = Table(
            asc.table_lines(asc_delimiter) if asc else read_lines(path),
            path,
            lambda name: bool(role_of(name)) or (bool(wanted) and plain_name(name) in wanted),
            start=0 if asc else 1,
        )
        self.columns = find_columns(self.table, named)
        self.validations: list[Validation] = asc.validations if asc else []
        self.units = self._settle_units(units, "pixels" if asc else None)
        self._is_asc = asc is not None
        self._marks = [missing] if isinstance(missing, str) else [str(mark) for mark in missing]
        self._codes = [code for mark in self._marks if (code := parse_number(mark)) is not None]
        self._suspects: Counter[int] = Counter()
        self._grades: defaultdict[str, Counter[float | None]] = defaultdict(Counter)
        self._positions = 0

    @property
    def time_units(self) -> str | None:
        """The units of the clock, if the header or the format says."""
        name = self.columns.name("time")
        return units_in(name) or ("ms" if self._is_asc else "s" if _GAZEPOINT_CLOCK.match(name) else None)

    def blocks(self) -> Iterator[Block]:
        """Yield the rows, and warn at the end of what looked like a mark for missing data."""
        yield from self.table.blocks()
        for code, count in self._suspects.items():
            if count > max(5, 0.01 * self._positions):
                warnings.warn(
                    f"{count:,} samples are exactly ({code}, {code}); if that marks missing data, "
                    f"say so with --missing={code}",
                    stacklevel=2,
                )

    def gaze(self, block: Block, eye: str) -> Array:
        """One eye's positions, NaN in both coordinates wherever it was lost."""
        points = self._points(block, EYES[eye])
        lost = np.isin(points, self._codes).any(axis=1) | self._flagged(block, EYES[eye] + "valid")
        points[lost] = np.nan
        alike = points[points[:, 0] == points[:, 1], 0]
        self._suspects.update({code: np.count_nonzero(alike == code) for code in _SUSPECT})
        self._positions += len(points)
        return points

    def targets(self, block: Block) -> Array:
        """Rows of x, y and number. The position is NaN where no target is shown."""
        points, ids = self._points(block, "target_"), np.full(len(block.rows), np.nan)
        if "target_id" in self.columns.roles:
            ids = block.numbers(self.columns.roles["target_id"], strict=False)
        codes = [code for code in self._codes if code != 0]  # a target may well sit at the origin
        points[(ids < 0) | ((points[:, 0] == points[:, 1]) & np.isin(points[:, 0], codes))] = np.nan
        return np.column_stack([points, ids])

    def is_sample(self, block: Block) -> Mask:
        """Which rows come from the eye tracker, and are not events or the mouse."""
        names = [plain_name(name) for name in self.table.names]
        if "recordingtimestamp" in names and "sensor" in names:
            return _where(block.texts(names.index("sensor")), lambda text: text == "eye tracker")
        if "recordingtimestamp" in names and "eyetrackertimestamp" in names:
            return _filled(block.texts(names.index("eyetrackertimestamp")))
        if "recordingtimestamp" in names and "event" in names:
            return _where(block.texts(names.index("event")), lambda text: not text)
        if "message" in names and "time" in self.columns.roles:
            return _filled(block.texts(self.columns.roles["time"]))
        return np.ones(len(block.rows), dtype=bool)

    def _points(self, block: Block, prefix: str) -> Array:
        points = np.column_stack([block.numbers(index, self._marks) for index in self.columns.pair(prefix)])
        points[~present(points) | ((points[:, 0] == points[:, 1]) & np.isin(points[:, 0], _LOST))] = np.nan
        return points

    def _flagged(self, block: Block, role: str) -> Mask:
        if role not in self.columns.roles:
            return np.zeros(len(block.rows), dtype=bool)
        texts = block.texts(self.columns.roles[role])
        lost = self._lost_code(role, texts)
        return _where(texts, lambda text: text in _NOT_VALID or parse_number(text) == lost)

    def _lost_code(self, role: str, texts: list[str]) -> int:
        """A flag is 0 for a lost eye. But Tobii's older grades of "validity" run from 0, the best, to 4."""
        if "validity" not in plain_name(self.columns.name(role)):
            return 0
        seen = self._grades[role]
        for text, count in Counter(texts).items():
            if (grade := parse_number(text)) in range(5):
                seen[grade] += count
        return 0 if set(seen) <= {0, 1} and seen[1] > 0.2 * seen.total() else 4

    def _settle_units(self, given: str | None, by_format: str | None) -> str | None:
        names = [
            self.table.names[index] for eye in self.columns.eyes for index in self.columns.pair(EYES[eye])
        ]
        stated = {units_in(name) or ("fractions" if "pog" in name.lower() else by_format) for name in names}
        found = [units for units in UNITS if units in stated]
        if len(found) > 1:
            cause = f"the columns of gaze mix {' and '.join(found)}; choose some with --column"
            raise InputError(cause, self.table.path, self.table.header_line)
        if given and found and given != found[0] and (by_format or any(map(units_in, names))):
            raise InputError(f"the file says that gaze is in {found[0]}, not {given}", self.table.path)
        return given or next(iter(found), None)


def delimiter_for(path: FilePath) -> str | None:
    """The delimiter that the name of a new table asks for, if any."""
    suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    if suffix in (".asc", ".xlsx", ".xls", ".json"):
        raise InputError(f"the result is a delimited table, not {suffix}; name it .tsv or .csv", path)
    return {".csv": ",", ".tsv": "\t"}.get(suffix)


@contextmanager
def table_writer(path: FilePath) -> Iterator[IO[str]]:
    """Open a UTF-8 file, gzipped if its name says so, that appears whole or not at all."""
    with atomic_path(path) as scratch:
        if Path(path).suffix.lower() == ".gz":
            with gzip.open(scratch, "wt", compresslevel=1, encoding="utf-8", newline="") as file:
                yield file
        else:
            with scratch.open("w", encoding="utf-8", newline="") as file:
                yield file


def _where(texts: list[str], test: Callable[[str], bool]) -> Mask:
    """Test a column that has few different cells."""
    answers = {text: test(text.strip().lower()) for text in set(texts)}
    return np.array([answers[text] for text in texts], dtype=bool)


def _filled(texts: list[str]) -> Mask:
    return np.array([bool(text.strip()) for text in texts], dtype=bool)
