"""What the user gave as a calibration, checked, and reduced to each eye's fixations."""

import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, FilePath, InputError, check_choice
from wildtune.datasets import UNITS, GazeRecording, Magnitudes, present

from ._correction import Fixations, find_fixations, usable_rows
from ._geometry import Screen, as_points, lengths

_OTHER_UNITS = 10  # gaze that spreads this many times more or less than its targets is on another scale
_OTHER_ORIGIN = 0.6  # an error this large, beside the spread of the targets, is hardly the tracker's


def as_recording(
    samples: ArrayLike | GazeRecording, targets: ArrayLike | None, units: str | None, screen: Screen | None
) -> GazeRecording:
    """One form for arrays and recordings, with any targets in the units of the gaze."""
    if not isinstance(samples, GazeRecording):
        points = as_points("samples", samples)
        samples = GazeRecording(eyes={"gaze": points}, units=Magnitudes(points).likely_units() or "pixels")
    units = units or samples.units
    check_choice("units", units, UNITS)
    eyes = {eye: as_points("samples", points) for eye, points in samples.eyes.items()}
    if targets is None and samples.targets is None:
        return replace(samples, eyes=eyes, units=units)
    shown = as_points("targets", samples.targets if targets is None else targets)  # type: ignore[arg-type]
    for points in eyes.values():
        if len(points) != len(shown):
            raise InputError(f"{len(points):,} samples but {len(shown):,} targets; each sample needs its own")
    shown = _in_units(shown, units, getattr(screen, "pixels", None), samples.source)
    ids = samples.target_ids if targets is None else None
    return replace(samples, eyes=eyes, targets=shown, target_ids=ids, units=units)


def fixations_by_eye(recording: GazeRecording) -> dict[str, Fixations]:
    """The fixations of each eye that has any. Without targets, the tracker's validation serves."""
    if recording.targets is None and recording.validation is not None:
        recording = recording.validation
    if recording.targets is None:
        raise InputError(
            "there are no targets: name their columns with --column target_x=NAME --column target_y=NAME, "
            "or give a table of onsets with --targets",
            recording.source,
        )
    found = {
        eye: find_fixations(points, recording.targets)
        for eye, points in recording.eyes.items()
        if usable_rows(points, recording.targets).any()
    }
    if not found:
        raise InputError("no sample has both a gaze position and a target", recording.source)
    for eye in recording.eyes:
        if eye in found:
            _check_alike(found[eye], recording.source)
        else:
            warnings.warn(f"{eye}: no gaze while a target was shown, so there is no correction", stacklevel=3)
    return found


def _in_units(targets: Array, units: str, pixels: tuple[float, float] | None, path: FilePath | None) -> Array:
    """Trackers that report fractions of the screen are often shown targets that are placed in pixels."""
    if {units, Magnitudes(targets).likely_units()} != {"pixels", "fractions"} or not _spread(targets):
        return targets
    if pixels is None:
        other = "pixels" if units == "fractions" else "fractions"
        cause = f"gaze is in {units}, but the targets seem to be in {other}"
        raise InputError(f"{cause}; give the resolution with --screen-px to convert them", path)
    return targets / pixels if units == "fractions" else targets * pixels


def _check_alike(fixations: Fixations, path: FilePath | None) -> None:
    """Gaze and targets must share their units and their origin."""
    gaze, targets = _spread(fixations.gaze), _spread(fixations.targets)
    if len(fixations) < 3:
        return
    if not targets / _OTHER_UNITS < gaze < targets * _OTHER_UNITS:
        cause = f"gaze spreads over {gaze:.3g} but the targets over {targets:.3g}"
        raise InputError(f"{cause}: they are in different units, or gaze does not follow the targets", path)
    if (error := np.median(lengths(fixations.gaze - fixations.targets))) > _OTHER_ORIGIN * targets:
        warnings.warn(
            f"gaze is typically {error:.3g} from its target; check that the two share their units, "
            "origin, axes and clock",
            stacklevel=4,
        )


def _spread(points: Array) -> float:
    """The usual distance of the distinct positions from their middle."""
    places = np.unique(points[present(points)] @ np.array([1, 1j]))
    middle = np.median(places.real) + 1j * np.median(places.imag)
    return float(np.quantile(np.abs(places - middle), 0.6))
