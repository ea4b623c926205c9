"""EyeLink's ASC files: their samples as the lines of a table, and their validations."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from wildtune._errors import InputError
from wildtune._types import FilePath
from wildtune.datasets._table import quoted
from wildtune.datasets._text import parse_number, read_lines

# For each eye and point number: the target's x and y, then the gaze's.
Validation = dict[str, dict[int, tuple[float, float, float, float]]]

_OPENING = re.compile(r"\*\* (CONVERTED|DATE|TYPE)|(MSG|START)\s+\d|SAMPLES\s+GAZE", re.IGNORECASE)
_POINT = re.compile(
    r"VALIDATE\s+[LR]+\s+4?POINT\s+(\d{1,3})\s+(LEFT|RIGHT)\s+at\s+(\S+)\s+OFFSET\s+\S+\s+deg\.\s+(\S+)\s+pix",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"!CAL\s+VALIDATION\s", re.IGNORECASE)


def is_asc(path: FilePath) -> bool:
    """Whether a file is an ASC export, by how it opens."""
    depth = 200 if ".asc" in Path(path).name.lower() else 1
    with closing(read_lines(path)) as lines:  # type: ignore[type-var]
        return any(_OPENING.match(line) for line in islice(filter(str.strip, lines), depth))


class AscFile:
    """An ASC file, scanned once for the eyes that it records and for its validations."""

    def __init__(self, path: FilePath) -> None:
        self._path = path
        self.validations: list[Validation] = []
        recorded: set[str] = set()
        after_summary = True
        for number, line in enumerate(read_lines(path), 1):
            if line[0].isdigit():
                continue
            recorded.update(self._declared_eyes(line, number))
            if _SUMMARY.search(line):
                after_summary = True
            elif point := _POINT.search(line):
                self._add_point(point, number, after_summary)
                after_summary = False
        self._eyes = sorted(recorded or {eye for validation in self.validations for eye in validation})
        if not self._eyes:
            raise InputError("this ASC file has no START, SAMPLES or VALIDATE line to name its eyes", path)

    def table_lines(self, delimiter: str) -> Iterator[str]:
        """Yield a header, then a row for each line. A line that is no sample goes under ``message``."""
        fields = [f"{eye}_{part}" for eye in self._eyes for part in ("x", "y", "pupil")]
        yield delimiter.join(["time", *fields, "other", "message"]) + "\n"
        eyes: list[str] = []
        for number, line in enumerate(read_lines(self._path), 1):
            if not (eyes and line[0].isdigit()):
                eyes = self._declared_eyes(line, number) or eyes
                yield delimiter * (len(fields) + 2) + quoted(" ".join(line.split()), delimiter) + "\n"
                continue
            cells, width = line.replace(",", ".").split(), 1 + 3 * len(eyes)
            if len(cells) < width:
                cause = f"a sample needs {width} fields, and this line has {len(cells)}"
                raise InputError(cause, self._path, number)
            cells[width:] = " ".join(cells[width:]), "\n"
            if "." in cells:
                cells[:width] = ["" if cell == "." else cell for cell in cells[:width]]
            if eyes != self._eyes:
                gap = 4 if eyes == ["left"] else 1
                cells[gap:gap] = "", "", ""
            yield delimiter.join(cells)

    def _declared_eyes(self, line: str, number: int) -> list[str]:
        words = line.lower().split()
        if not words or words[0] not in ("start", "samples"):
            return []
        if words[0] == "samples" and words[1:2] in (["href"], ["pupil"]):
            cause = f"the samples are {words[1].upper()} data; convert the EDF file again with gaze positions"
            raise InputError(cause, self._path, number)
        return [eye for eye in ("left", "right") if eye in words]

    def _add_point(self, match: re.Match[str], number: int, starts_validation: bool) -> None:
        point, eye = int(match[1]), match[2].lower()
        (x, y), (dx, dy) = self._pair(match[3], number), self._pair(match[4], number)
        if starts_validation or point in self.validations[-1].get(eye, {}):
            self.validations.append({})
        self.validations[-1].setdefault(eye, {})[point] = x, y, x + dx, y + dy

    def _pair(self, text: str, number: int) -> tuple[float, float]:
        parts = text.split(",")
        if len(parts) == 4:  # with decimal commas
            parts = [".".join(parts[:2]), ".".join(parts[2:])]
        values = [value for part in parts if (value := parse_number(part)) is not None]
        if len(parts) != 2 or len(values) != 2:
            raise InputError(f"{text[:40]!r} in a VALIDATE line is not a pair x,y", self._path, number)
        return values[0], values[1]
