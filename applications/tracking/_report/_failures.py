"""The stretches in which a track went wrong, collected as the frames pass and in bounded memory."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from wildtune.datasets import ToneMap

from .._evaluation import overlap
from .._imaging import Image
from .._records import Estimate, Step, TrackRecord
from ._drawing import annotate

MOST_FAILURES = 4  # kept for each track
OFF_TARGET = 0.3  # the overlap below which a box is wrong

_SIDE = 300  # the longer one of a picture, in pixels


@dataclass
class Failure:
    """Successive frames that went wrong, with a picture of the first."""

    first: int
    last: int
    cause: str
    picture: Image


class FailureLog:
    """Keeps the longest failures of each target."""

    def __init__(self) -> None:
        self._failures: dict[tuple[int, bool], list[Failure]] = defaultdict(list)

    def watch(self, step: Step) -> None:
        """It is not yet known which targets the ground truth is of, so each is judged with it and without."""
        for index, estimate in enumerate(step.estimates):
            for has_truth in {False, step.truth is not None}:
                own = step._replace(estimates=[estimate], truth=step.truth if has_truth else None)
                if cause := _cause(estimate, own.truth):
                    _note(self._failures[index, has_truth], own, cause)

    def failures(self, tracks: Sequence[TrackRecord]) -> dict[str, list[Failure]]:
        """By the name of the track, in the order of their frames."""
        return {
            track.name: _longest(self._failures[index, track.overlap is not None])
            for index, track in enumerate(tracks)
        }


def _cause(estimate: Estimate, truth: np.ndarray | None) -> str | None:
    if truth is None:
        return None if estimate.found else "reported lost"
    if not (truth[2:] > 0).all() or overlap(np.array([estimate.box]), truth[None])[0] >= OFF_TARGET:
        return None
    return "off the target" if estimate.found else "reported lost"


def _note(failures: list[Failure], step: Step, cause: str) -> None:
    if failures and failures[-1].last == step.number - 1:
        failures[-1].last = step.number
        return
    picture = annotate(step, ToneMap())
    size = np.maximum(np.array(picture.shape[1::-1]) * _SIDE // max(picture.shape[:2]), 1)
    small = np.asarray(cv2.resize(picture, size.tolist(), interpolation=cv2.INTER_AREA), np.uint8)
    failures[:] = [*_longest(failures), Failure(step.number, step.number, cause, small)]


def _longest(failures: list[Failure]) -> list[Failure]:
    longest = sorted(failures, key=lambda each: each.first - each.last)[:MOST_FAILURES]
    return sorted(longest, key=lambda each: each.first)
