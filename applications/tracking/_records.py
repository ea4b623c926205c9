"""What tracking gives back."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, Mask

from ._evaluation import Score
from ._imaging import Box

INTERRUPTED = "interrupted"


class Estimate(NamedTuple):
    """What a tracker made of one frame."""

    box: Box
    confidence: float
    found: bool
    seconds: float = 0.0


class Step(NamedTuple):
    """One frame as it is stored, and an estimate for each target in it."""

    number: int  # from 1, in the whole clip
    frame: np.ndarray
    estimates: list[Estimate]
    truth: Array | None


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """The fields of a `Track`."""

    name: str
    boxes: Array = field(repr=False)
    confidence: Array = field(repr=False)
    found: Mask = field(repr=False)
    score: Score | None
    fps: float
    seed: int
    stopped: str | None = None
    start: int = 1
    overlap: Array | None = field(default=None, repr=False)
    seconds: Array = field(default_factory=lambda: np.empty(0), repr=False)
