"""Accuracy, precision and data loss, as ETDQualitizer defines them."""

import csv
import math
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, FilePath, InputError
from wildtune.datasets import GazeRecording, delimiter_for, present, table_writer

from ._calibration import as_recording
from ._points import Indices, group_rows, lengths, runs
from ._screen import Ruler, Screen, angle_between, directions

MAX_TARGETS = 10_000
MEASURES = ("accuracy", "rms_s2s", "std", "bcea", "data_loss")

_BCEA_SHARE = 0.68


@dataclass(frozen=True, kw_only=True)
class Measures:
    """The quality of one eye's gaze. What cannot be measured is NaN.

    Attributes
    ----------
    eye, target_id, target_x, target_y
        Whose gaze, and at which target; the target is None in a summary.
    samples : int
        Their number, missing ones included.
    accuracy : float
        The distance from the mean gaze to the target.
    rms_s2s : float
        The root mean square of the step between successive samples.
    std : float
        The root of the summed variances of the two coordinates.
    bcea : float
        The area of the ellipse that would hold 68% of normally distributed samples.
    data_loss : float
        The percentage of samples that are missing.
    """

    eye: str
    target_id: float | None = None
    target_x: float | None = None
    target_y: float | None = None
    samples: int
    accuracy: float = math.nan
    rms_s2s: float = math.nan
    std: float = math.nan
    bcea: float = math.nan
    data_loss: float = math.nan


@dataclass(frozen=True, kw_only=True)
class Quality:
    """What `quality` found. ``pandas.DataFrame(quality.targets)`` makes a table of it.

    Attributes
    ----------
    units : str
        Of the measures: degrees if the screen's geometry is known. BCEA is in their square.
    eyes : dict
        Each eye's mean ``accuracy``, ``rms_s2s``, ``std``, ``bcea`` and ``data_loss`` over the targets.
        Where the samples have no targets, all but accuracy are of the whole recording.
    targets : list
        The same measures for each ``eye`` and ``target_id``, at ``target_x`` and ``target_y``.
    """

    units: str
    eyes: dict[str, Measures]
    targets: list[Measures]

    def save(self, path: FilePath) -> None:
        """Write a CSV or, by the name, TSV table: a row for each eye and target, then one for each eye."""
        rows = [{**asdict(row), "units": self.units} for row in (*self.targets, *self.eyes.values())]
        with table_writer(path) as file:
            writer = csv.DictWriter(file, rows[0], delimiter=delimiter_for(path) or ",", lineterminator="\n")
            writer.writeheader()
            writer.writerows({key: cell for key, cell in row.items() if cell == cell} for row in rows)


def quality(
    samples: ArrayLike | GazeRecording,
    targets: ArrayLike | None = None,
    *,
    units: str | None = None,
    screen: Screen | None = None,
) -> Quality:
    """Measure gaze as it is: no blink, saccade or outlier is removed.

    The arguments are as for `fit`, but targets are not needed.

    Examples
    --------
    >>> quality([(103, 204), (103, 204)], [(100, 200), (100, 200)]).eyes["gaze"].accuracy
    5.0
    """
    recording = as_recording(samples, targets, units, screen)
    aimed = recording.validation if recording.targets is None and recording.validation else recording
    landmarks = np.vstack([*recording.eyes.values()]) if aimed.targets is None else aimed.targets
    ruler = Ruler.settle(recording.units, screen, landmarks)
    by_eye = _at_targets(aimed, ruler)
    eyes = {eye: _mean(rows) for eye, rows in by_eye.items()}
    for eye, points in recording.eyes.items():
        if recording.targets is None and len(points):
            whole = _measure(eye, points, np.arange(len(points)), None, ruler)
            eyes[eye] = replace(whole, accuracy=eyes.get(eye, whole).accuracy)
    if not eyes:
        raise InputError("there are no samples", recording.source)
    return Quality(
        units=ruler.scales[-1], eyes=eyes, targets=[row for rows in by_eye.values() for row in rows]
    )


def _at_targets(recording: GazeRecording, ruler: Ruler) -> dict[str, list[Measures]]:
    if recording.targets is None:
        return {}
    found: dict[str, list[Measures]] = {eye: [] for eye in recording.eyes}
    for count, rows in enumerate(_target_rows(recording, recording.targets), 1):
        target = recording.targets[rows[0]]
        number = count if recording.target_ids is None else float(recording.target_ids[rows[0]])
        x, y = target.tolist()
        for eye, points in recording.eyes.items():
            measures = _measure(eye, points, rows, target, ruler)
            number = int(number) if number % 1 == 0 else number
            found[eye].append(replace(measures, target_id=number, target_x=x, target_y=y))
    return found


def _target_rows(recording: GazeRecording, targets: Array) -> list[Indices]:
    """The rows of each target, ordered by its number and then as a page is read."""
    shown = np.flatnonzero(present(targets))
    if not len(shown):
        raise InputError("no sample has a target", recording.source)
    ids = np.zeros(len(shown)) if recording.target_ids is None else recording.target_ids[shown]
    keys = np.column_stack([ids, targets[shown, ::-1]])
    starts, counts = runs(keys)
    distinct, numbers = np.unique(keys[starts], axis=0, return_inverse=True)
    if len(distinct) > MAX_TARGETS:
        cause = f"{len(distinct):,} targets are more than the limit of {MAX_TARGETS:,}; they must stand still"
        raise InputError(cause, recording.source)
    return [shown[rows] for rows in group_rows(np.repeat(numbers.ravel(), counts))]


def _measure(eye: str, samples: Array, rows: Indices, target: Array | None, ruler: Ruler) -> Measures:
    units, seen = ruler.scales[-1], rows[present(samples[rows])]
    found = {"data_loss": 100 * (len(rows) - len(seen)) / len(rows)}
    points = ruler.convert(samples[seen], units)
    if target is not None and len(points):
        found["accuracy"] = _accuracy(points, ruler.convert(target[None], units)[0], units)
    if len(steps := lengths(np.diff(points, axis=0))[np.diff(seen) == 1]):  # no gap is bridged
        found["rms_s2s"] = math.sqrt(np.mean(steps**2))
    if len(points) > 1:
        found["std"] = math.sqrt(points.var(axis=0).sum())
    if len(points) > 2:
        spread = math.sqrt(max(0, np.linalg.det(np.cov(points.T))))
        found["bcea"] = -2 * math.pi * math.log(1 - _BCEA_SHARE) * spread
    return Measures(eye=eye, samples=len(rows), **found)


def _accuracy(points: Array, target: Array, units: str) -> float:
    if units == "degrees":
        return float(angle_between(directions(points).mean(axis=0), directions(target)))
    return float(lengths(points.mean(axis=0) - target))


def _mean(rows: list[Measures]) -> Measures:
    """Each measure's mean over the targets that have it."""
    known = {name: [value for row in rows if math.isfinite(value := getattr(row, name))] for name in MEASURES}
    means = {name: sum(values) / len(values) for name, values in known.items() if values}
    return Measures(eye=rows[0].eye, samples=sum(row.samples for row in rows), **means)
