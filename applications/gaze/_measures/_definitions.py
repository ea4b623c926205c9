"""Accuracy, precision and data loss, as ETDQualitizer defines them."""

import math
from dataclasses import dataclass

import numpy as np

from wildtune._support import Array
from wildtune.datasets import present

from .._geometry import Indices, Ruler, angle_between, directions, lengths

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


def measure(eye: str, samples: Array, rows: Indices, target: Array | None, ruler: Ruler) -> Measures:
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


def mean_of(rows: list[Measures]) -> Measures:
    """Each measure's mean over the targets that have it."""
    known = {name: [value for row in rows if math.isfinite(value := getattr(row, name))] for name in MEASURES}
    means = {name: sum(values) / len(values) for name, values in known.items() if values}
    return Measures(eye=rows[0].eye, samples=sum(row.samples for row in rows), **means)
