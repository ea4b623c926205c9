"""What tracking gives back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from wildtune._support import Array, Mask

from ._evaluation import Score
from ._imaging import Box, Image

INTERRUPTED = "interrupted"


@dataclass(frozen=True, eq=False)
class Track:
    """Where an object went.

    Attributes
    ----------
    name
        The clip's.
    boxes, confidence, found
        For each frame: ``(x, y, w, h)`` counted from 0, a number from 0 to 1, and whether the object
        was there. Where it was not, the box is only a guess.
    score
        Against the clip's ground truth; None without one, or if tracking stopped early.
    fps
        Frames for each second of CPU time, leaving out decoding.
    seed
        The seed that repeats it.
    stopped
        Why it ended before the clip did: ``"interrupted"``, or what is wrong with the next frame.
    """

    name: str
    boxes: Array = field(repr=False)
    confidence: Array = field(repr=False)
    found: Mask = field(repr=False)
    score: Score | None
    fps: float
    seed: int
    stopped: str | None = None


class Step(NamedTuple):
    """What became of one frame."""

    number: int  # from 0
    frame: Image
    box: Box
    confidence: float
    found: bool
    seconds: float
