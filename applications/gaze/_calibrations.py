"""From the calibrations that the user gave to one recording of targets for each person."""

import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from wildtune._support import Array, InputError
from wildtune.datasets import Calibration, GazeFile, GazeRecording, concatenate, present, read_whole

from ._correction import BREAK
from ._geometry import Screen
from ._inputs import targets_in_units
from ._people import People


def calibrations_by_person(
    inputs: Sequence[GazeFile | GazeRecording], screen: Screen | None, *, pool: bool
) -> dict[str | None, GazeRecording]:
    """Each person's rows from all the inputs. With `pool`, they have no times, and need no common clock."""
    recordings, people = _read(inputs), People()
    found: defaultdict[str | None, list[GazeRecording]] = defaultdict(list)
    for recording in recordings:
        if recording.units != recordings[0].units:
            cause = f"this is in {recording.units}, but {_name(recordings[0])} is in {recordings[0].units}"
            raise InputError(f"{cause}; if they are alike, say so with --units", recording.source)
        if recording.targets is None and not recording.all_validations():
            raise InputError(
                "there are no targets: name their columns with --column target_x=NAME "
                "--column target_y=NAME, or give a table of onsets with --targets",
                recording.source,
            )
        for name, own in people.split(recording):
            if own.targets is None and own.all_validations():
                own = _validations_of(own)
            if own.targets is not None and own.rows:
                found[name].append(_prepared(own, screen, pool=pool))
    return {name: _joined(each, pool=pool) for name, each in found.items()}


def recalibrations(recording: GazeRecording) -> Array:
    """The moments at which one of the tracker's own calibrations gave way to the next."""
    return np.unique([calibration.start for calibration in recording.calibrations])[1:]


def _read(inputs: Sequence[GazeFile | GazeRecording]) -> list[GazeRecording]:
    """A drift check is too small to tell its units or its clock's, so it takes a full calibration's."""
    recordings = [
        read_whole(each, at_targets=True) if isinstance(each, GazeFile) else each for each in inputs
    ]
    fullest = max(recordings, key=_count_targets) if len(recordings) > 1 else recordings[0]
    for index, (given, found) in enumerate(zip(inputs, recordings, strict=True)):
        if isinstance(given, GazeFile) and (found.units, found.clock) != (fullest.units, fullest.clock):
            units = fullest.units if _count_targets(found) < 3 else given.units
            recordings[index] = read_whole(replace(given, units=units, clock=fullest.clock), at_targets=True)
    return recordings


def _count_targets(recording: GazeRecording) -> int:
    targets = (recording.validation or recording).targets if recording.targets is None else recording.targets
    return 0 if targets is None else len(np.unique(targets[present(targets)] @ np.array([1, 1j])))


def _validations_of(recording: GazeRecording) -> GazeRecording:
    """Without targets among the samples, the tracker's validations serve."""
    found = _concatenated(recording.all_validations())
    return replace(found, units=recording.units, by=recording.by, calibrations=recording.calibrations)


def _prepared(recording: GazeRecording, screen: Screen | None, *, pool: bool) -> GazeRecording:
    assert recording.targets is not None
    if pool and len(recording.calibrations) > 1:
        cause = "the tracker was calibrated anew in this file, so its targets cannot be pooled"
        raise InputError(f"{cause}; choose one validation with --validation", recording.source)
    gaze = max(recording.eyes.values(), key=lambda points: present(points).sum())
    targets = targets_in_units(recording.targets, gaze, recording, screen)
    return replace(recording, targets=targets, times=None if pool else recording.times)


def _joined(recordings: list[GazeRecording], *, pool: bool) -> GazeRecording:
    if len(recordings) == 1 or pool:
        return _concatenated(recordings)
    recordings = sorted(recordings, key=_span)
    for earlier, later in pairwise(recordings):
        if _span(later)[0] <= _span(earlier)[1]:
            spans = ["from {:,.1f} s to {:,.1f} s".format(*_span(each)) for each in (earlier, later)]
            raise InputError(
                f"the targets of {_name(earlier)} run {spans[0]} and those of {_name(later)} {spans[1]}, so "
                "they are not on one clock. Fit each alone, or take them as one calibration with --pool"
            )
        if (pause := _span(later)[0] - _span(earlier)[1]) <= BREAK:
            warnings.warn(
                f"{_name(later)} starts only {pause:.3g} s after {_name(earlier)}, so the two are one stage. "
                "If more time passed, give the clock's units in its name, as in time_s or time_ms",
                stacklevel=4,
            )
    # What a later file holds before a calibration of its own belongs to the earlier file's last.
    calibrations = [each for own in recordings[1:] for each in own.calibrations if math.isfinite(each.start)]
    first = recordings[0].calibrations or (Calibration(-math.inf),)
    return replace(_concatenated(recordings), calibrations=(*first, *calibrations), source=None)


def _span(recording: GazeRecording) -> tuple[float, float]:
    """The first and the last time at which a target is shown."""
    assert recording.targets is not None
    if not (shown := present(recording.targets)).any():
        raise InputError("no sample has a target", recording.source)
    if recording.times is None or np.isnan(recording.times[shown]).all():
        cause = "several calibrations need their times, on one clock"
        advice = "name the column with --column time=NAME, or take them as one calibration with --pool"
        raise InputError(f"{cause}; {advice}", recording.source)
    return float(np.nanmin(recording.times[shown])), float(np.nanmax(recording.times[shown]))


def _concatenated(recordings: Sequence[GazeRecording]) -> GazeRecording:
    """An eye that one of them lacks is missing there."""
    eyes = dict.fromkeys(eye for each in recordings for eye in each.eyes)
    return concatenate(
        [
            replace(each, eyes={eye: each.eyes.get(eye, np.full((each.rows, 2), np.nan)) for eye in eyes})
            for each in recordings
        ]
    )


def _name(recording: GazeRecording) -> str:
    return str(recording.source or "one recording")
