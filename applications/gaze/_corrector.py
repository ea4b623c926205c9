"""Give each sample of a recording the correction of its own person, eye and time."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wildtune._support import Array, FilePath, InputError
from wildtune.datasets import GazeRecording, present

from ._correction import Timeline, Timelines
from ._people import label_column, rows_by_name

_FAR = 3600.0  # seconds; a recording that is nowhere this near its calibrations may be on another clock


class Corrector:
    """Corrects a recording piece by piece, and at the end tells what it could not do.

    `eyes` pairs each of the recording's eyes that will be corrected with the correction's own name for it.
    """

    def __init__(self, timelines: Timelines, by: str | None, eyes: list[str], path: FilePath | None) -> None:
        self._timelines, self._by, self._path = timelines, by, path
        self.eyes = _pair_eyes(
            list(dict.fromkeys(eye for own in timelines.values() for eye in own)), eyes, path
        )
        self._raw: Counter[str] = Counter()
        self._untimed: Counter[str] = Counter()
        self._strangers: dict[str, None] = {}
        self._names: dict[str, set[str]] = {}
        self._nearest = np.nan
        self._is_recalibrated = self._found_anyone = False

    def __call__(self, recording: GazeRecording) -> GazeRecording:
        """The recording with the eyes that have a correction. Its validations are left as they are."""
        raw = {eye: recording.eyes[eye] for eye in self.eyes if eye in recording.eyes}
        corrected = {eye: np.full(points.shape, np.nan) for eye, points in raw.items()}
        for name, rows in self._groups(recording).items():
            times = None if recording.times is None else recording.times[rows]
            for eye, points in raw.items():
                if timeline := self._timelines.get(name, {}).get(self.eyes[eye]):
                    corrected[eye][rows] = self._correct(timeline, eye, points[rows], times)
                    self._found_anyone = True
                elif present(points[rows]).any():
                    self._strangers[f"{name!r} ({eye} eye)" if name in self._timelines else repr(name)] = None
        return replace(recording, eyes=corrected)

    def whole(self, recording: GazeRecording) -> GazeRecording:
        """The recording with its validations corrected too."""
        return self(recording).with_validations([self(each) for each in recording.all_validations()])

    def conclude(self) -> None:
        """Refuse a recording of strangers alone, and warn of any samples that were not corrected."""
        strangers = ", ".join(list(self._strangers)[:10]) + (", ..." if len(self._strangers) > 10 else "")
        if strangers and not self._found_anyone:
            known = ", ".join(map(repr, list(self._timelines)[:10]))
            raise InputError(
                f"there is no correction for {self._by} {strangers}, only for {known}", self._path
            )
        doubts = [f"there is no correction for {self._by} {strangers}, whose corrected gaze is left empty"]
        doubts = doubts if strangers else []
        doubts += [
            f"{eye}: {count:,} samples keep their raw values: their calibration has no validation"
            for eye, count in (+self._raw).items()
        ]
        doubts += [
            f"{eye}: {count:,} samples have no time, and are left empty"
            for eye, count in (+self._untimed).items()
        ]
        doubts += [
            f"the column {column!r} names several people, and all get one person's correction"
            for column, names in self._names.items()
            if len(names) > 1
        ]
        if self._nearest > _FAR:
            doubts.append(
                f"the recording is {self._nearest:,.0f} s from any calibration; is it on the same clock?"
            )
        if self._is_recalibrated:
            doubts.append(
                "the tracker was calibrated anew in this recording, and this correction serves on both sides "
                "of that; fit the recording itself, to give each calibration its own"
            )
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=3)

    def _groups(self, recording: GazeRecording) -> Mapping[Any, np.ndarray | slice]:
        if self._by is not None:
            return rows_by_name(recording.labels[label_column(recording, recording.by or self._by)])
        for column, labels in recording.labels.items():
            if len(names := self._names.setdefault(column, set())) < 2:
                names.update(filter(None, labels.tolist()))
        known = next(iter(self._timelines[None].values())).recalibrations
        starts = [calibration.start for calibration in recording.calibrations[1:]]
        self._is_recalibrated |= not np.isin(starts, known).all()
        return {None: slice(None)}

    def _correct(self, timeline: Timeline, eye: str, points: Array, times: Array | None) -> Array:
        if timeline.follows_time and len(points):
            if times is None:
                cause = "this correction follows time, so the samples need theirs, on the calibrations' clock"
                raise InputError(f"{cause}: give times=, or --column time=NAME", self._path)
            seen = present(points)
            self._raw[eye] += int((timeline.leaves_raw(times) & seen).sum())
            self._untimed[eye] += int((np.isnan(times) & seen).sum())
            early, late = timeline.stages[0].start - times, times - timeline.stages[-1].end
            self._nearest = np.fmin.reduce(np.maximum(early, late), initial=self._nearest)
        return timeline.correct(points, times)


def check_units(found: str, wanted: str, path: FilePath | None) -> None:
    """Refuse a recording in other units than the correction."""
    if found != wanted:
        raise InputError(f"the recording is in {found}, but the correction is in {wanted}", path)


def _pair_eyes(fitted: list[str], eyes: list[str], path: FilePath | None) -> dict[str, str]:
    """Gaze of no named eye pairs with a lone eye."""
    if len(fitted) == len(eyes) == 1 and "gaze" in (*fitted, *eyes):
        return {eyes[0]: fitted[0]}
    paired = {eye: eye for eye in eyes if eye in fitted}
    mismatch = f"the correction is for {_listed(fitted)}, but the recording has {_listed(eyes)}"
    if not paired:
        raise InputError(f"{mismatch}; fit each eye, or choose columns with --column", path)
    if len(paired) < len(eyes):
        warnings.warn(f"{mismatch}; corrected only {_listed(paired)}", stacklevel=4)
    return paired


def _listed(eyes: Iterable[str]) -> str:
    return " and ".join("gaze of no named eye" if eye == "gaze" else f"the {eye} eye" for eye in eyes)
