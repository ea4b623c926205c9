"""EyeLink's ASC files: their samples as the lines of a table, and their validations."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from wildtune._support import FilePath, InputError

from .._text import parse_number, quoted, read_lines

# For each eye and point number: the target's x and y, then the gaze's.
Validation = dict[str, dict[int, tuple[float, float, float, float]]]

_OPENING = re.compile(r"\*\* (CONVERTED|DATE|TYPE)|(MSG|START)\s+\d|SAMPLES\s+GAZE", re.IGNORECASE)
_POINT = re.compile(
    r"VALIDATE\s+[LR]+\s+4?POINT\s+(\d{1,3})\s+(LEFT|RIGHT)\s+at\s+(\S+)\s+OFFSET\s+\S+\s+deg\.\s+(\S+)\s+pix",
    re.IGNORECASE,
)
_SAMPLE = re.compile(r"\d[\d.,]*(\s+(-?\d[\d.,]*|\.)){3,}(\s+[.A-Z]{3,})?\s*$")
_BOUNDARY = re.compile(r"(START|END)\s+\d|SAMPLES\s+(GAZE|HREF|PUPIL)\s", re.IGNORECASE)
_SUMMARY = re.compile(r"!CAL\s+VALIDATION\s", re.IGNORECASE)


def is_asc(path: FilePath) -> bool:
    """Whether a file is an ASC export, by how it opens."""
    named = ".asc" in Path(path).name.lower()
    top = _top(path, 200 if named else 1)
    return any(map(_OPENING.match, top)) or (named and bool(top and _SAMPLE.match(top[0])))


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
            recorded.update(self._declared_eyes(line, number) or ())
            if _SUMMARY.search(line):
                after_summary = True
            elif point := _POINT.search(line):
                self._add_point(point, number, after_summary)
                after_summary = False
        self._eyes = sorted(recorded or {eye for validation in self.validations for eye in validation})
        self._undeclared = [] if self._eyes else self._eyes_of_bare_samples()
        self._eyes += self._undeclared

    def table_lines(self, delimiter: str) -> Iterator[str]:
        """Yield a header, then a row for each line. A line that is no sample goes under ``message``."""
        fields = [f"{eye}_{part}" for eye in self._eyes for part in ("x", "y", "pupil")]
        yield delimiter.join(["time", *fields, "other", "message"]) + "\n"
        eyes = self._undeclared
        for number, line in enumerate(read_lines(self._path), 1):
            if not (eyes and line[0].isdigit()):
                eyes = eyes if (declared := self._declared_eyes(line, number)) is None else declared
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


def _top(path: FilePath, count: int) -> list[str]:
    """The first lines that are not blank."""
    with closing(read_lines(path)) as lines:  # type: ignore[type-var]
        return list(islice(filter(str.strip, lines), count))
