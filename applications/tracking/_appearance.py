"""What the tracker asks of a model of its target's appearance."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

from wildtune._support import Array

from ._pose import Pose
from ._types import Image

_MEMORY = 33  # frames


@dataclass(frozen=True)
class Sighting:
    """The best place that a search found. Its `confidence` is its `match` over the usual one."""

    pose: Pose
    confidence: float
    match: float


class Usual:
    """How well the target matches as a rule: a mean from a first guess on, in which old frames fade."""

    def __init__(self, guess: float) -> None:
        self.match, self._count = guess, 1

    def observe(self, match: float) -> None:
        self._count = min(self._count + 1, _MEMORY)
        self.match += (match - self.match) / self._count


class Thresholds(NamedTuple):
    """Levels of confidence."""

    lost: float  # below it, the target is not there
    learn: float  # below it, nothing is learnt
    doubt: float  # below it, the search widens, a lost target stays lost and a jump is not believed
    leap: float  # above it, the target is believed to be somewhere else


Seen = TypeVar("Seen", bound=Sighting)


class Appearance(Protocol[Seen]):
    """Made from the first frame, the target's pose in it and a `Search`."""

    @property
    def thresholds(self) -> Thresholds: ...

    @property
    def wide_reach(self) -> Array:
        """The width and height over which `look_widely` moves the target's centre, in target sizes."""

    def look(self, frame: Image, pose: Pose) -> Seen:
        """Search near a pose."""

    def look_widely(self, frame: Image, pose: Pose) -> Seen:
        """Search a large region around a pose."""

    def learn(self, frame: Image, sighting: Seen) -> Pose:
        """Take a sighting for the target, and return its pose, perhaps with a better shape."""
