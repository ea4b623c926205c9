"""From frame to frame: when to believe a sighting, when to learn from it and when to search wider."""

import math
from collections.abc import Iterator
from typing import Any

from ._appearance import Appearance, Sighting
from ._patches import size_of
from ._pose import Pose
from ._sweep import sweep
from ._types import Image

_GUESS = 0.6  # of the level for `lost`; above it, a close sighting is still the best guess
_CLOSE = 0.6  # target sizes
_CLEARLY_BETTER = 1.6  # how many times the confidence nearby a sighting elsewhere must have
_VISIBLE, _MOSTLY_VISIBLE = 0.35, 0.7  # of the share of the first box that was within the frame
_SMALLEST_SIDE = 6.0  # pixels that a box may shrink to
_LARGEST = 1.5  # times the frame that it may grow to


class Pursuit:
    """`pose` is where the target is or, unless it was `found` in the last frame, where it may be."""

    def __init__(self, appearance: Appearance[Any], frame: Image, pose: Pose) -> None:
        self._appearance, self._levels = appearance, appearance.thresholds
        self.pose, self.found, self.confidence = pose, True, 1.0
        self.frame_size = size_of(frame)
        self._first_share = pose.share_within(self.frame_size)
        self._least_width = pose.size[0] * min(_SMALLEST_SIDE / pose.size.min(), 1)
        self._most_width = pose.size[0] * max(_LARGEST * (self.frame_size / pose.size).min(), 1)
        self._sweep: Iterator[Pose] | None = None

    def follow(self, frame: Image) -> None:
        levels = self._levels
        sighting = self._appearance.look(frame, self.pose)
        confidence = self._confidence(sighting)
        if confidence < levels.doubt:
            elsewhere = self._look_elsewhere(frame)
            to_beat = _CLEARLY_BETTER * confidence if self.found else confidence
            if self._confidence(elsewhere) > max(levels.leap, to_beat):
                sighting, confidence = elsewhere, self._confidence(elsewhere)
        close = self._is_close(sighting.pose)
        self.found = confidence >= (levels.lost if self.found and close else levels.doubt)
        self.confidence = min(max(confidence, 0.0), 1.0)
        if self.found:
            self._accept(frame, sighting)
        elif confidence >= _GUESS * levels.lost and close:
            self.pose = self.pose.at(sighting.pose.centre)

    def _look_elsewhere(self, frame: Image) -> Sighting:
        self._sweep = self._sweep or sweep(self.pose, self._appearance.wide_reach, self.frame_size)
        return self._appearance.look_widely(frame, next(self._sweep))

    def _accept(self, frame: Image, sighting: Sighting) -> None:
        pose, self._sweep = sighting.pose, None
        if sighting.confidence >= self._levels.learn and self._visible(pose) >= _MOSTLY_VISIBLE:
            pose = self._appearance.learn(frame, sighting)
        self.pose = pose.scaled(min(max(pose.size[0], self._least_width), self._most_width) / pose.size[0])

    def _is_close(self, pose: Pose) -> bool:
        return math.dist(pose.centre, self.pose.centre) < _CLOSE * math.sqrt(pose.size.prod())

    def _confidence(self, sighting: Sighting) -> float:
        """A match beyond the frame's edge counts for nothing."""
        return sighting.confidence if self._visible(sighting.pose) >= _VISIBLE else 0.0

    def _visible(self, pose: Pose) -> float:
        return pose.share_within(self.frame_size) / self._first_share
