"""Measure a recording as it is read, for each of the people in it."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wildtune._support import InputError
from wildtune.datasets import GazeRecording, present

from ._geometry import Ruler, Screen
from ._inputs import check_origin, targets_in_units, with_origin
from ._measures import Measures, Meter, mean_of
from ._people import People


class Findings(NamedTuple):
    """One person's means for each eye, and the measures at each target."""

    eyes: dict[str, Measures]
    targets: list[Measures]


class Assessment:
    """Takes all the `pieces` of a recording. `ruler` is settled by the first that has any gaze."""

    def __init__(self, pieces: Iterable[GazeRecording], screen: Screen | None, skip: float) -> None:
        self._screen, self._skip = screen, skip
        self._meters: dict[str | None, Meter] = {}
        self._latest: dict[str | None, GazeRecording] = {}  # without rows, for all that is not in them
        people, ruler = People(), None
        for piece in pieces:
            if ruler is None and any(present(points).any() for points in piece.eyes.values()):
                ruler = self._settle(piece)
            for name, own in people.split(piece):
                self._meters.setdefault(name, Meter(skip)).add(own, ruler or Ruler(own.units, Screen()))
                self._latest[name] = own.select([])
        self.ruler = ruler or self._settle(piece)
        self.by, self.last_units, self._path = piece.by, piece.units, piece.source

    def findings(self) -> dict[str | None, Findings]:
        """By person. One who has no samples that count is left out."""
        found = {name: each for name in self._meters if (each := self._findings(name)).eyes}
        if not found:
            cause = "there are no samples"
            if any(recording.targets is not None for recording in self._latest.values()):
                cause = "no sample has a target"
            if self._skip:
                cause += f" after the first {self._skip:g} s of its visit"
            raise InputError(cause, self._path)
        for name in self._meters.keys() - found.keys():
            warnings.warn(f"{name}: there are no samples to measure", stacklevel=3)
        return found

    def _settle(self, piece: GazeRecording) -> Ruler:
        aimed = piece.validation if piece.targets is None and piece.validation else piece
        landmarks = np.vstack([*piece.eyes.values()])
        if aimed.targets is not None and present(aimed.targets).any():
            landmarks = targets_in_units(aimed.targets, next(iter(aimed.eyes.values())), piece, self._screen)
        return Ruler.settle(piece.units, with_origin(self._screen, piece), landmarks)

    def _findings(self, name: str | None) -> Findings:
        meter, recording, whose = self._meters[name], self._latest[name], f"{name}: " if name else ""
        by_eye = self._measures(meter, recording)
        if not all(meter.is_empty.values()):
            for eye in filter(meter.is_empty.__getitem__, meter.is_empty):
                what = "the combined gaze" if eye == "gaze" else f"the {eye} eye"
                warnings.warn(f"{whose}{what} was not recorded, and is left out", stacklevel=4)
                by_eye.pop(eye, None)
        if recording.targets is not None:
            return _summarised(by_eye)
        whole = {eye: rows[0] for eye, rows in by_eye.items()}
        if (validation := recording.validation) is None:
            return Findings(whole, [])
        if (count := len(recording.all_validations())) > 1:
            warnings.warn(
                f"{whose}took the last of {count} validations; choose with --validation", stacklevel=4
            )
        has_samples = validation.rows > len(np.unique(np.asarray(validation.targets), axis=0))
        meter = Meter(self._skip if has_samples else 0)
        meter.add(validation, self.ruler)
        found = _summarised(self._measures(meter, validation))
        if not has_samples:  # an ASC file's validation has only each point's offset
            found.eyes.update(
                {eye: replace(row, accuracy=found.eyes.get(eye, row).accuracy) for eye, row in whole.items()}
            )
        return found

    def _measures(self, meter: Meter, recording: GazeRecording) -> dict[str, list[Measures]]:
        if recording.targets is None:
            return meter.measures(self.ruler, None)
        places, gaze = meter.fixations()
        places = targets_in_units(places, gaze, replace(recording, units=self.ruler.units), self._screen)
        check_origin(gaze[present(gaze)], places[present(gaze)])
        return meter.measures(self.ruler, places)


def _summarised(by_eye: dict[str, list[Measures]]) -> Findings:
    return Findings(
        {eye: mean_of(rows) for eye, rows in by_eye.items()},
        [row for rows in by_eye.values() for row in rows],
    )
