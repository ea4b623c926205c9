"""jsPsych's data with WebGazer: a list of trials, as JSON or as CSV with JSON in its cells.

Each trial and each validation point starts its own clock. They are laid on the experiment's clock, so that
a trial's last sample falls at the trial's end.
"""

import csv
import io
import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wildtune._support import Array, FilePath, InputError

from ..._text import first_text, inert, joined, read_text
from .._names import names_people
from .._recording import Calibration, Clock, GazeRecording
from ._format import Format, MissingColumn, Source

Trial = dict[str, Any]

_JSON = re.compile(r'\s*(\[\s*(\{|\]|\[\s*\{)|\{\s*["}])')
_CSV = re.compile(r"(?=.*\btrial_type\b).*\b(webgazer_data|raw_gaze)\b")
_HEADER = ["trial_index", "trial_type", "t", "time_ms", "x", "y"]
_FORMAT = Format(columns={"time": "timems"}, units="pixels")


def is_jspsych(path: FilePath) -> bool:
    """Whether a file opens as JSON does, or with the header of jsPsych's CSV."""
    top = first_text(path)
    return bool(_JSON.match(top) or _CSV.match(top))


def jspsych_source(path: FilePath, delimiter: str) -> Source:
    """A row for each sample of ``webgazer_data``, or of the validations if there are no others."""
    trials = _read_trials(path)
    experiment = _Experiment(path)
    try:
        for trial, labels in zip(trials, _labels(trials), strict=True):
            experiment.add(trial, labels)
    except (KeyError, TypeError, ValueError, OverflowError, IndexError) as error:
        cause = f"the gaze of trial {trial.get('trial_index', '?')!s:.20} is not as WebGazer saves it"
        raise InputError(f"{cause} ({type(error).__name__}: {error!s:.80})", path) from None
    if not (rows := experiment.rows or experiment.validation_rows):
        raise MissingColumn("no trial holds jsPsych's webgazer_data or raw_gaze", path)
    header: list[object] = [*labels, *_HEADER]
    lines = (joined(inert(row), delimiter) for row in [header, *rows])
    return Source(
        lines, _FORMAT, True, validations=experiment.validations, calibrations=experiment.calibrations()
    )


@dataclass
class _Experiment:
    """What the trials so far hold."""

    path: FilePath
    rows: list[list[object]] = field(default_factory=list)
    validation_rows: list[list[object]] = field(default_factory=list)
    validations: list[GazeRecording] = field(default_factory=list)
    _used: dict[Calibration, None] = field(default_factory=dict)
    _current: dict[tuple[tuple[str, str], ...], Calibration] = field(default_factory=dict)
    _count: int = 0
    _end: float = 0.0  # of the last trial, in ms

    def add(self, trial: Trial, labels: dict[str, str]) -> None:
        whose, before = tuple(labels.items()), self._end
        samples = _columns(_nested(trial, "webgazer_data"), ("t", "x", "y"))
        points = [_columns(point, ("t", "x", "y", "dx", "dy")) for point in _nested(trial, "raw_gaze")]
        self._end = float(trial.get("time_elapsed") or before + sum(map(_duration, [samples, *points])))
        if trial.get("trial_type") == "webgazer-calibrate":
            self._current[whose] = Calibration((min(before, self._end) + self._end) / 2000, whose)
        start = [*labels.values(), trial.get("trial_index", self._count), trial.get("trial_type")]
        self._count += 1
        if len(samples):
            self.rows += _rows(start, samples, _on_clock([samples], self._end))
        if validated := any(map(len, points)):
            self._add_validation(points, _nested(trial, "validation_points"), labels, start)
        if len(samples) or validated:
            self._used[self._current.get(whose, Calibration(-math.inf, whose))] = None

    def calibrations(self) -> list[Calibration]:
        return list(self._used)

    def _add_validation(
        self, points: list[Array], stated: Any, labels: dict[str, str], start: list[Any]
    ) -> None:
        places = _places(points, stated)
        numbers = np.flatnonzero(np.isfinite(places[:, 0]))
        if not len(numbers):
            raise ValueError("a validation's samples need x, y, dx and dy")
        shown = [points[number] if len(points[number]) else np.full((1, 5), np.nan) for number in numbers]
        samples, times = np.vstack(shown), _on_clock(shown, self._end)
        visits = np.repeat(numbers, list(map(len, shown)))
        self.validation_rows += _rows(start, samples, times)
        self.validations.append(
            GazeRecording(
                eyes={"gaze": samples[:, 1:3]},
                targets=places[visits],
                target_ids=visits.astype(float) + 1,
                times=times / 1000,
                trials=visits,
                labels={name: np.full(len(visits), value, dtype=object) for name, value in labels.items()},
                clock=Clock("time_ms", "ms"),
                source=self.path,
            )
        )


