"""How much of the change of size, proportions and tilt that a search found is made."""

import math

import numpy as np

from wildtune._support import Array

from .._imaging import Pose

_TRUST = np.array([0.75, 0.3, 0.85])  # the share of each of the three that is made, at full confidence
_CAUTION = 3  # the power of the confidence that lowers it, since an occluder squeezes and tips the box
_ENOUGH_IN_VIEW = 0.85  # of the box; with less, too few quarters are left to tell its shape
_SQUARISH = 1.3  # a box more oblong than this is slower to tilt, since an error there swells it most
_RESTORING = np.array([0, 0.008, 0.015])  # the share undone in each frame, so that errors do not add up


def believed(change: Array, confidence: float, pose: Pose, first_size: Array, frame_size: Array) -> Array:
    """The part of a change to make, less a slight pull back to the first proportions and to upright."""
    in_view = min(pose.share_within(frame_size) / _ENOUGH_IN_VIEW, 1)
    trust, sides = _TRUST * (confidence**_CAUTION * in_view**4), pose.size.tolist()
    trust[2] *= min(_SQUARISH * min(sides) / max(sides), 1)
    wider, taller = np.log(pose.size / first_size).tolist()
    return trust * change - _RESTORING * ((wider + taller) / 2, (wider - taller) / 2, math.sin(pose.angle))


def reshaped(pose: Pose, change: Array) -> Pose:
    size, aspect, tilt = change.tolist()
    return Pose(pose.centre, pose.size * np.exp([size + aspect, size - aspect]), pose.angle + tilt)
