"""From a calibration's samples to one steady position for each target."""

from dataclasses import dataclass

import numpy as np

from wildtune._support import Array, Mask
from wildtune.datasets import present

from .._geometry import Indices, group_rows, lengths, runs

MAX_TARGETS = 49  # more than this, as in smooth pursuit, are pooled with their neighbours

_LONG_VISIT = 6  # samples; the first third of a visit this long may hold the saccade to the target
_STRAY = 3.0  # times the median distance from the fixation


@dataclass(frozen=True)
class Fixations:
    """For each target: its place, where the tracker put the eye, how widely, and the samples used."""

    targets: Array
    gaze: Array
    scatter: Array
    samples: list[Array]

    def __len__(self) -> int:
        return len(self.targets)

    def select(self, wanted: Mask) -> "Fixations":
        samples = [points for points, keep in zip(self.samples, wanted, strict=True) if keep]
        return Fixations(self.targets[wanted], self.gaze[wanted], self.scatter[wanted], samples)


def usable_rows(samples: Array, targets: Array) -> Mask:
    """The rows with both gaze and a target. Exactly (0, 0) is a lost eye, unless the target is there."""
    return present(samples) & present(targets) & (samples.any(axis=1) | ~targets.any(axis=1))


def find_fixations(samples: Array, targets: Array) -> Fixations:
    """Summarise the usable rows, of which there must be one."""
    settled = _after_saccade(targets)
    usable = usable_rows(samples, targets)
    samples, targets, settled = samples[usable], targets[usable], settled[usable]
    places, gaze, scatter, kept = [], [], [], []
    for rows in group_rows(_nearest_place(targets)):
        errors = samples[rows] - targets[rows]
        steady, spread = _steady(errors, settled[rows])
        place = np.median(targets[rows], axis=0)
        places.append(place)
        gaze.append(place + np.median(errors[steady], axis=0))
        scatter.append(spread)
        kept.append(place + errors[steady])
    return Fixations(np.array(places), np.array(gaze), np.array(scatter), kept)


def _after_saccade(targets: Array) -> Mask:
    """False for the first third of each long run of rows with the same target."""
    starts, counts = runs(targets)
    settling = np.where(counts >= _LONG_VISIT, counts // 3, 0)
    return np.arange(len(targets)) >= np.repeat(starts + settling, counts)


def _steady(errors: Array, settled: Mask) -> tuple[Mask, float]:
    """Which samples lie near the median of the settled ones, and how widely those scatter."""
    reference = settled if settled.any() else ~settled
    distances = lengths(errors - np.median(errors[reference], axis=0))
    spread = float(np.median(distances[reference]))
    return distances <= _STRAY * spread, spread


def _nearest_place(targets: Array) -> Indices:
    """Number the targets; if they are too many, by the nearest of some that are spread evenly."""
    places, numbers = np.unique(targets[:, 0] + 1j * targets[:, 1], return_inverse=True)
    if len(places) <= MAX_TARGETS:
        return numbers
    nearest, gaps = np.zeros(len(places), dtype=np.intp), np.abs(places - places[0])
    for number in range(1, MAX_TARGETS):
        if gaps.max() < 0.01 * np.abs(places - places[0]).max():  # what remains is jitter
            break
        distances = np.abs(places - places[gaps.argmax()])
        nearest[distances < gaps] = number
        gaps = np.minimum(gaps, distances)
    return nearest[numbers]
