"""What the user gave as gaze, checked and in one form."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, FilePath, InputError, check_choice
from wildtune.datasets import UNITS, GazeFile, GazeRecording, Magnitudes, present

from ._geometry import Screen, as_points, lengths
from ._people import label_column

_OTHER_UNITS = 10  # gaze that spreads this many times more or less than its targets is on another scale
_OTHER_ORIGIN = 0.6  # an error this large, beside the spread of the targets, is hardly the tracker's

Gaze = ArrayLike | GazeRecording | FilePath


class Reading(TypedDict, total=False):
    """The options of `wildtune.datasets.read_gaze` that serve only files."""

    columns: Mapping[str, str] | None
    missing: Sequence[str | float]
    validation: int | None
    min_confidence: float


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def as_input(
    samples: Any, targets: Any, times: ArrayLike | None, by: Any, units: str | None, reading: Reading
) -> GazeFile | GazeRecording:
    """A file that is still to be read, or else a recording with checked arrays."""
    for option in reading:
        check_choice("argument", option, Reading.__annotations__)
    if is_path(samples):
        if times is not None or not (targets is None or is_path(targets)):
            raise InputError("a file brings its own times, and its targets are its own or a table of onsets")
        return GazeFile(samples, targets, units=units, by=by, **reading)
    if reading:
        raise InputError(
            f"{next(iter(reading))} says how to read a file: give it to read_gaze, or pass the path"
        )
    if not isinstance(samples, GazeRecording):
        points = as_points("samples", samples)
        samples = GazeRecording(eyes={"gaze": points}, units=Magnitudes(points).likely_units() or "pixels")
    check_choice("units", units or samples.units, UNITS)
    eyes = {eye: as_points("samples", points) for eye, points in samples.eyes.items()}
    recording = replace(samples, eyes=eyes, units=units or samples.units)
    if targets is not None:
        recording = replace(recording, targets=targets, target_ids=None)
    if recording.targets is not None:
        shown = as_points("targets", recording.targets)
        for points in eyes.values():
            _check_length("targets", len(shown), len(points))
        recording = replace(recording, targets=shown)
    if (times := recording.times if times is None else times) is not None:
        recording = replace(recording, times=_as_seconds(times, recording.rows))
    return recording if by is None else _labelled(recording, by)


def targets_in_units(targets: Array, gaze: Array, recording: GazeRecording, screen: Screen | None) -> Array:
    """Trackers that report fractions of the screen are often shown targets that are placed in pixels."""
    units, pixels = recording.units, getattr(screen, "pixels", None)
    if {units, Magnitudes(targets).likely_units()} != {"pixels", "fractions"} or not _spread(targets):
        return targets
    if pixels is None:
        other = "pixels" if units == "fractions" else "fractions"
        cause = f"gaze is in {units}, but the targets seem to be in {other}"
        raise InputError(f"{cause}; give the resolution with --screen-px to convert them", recording.source)
    if units == "pixels":
        return targets * pixels
    fractions = targets / pixels
    flipped = np.column_stack([fractions[:, 0], 1 - fractions[:, 1]])  # pixels mostly count from the top
    is_nearer = np.nansum(lengths(gaze - flipped)) < np.nansum(lengths(gaze - fractions))
    return flipped if recording.y_up and is_nearer else fractions


def with_origin(screen: Screen | None, recording: GazeRecording) -> Screen | None:
    """The screen, with the origin that the recording's format states unless it has its own."""
    return replace(screen, origin=screen.origin or recording.origin) if isinstance(screen, Screen) else screen


def check_scale(gaze: Array, targets: Array, path: FilePath | None) -> None:
    """Refuse fixations that are not in the units of their targets."""
    ours, theirs = _spread(gaze), _spread(targets)
    if len(targets) > 2 and not theirs / _OTHER_UNITS < ours < theirs * _OTHER_UNITS:
        cause = f"gaze spreads over {ours:.3g} but the targets over {theirs:.3g}"
        raise InputError(f"{cause}: they are in different units, or gaze does not follow the targets", path)


def check_origin(gaze: Array, targets: Array) -> None:
    """Warn of fixations that lie further from their targets than a tracker would put them."""
    if len(targets) > 2 and (error := np.median(lengths(gaze - targets))) > _OTHER_ORIGIN * _spread(targets):
        warnings.warn(
            f"gaze is typically {error:.3g} from its target; check that the two share their units, "
            "origin, axes and clock",
            stacklevel=4,
        )


def _as_seconds(times: ArrayLike, count: int) -> Array:
    """A time for each sample, from one for each or one for all. NumPy's dates and durations serve too."""
    try:
        values: Any = np.ma.asarray(times)
        if values.dtype.kind in "mM":
            values = np.ma.asarray((values.data - np.zeros((), values.dtype)) / np.timedelta64(1, "s"))
        seconds = np.ma.filled(values.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"times must be seconds: {error}") from None
    return _for_each("times", np.where(np.isfinite(seconds), seconds, np.nan), count)


def _labelled(recording: GazeRecording, by: Any) -> GazeRecording:
    """`by` is a column of a recording that was read from a file, or else the samples' labels."""
    if isinstance(by, str) and (recording.labels or recording.source):
        return replace(recording, by=label_column(recording, by))
    column = name if isinstance(name := getattr(by, "name", None), str) else "participant"
    labels = np.asarray(by).astype(str).astype(object)
    return replace(recording, by=column, labels={column: _for_each("labels in by", labels, recording.rows)})


def _for_each(name: str, values: np.ndarray, count: int) -> np.ndarray:
    if values.ndim > 1:
        raise InputError(f"{name} must have shape (n,), not {values.shape}")
    if values.ndim:
        _check_length(name, len(values), count)
    return np.broadcast_to(values, count)


def _check_length(name: str, length: int, samples: int) -> None:
    if length != samples:
        raise InputError(f"{samples:,} samples but {length:,} {name}; each sample needs its own")


def _spread(points: Array) -> float:
    """The usual distance of the distinct positions from their middle."""
    places = np.unique(points[present(points)] @ np.array([1, 1j]))
    middle = np.median(places.real) + 1j * np.median(places.imag)
    return float(np.quantile(np.abs(places - middle), 0.6))
