"""The measures at each target."""

from dataclasses import replace

import numpy as np

from wildtune._support import Array, InputError
from wildtune.datasets import GazeRecording, present

from .._geometry import Indices, Ruler, group_rows, runs
from ._definitions import Measures, measure

MAX_TARGETS = 10_000


def at_targets(recording: GazeRecording, ruler: Ruler) -> dict[str, list[Measures]]:
    if recording.targets is None:
        return {}
    found: dict[str, list[Measures]] = {eye: [] for eye in recording.eyes}
    for count, rows in enumerate(_target_rows(recording, recording.targets), 1):
        target = recording.targets[rows[0]]
        number = count if recording.target_ids is None else float(recording.target_ids[rows[0]])
        x, y = target.tolist()
        for eye, points in recording.eyes.items():
            measures = measure(eye, points, rows, target, ruler)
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
