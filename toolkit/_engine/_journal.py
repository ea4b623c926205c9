"""A file of evaluations, from which a killed run replays itself.

It is JSON Lines: a header with the run's settings, then one line for each point evaluated.
"""

import json
import math
from collections import Counter, defaultdict, deque
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from .._support import Array, FileFormat, FilePath, InputError, check_output, settle_seed, to_json, write_text
from ..problem import Outputs, Problem

_NAME = "wildtune-journal"
_LONGEST_LINE = 10_000_000
Entry = tuple[Array, Outputs]


def _from_version_1(header: dict[str, Any]) -> dict[str, Any]:
    """Version 1 had no kinds of variable. It gave a method's options beside defaults that have changed."""
    return header | {"method": str(header.get("method")).partition(":")[0], "any_options": True, "kinds": {}}


_FORMAT = FileFormat("journal", [_from_version_1])


class Journal:
    """Opens or starts a journal. `seed` is the journal's own when the caller names none."""

    def __init__(self, path: FilePath, problem: Problem, method: str, seed: int | None) -> None:
        self._path = check_output(path)
        self._variables = variables = problem._variables
        self._unused: dict[int, Entry] = {}  # by line
        self._lines: defaultdict[bytes, deque[int]] = defaultdict(deque)  # by point
        self._missed = self._taken = False
        kinds: dict[str, Any] = {str(i): "log" for i in np.flatnonzero(variables.log)}
        settings = {
            "problem": problem.name,
            "bounds": [list(map(_spell, pair)) for pair in problem.bounds],
            "steps": problem.steps.tolist(),
            "kinds": kinds | {str(i): choice._labels() for i, choice in variables.choices.items()},
            "constraints": len(problem._constraints),
            "maximize": bool(problem.maximize),
            "method": method,
        }
        if self._path.exists() and self._path.stat().st_size:
            self.seed = self._load(settings if seed is None else settings | {"seed": seed})
        else:
            self.seed = settle_seed(seed)
            header = {"format": _NAME} | _FORMAT.stamped(settings | {"seed": self.seed})
            write_text(self._path, to_json(header, indent=None) + "\n")

    @property
    def unused(self) -> int:
        """How many recorded evaluations the run has not counted."""
        return sum(number > 0 for number in self._unused)

    def recall(self, x: Array) -> Outputs | None:
        """The outputs recorded for a point. Each line is used once, so that noise replays faithfully."""
        lines = self._lines.get(x.tobytes())
        return self._unused.pop(lines.popleft())[1] if lines else None

    def is_left_by(self, points: Array, budget: int) -> bool:
        """Whether a batch leaves the recorded path while lines remain, as after a change of the search.

        A lone point that is missing is only a line that was deleted, if the `budget` has room for it.
        """
        if not self._unused or self._taken:
            return False
        wanted = Counter(x.tobytes() for x in points)
        missing = sum(max(count - len(self._lines.get(key, ())), 0) for key, count in wanted.items())
        lone = missing == 1 and not self._missed and len(self._unused) < budget
        self._missed = missing > 0
        return self._missed and not lone and len(self._unused) > len(points) - missing

    def take(self, most: int) -> list[Entry]:
        """Hand over the unused evaluations, in the order in which they were made."""
        self._taken = True
        points = [x for x, _ in islice(self._unused.values(), max(most, 0))]
        return [(x, output) for x in points if (output := self.recall(x))]

    def put_back(self, entries: list[Entry]) -> None:
        """Let evaluations that were taken be recalled once more. They are not `unused`."""
        for number, entry in enumerate(entries, 1):
            self._keep(-number, entry)

    def record(self, x: Array, output: Outputs) -> None:
        """Append one evaluation."""
        fun, inequalities, equalities = output
        entry = {
            "x": x.tolist(),
            "fun": _spell(fun),
            "inequalities": [_spell(value) for value in inequalities.tolist()],
            "equalities": [_spell(value) for value in equalities.tolist()],
        }
        _append(self._path, json.dumps(entry).encode() + b"\n")

    def _load(self, settings: dict[str, Any]) -> int:
        with self._path.open("rb+") as file:
            seed = _check_header(file.readline(_LONGEST_LINE), settings, self._path)
            number = 1
            while line := file.readline(_LONGEST_LINE):
                number += 1
                unended = not line.endswith(b"\n") and len(line) < _LONGEST_LINE
                if unended and not line.endswith(b"}"):  # the kill came in mid-line
                    file.truncate(file.tell() - len(line))
                elif line.strip():
                    self._keep(number, self._parse(line, number))
                    file.write(b"\n" * unended)
        return seed

    def _parse(self, line: bytes, number: int) -> Entry:
        try:
            entry = json.loads(line)
            x, g, h = (np.array(list(map(float, entry[key]))) for key in ("x", "inequalities", "equalities"))
            lower, upper = self._variables.lower, self._variables.upper
            if len(x) == len(lower) and ((lower <= x) & (x <= upper) & np.isfinite(x)).all():
                return x, (float(entry["fun"]), g, h)
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            pass
        raise InputError("this evaluation is damaged; delete the line to repeat it", self._path, number)

    def _keep(self, number: int, entry: Entry) -> None:
        self._unused[number] = entry
        self._lines[entry[0].tobytes()].append(number)


def _append(path: Path, line: bytes) -> None:
    """Add a whole line or none, so that a run that filled its disk can resume."""
    with path.open("ab", buffering=0) as file:
        size = file.tell()
        try:
            while line:
                line = line[file.write(line) :]
        except OSError as error:
            file.truncate(size)
            raise OSError(error.errno, error.strerror, str(path)) from None


def _check_header(line: bytes, settings: dict[str, Any], path: Path) -> int:
    """Return the journal's seed, if it is a journal of this very run."""
    try:
        header = json.loads(line) if line.endswith(b"\n") else None
    except (ValueError, RecursionError):
        header = None
    if (
        not isinstance(header, dict)
        or header.get("format") != _NAME
        or not isinstance(header.get("seed"), int)
    ):
        raise InputError("this is not a wildtune journal; name a new file", path, 1)
    header = _FORMAT.upgraded(header, path, 1)
    if header.get("any_options"):
        settings = settings | {"method": settings["method"].partition(":")[0]}
    for key, value in settings.items():
        if header.get(key) != value:
            raise InputError(
                f"this journal is of another run: its {key} is {header.get(key)!r:.80}, not {value!r:.80}",
                path,
            )
    return header["seed"]


def _spell(value: float) -> float | str:
    """Strict JSON has no NaN or infinity, so they are written as text."""
    return value if math.isfinite(value) else str(value)
