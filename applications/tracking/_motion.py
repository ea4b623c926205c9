"""Where a target is expected next, from how it has been moving and turning."""

import itertools
from collections.abc import Iterator

import numpy as np

from ._imaging import Pose

_VELOCITY_RATE, _SPIN_RATE = 0.5, 0.15  # at which each follows the last step
_SPIN_KEPT = 0.95  # from frame to frame, so that a box comes to rest unless the picture turns it
_COASTING = 0.85  # the same, while the target is lost
_SPINNING = 0.04  # radians a frame
_TURNS = (0, 6, 12, None, 24)  # frames for which a lost target may have gone on turning; None for upright


class Motion:
    """`momentum` is the share of its velocity that a target is expected to keep."""

    def __init__(self, momentum: float) -> None:
        self._momentum = momentum
        self._velocity, self._spin = np.zeros(2), 0.0

    def turned(self, pose: Pose) -> Pose:
        return Pose(pose.centre, pose.size, pose.angle + self._spin)

    def moved(self, pose: Pose) -> Pose:
        return pose.at(pose.centre + self._momentum * self._velocity)

    def tilts(self, last_seen: Pose) -> Iterator[float]:
        """The angles at which to look for a target that is lost, in turn and without end."""
        if abs(self._spin) < _SPINNING:
            return itertools.cycle([last_seen.angle, 0.0])
        return itertools.cycle(
            [0.0 if turn is None else last_seen.angle + turn * self._spin for turn in _TURNS]
        )

    def observe(self, before: Pose, after: Pose) -> None:
        """Learn from a step between two frames."""
        self._velocity += _VELOCITY_RATE * (after.centre - before.centre - self._velocity)
        self._spin = _SPIN_KEPT * self._spin + _SPIN_RATE * (after.angle - before.angle - self._spin)

    def coast(self) -> None:
        """After a loss or a jump the velocity says nothing, but a spinning target goes on turning."""
        self._velocity[:] = 0
        self._spin *= _COASTING
