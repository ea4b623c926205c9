"""From frame to frame: when to believe a detection, when to learn from it and when to search wider."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._appearance import Appearance, Detection
from ._imaging import Image, Pose, size_of
from ._motion import Motion
from ._redetection import search_regions

_CLOSE = 0.6  # target sizes
_NEAR_AND_FAR, _FAR_LEAP = (2, 3), 0.84  # target sizes, and the confidence that a far find needs
_CLEARLY_BETTER = 1.6  # how many times the confidence nearby a detection elsewhere must have
_VISIBLE, _MOSTLY_VISIBLE = 0.35, 0.7  # of the share of the first box that was within the frame
_SMALLEST_SIDE = 6.0  # pixels that a box may shrink to
_LARGEST = 1.5  # times the frame that it may grow to


class TrackState:
    """`pose` is where the target is or, unless it was `found` in the last frame, where it may be."""

    def __init__(self, appearance: Appearance[Any], frame: Image, pose: Pose) -> None:
        self._appearance, self._levels = appearance, appearance.thresholds
        self.pose, self.found, self.confidence = pose, True, 1.0
        self.frame_size = size_of(frame)
        self._first_share = pose.share_within(self.frame_size)
        self._size_limits = (
            np.minimum(pose.size, _SMALLEST_SIDE),
            np.maximum(pose.size, _LARGEST * self.frame_size.max()),
        )
        self._motion = Motion(appearance.momentum)
        self._regions: Iterator[Pose] | None = None

    def follow(self, frame: Image) -> None:
        levels, before = self._levels, self.pose
        self.pose = self._motion.turned(before)
        detection = self._appearance.detect(frame, self._motion.moved(self.pose))
        confidence = self._confidence(detection)
        if confidence < levels.doubt and (elsewhere := self._redetect(frame)):
            to_beat = _CLEARLY_BETTER * confidence if self.found else confidence
            if self._confidence(elsewhere) > max(self._leap_to(elsewhere.pose), to_beat):
                detection, confidence = elsewhere, self._confidence(elsewhere)
        close = self._distance(detection.pose) < _CLOSE
        self.found = confidence >= (levels.lost if self.found and close else levels.doubt)
        self.confidence = min(max(confidence, 0.0), 1.0)
        is_followed = close and confidence >= levels.guess
        if self.found:
            self._accept(frame, detection)
        elif is_followed:
            self._move_to(self._appearance.guess(frame, detection))
        if is_followed:
            self._motion.observe(before, self.pose)
        else:
            self._motion.coast()

    def _redetect(self, frame: Image) -> Detection | None:
        if self._regions is None:
            places = search_regions(self.pose, self._appearance.wide_reach, self.frame_size)
            tilts = self._motion.tilts(self.pose)
            self._regions = (place._replace(angle=next(tilts)) for place in places)
        return self._appearance.redetect(frame, next(self._regions))

    def _accept(self, frame: Image, detection: Detection) -> None:
        pose, self._regions = detection.pose, None
        if detection.confidence >= self._levels.learn and self._visible(pose) >= _MOSTLY_VISIBLE:
            pose = self._appearance.learn(frame, detection)
        self._move_to(pose)

    def _move_to(self, pose: Pose) -> None:
        least, most = self._size_limits
        self.pose = Pose(pose.centre, np.minimum(np.maximum(pose.size, least), most), pose.angle)

    def _distance(self, pose: Pose) -> float:
        """In target sizes."""
        return math.dist(pose.centre, self.pose.centre) / math.sqrt(self.pose.size.prod())

    def _leap_to(self, pose: Pose) -> float:
        """The confidence that a find elsewhere needs. The further it is, the likelier it is a look-alike."""
        leap = self._levels.leap
        return max(
            leap, float(np.interp(self._distance(pose), _NEAR_AND_FAR, (min(leap, _FAR_LEAP), _FAR_LEAP)))
        )

    def _confidence(self, detection: Detection) -> float:
        """A match beyond the frame's edge counts for nothing."""
        return detection.confidence if self._visible(detection.pose) >= _VISIBLE else 0.0

    def _visible(self, pose: Pose) -> float:
        return pose.share_within(self.frame_size) / self._first_share