def _read_trials(path: FilePath) -> list[Trial]:
    text = read_text(path, long_lines=True)
    if text.lstrip()[0] not in "[{":
        limit = csv.field_size_limit(len(text))
        try:
            return list(csv.DictReader(io.StringIO(text)))
        finally:
            csv.field_size_limit(limit)
    documents, place, decoder = [], 0, json.JSONDecoder()
    try:
        while start := re.compile(r"\S").search(text, place):  # JATOS puts one after another
            document, place = decoder.raw_decode(text, start.start())
            documents.append(document)
        return list(_trials_in(documents))
    except (ValueError, RecursionError) as error:
        cause = f"the JSON is damaged or cut short: {getattr(error, 'msg', 'it cannot be read')}"
        raise InputError(cause, path, getattr(error, "lineno", None)) from None


def _trials_in(part: Any) -> Iterator[Trial]:
    if isinstance(part, dict) and not isinstance(part.get("trials"), list):
        yield part
    elif isinstance(part, dict | list):
        for inner in part["trials"] if isinstance(part, dict) else part:
            yield from _trials_in(inner)


def _labels(trials: list[Trial]) -> Iterator[dict[str, str]]:
    """Whose each trial is. Where no key says and the trials start again, the runs are numbered."""
    restarts = [False, *(str(trial.get("trial_index")) == "0" for trial in trials[1:])][: len(trials)]
    runs = np.cumsum(restarts).tolist()
    keys = dict.fromkeys(
        key for trial in trials for key in trial if isinstance(key, str) and names_people(key)
    )
    known: dict[tuple[int, str], str] = {}
    for run, trial in zip(runs[::-1], trials[::-1], strict=True):  # a name may be asked for after the start
        known |= {(run, key): str(trial[key]) for key in keys if trial.get(key) not in (None, "")}
    for run, trial in zip(runs, trials, strict=True):
        known |= {(run, key): str(trial[key]) for key in keys if trial.get(key) not in (None, "")}
        numbered = {"participant": str(run + 1)} if runs[-1] else {}
        yield {key: known.get((run, key), "") for key in keys} or numbered


def _nested(trial: Trial, key: str) -> list[Any]:
    value = trial.get(key) or []
    return (json.loads(value) or []) if isinstance(value, str) else value


def _columns(samples: list[Any], keys: tuple[str, ...]) -> Array:
    """A row for each sample, with NaN for null."""
    rows = [[sample.get(key) if isinstance(sample, dict) else "?" for key in keys] for sample in samples]
    return np.array(rows, dtype=float).reshape(-1, len(keys))


def _duration(samples: Array) -> float:
    return float(np.nan_to_num(samples[-1, 0] - samples[0, 0])) if len(samples) else 0.0


def _on_clock(stretches: list[Array], end: float) -> Array:
    """The times of stretches of samples, of which each ends as the next starts, and the last at `end`."""
    times = []
    for samples in reversed(stretches):
        times.append(end + np.nan_to_num(samples[:, 0] - samples[-1, 0]))
        end -= _duration(samples)
    return np.concatenate(times[::-1])


def _places(points: list[Array], stated: Any) -> Array:
    """Each point's target in pixels. That of a point without gaze follows from the `stated` layout."""
    places = np.full((len(points), 2), np.nan)
    for place, samples in zip(places, points, strict=True):
        targets = samples[:, 1:3] - samples[:, 3:5]
        if (known := np.isfinite(targets).all(axis=1)).any():
            place[:] = np.median(targets[known], axis=0).round(3)
    seen = np.isfinite(places[:, 0])
    with suppress(ValueError, TypeError):
        layout = np.array(stated, dtype=float).reshape(len(points), 2)
        for axis in (0, 1) if seen.any() and not seen.all() and np.isfinite(layout).all() else ():
            design = np.column_stack([layout[:, axis], np.ones(len(points))])
            places[~seen, axis] = (
                design[~seen] @ np.linalg.lstsq(design[seen], places[seen, axis])[0]
            ).round()
    return places


def _rows(start: list[Any], samples: Array, times: Array) -> list[list[object]]:
    cells = np.column_stack([samples[:, 0], times, samples[:, 1:3]]).tolist()
    return [[*start, *(f"{cell:.15g}" if cell == cell else "" for cell in row)] for row in cells]
