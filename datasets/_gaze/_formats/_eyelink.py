"""EyeLink's ASC files: their samples as the lines of a table, their calibrations and their validations."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import numpy as np

from wildtune._support import FilePath, InputError

from ..._text import Block, inert, joined, parse_number, read_lines
from .._recording import Calibration, Clock, GazeRecording
from ._format import Format, Source

_OPENING = re.compile(r"\*\* (CONVERTED|DATE|TYPE)|(MSG|START)\s+\d|SAMPLES\s+GAZE", re.IGNORECASE)
_POINT = re.compile(
    r"VALIDATE\s+[LR]+\s+4?POINT\s+(\d{1,3})\s+(LEFT|RIGHT)\s+at\s+(\S+)\s+OFFSET\s+\S+\s+deg\.\s+(\S+)\s+pix",
    re.IGNORECASE,
)
_SAMPLE = re.compile(r"\d[\d.,]*(\s+(-?\d[\d.,]*|\.)){3,}(\s+[.A-Z]{3,})?\s*$")
_BOUNDARY = re.compile(r"(START|END)\s+\d|SAMPLES\s+(GAZE|HREF|PUPIL)\s", re.IGNORECASE)
_SUMMARY = re.compile(r"!CAL\s+VALIDATION\s", re.IGNORECASE)
_CALIBRATION = re.compile(r"^MSG\s+\d.*!CAL\s+CALIBRATION\s(?!\s*points|.*ABORTED)", re.IGNORECASE)
_TIME = "time"
_FORMAT = Format(units="pixels", time_units="ms", is_firm=True, is_sample=lambda block: block.filled(0))


def is_asc(path: FilePath) -> bool:
    """Whether a file is an ASC export, by how it opens."""
    named = ".asc" in Path(path).name.lower()
    top = _top(path, 200 if named else 1)
    return any(map(_OPENING.match, top)) or (named and bool(top and _SAMPLE.match(top[0])))


@dataclass
class _Validation:
    """Its time in seconds and, for each eye and point number, the target's x and y and then the gaze's."""

    time: float
    eyes: dict[str, dict[int, tuple[float, float, float, float]]] = field(default_factory=dict)

    def recording(self, path: FilePath) -> GazeRecording:
        """With one sample for each target."""
        targets = {point: row[:2] for rows in self.eyes.values() for point, row in rows.items()}
        points = sorted(targets)
        return GazeRecording(
            eyes={
                eye: np.array([rows[point][2:] if point in rows else (np.nan, np.nan) for point in points])
                for eye, rows in sorted(self.eyes.items())
            },
            targets=np.array([targets[point] for point in points]),
            target_ids=np.array(points, dtype=float),
            times=np.full(len(points), self.time),
            clock=Clock(_TIME, "ms"),
            source=path,
        )


class AscFile:
    """An ASC file, scanned once for its blocks of samples, its calibrations and its validations."""

    def __init__(self, path: FilePath) -> None:
        self._path = path
        self._validations: list[_Validation] = []
        self._blocks: dict[
            int, list[str]
        ] = {}  # the line that opens or closes a block, and the eyes after it
        self._calibration = Calibration(-math.inf)
        self._used: dict[Calibration, None] = {}
        self._after_summary = True
        self._last_line = 0
        for number, line in enumerate(read_lines(path), 1):
            if not line[0].isdigit():
                self._scan(line, number)
            if not line.isspace():
                self._last_line = number
        recorded = {eye for eyes in self._blocks.values() for eye in eyes}
        self._eyes = sorted(recorded or {eye for validation in self._validations for eye in validation.eyes})
        self._undeclared = [] if self._eyes else self._eyes_of_bare_samples()
        self._eyes += self._undeclared

    def source(self, delimiter: str) -> Source:
        return Source(
            self._table_lines(delimiter),
            _FORMAT,
            converted=True,
            start=0,
            validations=[validation.recording(self._path) for validation in self._validations],
            calibrations=list(self._used | {self._calibration: None}),
            annotate=self._annotate,
        )

    def _scan(self, line: str, number: int) -> None:
        if (eyes := self._declared_eyes(line, number)) is not None:
            if line[:2].upper() == "SA" and self._blocks.get(start := next(reversed(self._blocks), 0)):
                number = start  # SAMPLES overrules its block's START, which names the eyes of the events too
            self._blocks[number] = eyes
            self._used[self._calibration] = None
        elif _CALIBRATION.search(line):
            self._calibration, self._after_summary = Calibration(_seconds(line)), True
        elif _SUMMARY.search(line):
            self._after_summary = True
        elif point := _POINT.search(line):
            self._add_point(point, number, _seconds(line))
            self._used[self._calibration] = None

    def _table_lines(self, delimiter: str) -> Iterator[str]:
        """Yield a header, then a row for each line. A line that is no sample goes under ``message``."""
        fields = [f"{eye}_{part}" for eye in self._eyes for part in ("x", "y", "pupil")]
        yield delimiter.join([_TIME, *fields, "other", "message"]) + "\n"
        eyes = self._undeclared
        for number, line in enumerate(read_lines(self._path, "surrogateescape"), 1):
            cells, width = line.replace(",", ".").split(), 1 + 3 * len(eyes)
            if not (eyes and line[0].isdigit()) or (
                len(cells) < width and self._is_cut(number, cells, width)
            ):
                eyes = self._blocks.get(number, eyes)
                yield delimiter * (len(fields) + 2) + joined(inert([" ".join(line.split())]), delimiter)
                continue
            cells[width:] = " ".join(cells[width:]), "\n"
            if "." in cells:
                cells[:width] = ["" if cell == "." else cell for cell in cells[:width]]
            if eyes != self._eyes:
                gap = 4 if eyes == ["left"] else 1
                cells[gap:gap] = "", "", ""
            yield delimiter.join(cells)

    def _is_cut(self, number: int, cells: list[str], width: int) -> bool:
        """Only the last line may have too few fields."""
        if number != self._last_line:
            raise InputError(
                f"a sample needs {width} fields, and this line has {len(cells)}", self._path, number
            )
        warnings.warn(f"{self._path}: the last line, {number}, is cut short and is no sample", stacklevel=2)
        return True

    def _annotate(self, block: Block, samples: GazeRecording) -> GazeRecording:
        """Tell each sample's block, and the eyes that it leaves out. A lost eye is never just empty."""
        trials = np.searchsorted(list(self._blocks), block.line_numbers)
        declared = [self._undeclared, *self._blocks.values()]
        unrecorded = {eye: np.array([eye not in eyes for eyes in declared])[trials] for eye in self._eyes}
        return replace(samples, trials=trials, unrecorded=unrecorded, empty={})

    def _declared_eyes(self, line: str, number: int) -> list[str] | None:
        """The eyes of the samples that follow, if this line opens or closes a block of them."""
        if not _BOUNDARY.match(line):
            return None
        words = line.lower().split()
        if words[0] == "samples" and words[1:2] in (["href"], ["pupil"]):
            cause = f"the samples are {words[1].upper()} data; convert the EDF file again with gaze positions"
            raise InputError(cause, self._path, number)
        return [eye for eye in ("left", "right") if eye in words]

    def _eyes_of_bare_samples(self) -> list[str]:
        """A file of samples alone names no eye, but has three flags a line for one, and five for two."""
        cells = next(filter(_SAMPLE.match, _top(self._path, 200)), "").split()
        flags = cells[-1] if cells and re.fullmatch("[.A-Z]{3,}", cells[-1]) else ""
        if len(flags) == 5:
            return ["left", "right"]
        if len(flags) == 3 or 0 < len(cells) < 7:
            return ["gaze"]
        cause = "nothing in this ASC file says which eyes it holds; convert the EDF file with its events"
        raise InputError(cause, self._path)

    def _add_point(self, match: re.Match[str], number: int, time: float) -> None:
        point, eye = int(match[1]), match[2].lower()
        (x, y), (dx, dy) = self._pair(match[3], number), self._pair(match[4], number)
        if self._after_summary or point in self._validations[-1].eyes.get(eye, {}):
            self._validations.append(_Validation(time))
        self._validations[-1].eyes.setdefault(eye, {})[point] = x, y, x + dx, y + dy
        self._after_summary = False

    def _pair(self, text: str, number: int) -> tuple[float, float]:
        parts = text.split(",")
        if len(parts) == 4:  # with decimal commas
            parts = [".".join(parts[:2]), ".".join(parts[2:])]
        values = [value for part in parts if (value := parse_number(part)) is not None]
        if len(parts) != 2 or len(values) != 2:
            raise InputError(f"{text[:40]!r} in a VALIDATE line is not a pair x,y", self._path, number)
        return values[0], values[1]


def _seconds(message: str) -> float:
    """The time of a MSG line."""
    return (parse_number(message.split()[1]) or 0) / 1000


def _top(path: FilePath, count: int) -> list[str]:
    """The first lines that are not blank."""
    with closing(read_lines(path)) as lines:  # type: ignore[type-var]
        return list(islice(filter(str.strip, lines), count))
