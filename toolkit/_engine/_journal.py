"""A file of evaluations, from which a killed run replays itself.

It is JSON Lines: a header with the run's settings, then one line for each point evaluated.
"""

import json
import math
from collections import defaultdict, deque
from pathlib import Path
from typing import Any

import numpy as np

from .._support import Array, FileFormat, FilePath, InputError, check_output, settle_seed, to_json, write_text
from ..problem import Outputs, Problem

_NAME = "wildtune-journal"
_FORMAT = FileFormat("journal")
_LONGEST_LINE = 10_000_000


class Journal:
    """Opens or starts a journal. `seed` is the journal's own when the caller names none."""

    def __init__(self, path: FilePath, problem: Problem, method: str, seed: int | None) -> None:
        self._path = check_output(path)
        self._recorded: defaultdict[bytes, deque[Outputs]] = defaultdict(deque)
        settings = {
            "problem": problem.name,
            "bounds": [list(pair) for pair in problem.bounds],
            "steps": problem.steps.tolist(),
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
        """How many recorded evaluations the run has not asked for."""
        return sum(map(len, self._recorded.values()))

    def recall(self, x: Array) -> Outputs | None:
        """The outputs recorded for a point. Each line is used once, so that noise replays faithfully."""
        outputs = self._recorded.get(x.tobytes())
        return outputs.popleft() if outputs else None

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
                if not line.endswith(b"\n") and len(line) < _LONGEST_LINE:  # the kill came in mid-line
                    file.truncate(file.tell() - len(line))
                elif line.strip():
                    self._remember(line, number)
        return seed

    def _remember(self, line: bytes, number: int) -> None:
        try:
            entry = json.loads(line)
            x, g, h = (np.array(list(map(float, entry[key]))) for key in ("x", "inequalities", "equalities"))
            self._recorded[x.tobytes()].append((float(entry["fun"]), g, h))
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            raise InputError(
                "this evaluation is damaged; delete the line to repeat it", self._path, number
            ) from None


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
