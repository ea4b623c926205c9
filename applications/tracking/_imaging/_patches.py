"""Patches of a fixed number of pixels, cut from frames of any size at a bounded cost."""

import cv2
import numpy as np

from wildtune._support import Array
from wildtune.datasets import as_bgr

from ._pose import Pose
from ._types import Image

_ALIASING = 2.0  # frame pixels for each pixel of a patch, past which four samples are averaged


def cut(frame: Image, region: Pose, width: int, height: int) -> Image:
    """A region as a BGR patch of the size given. Beyond the frame, its edge repeats."""
    if max(region.size[0] / width, region.size[1] / height) > _ALIASING:
        fine = _resample(frame, region, 2 * width, 2 * height)
        patch = cv2.resize(fine, (width, height), interpolation=cv2.INTER_AREA)
    else:
        patch = _resample(frame, region, width, height)
    return as_bgr(np.asarray(patch, np.uint8))


def size_of(frame: Image) -> Array:
    """Width and height."""
    return np.array(frame.shape[1::-1], float)


def _resample(frame: Image, region: Pose, width: int, height: int) -> np.ndarray:
    axes = region.axes
    steps = axes * (2 / width, 2 / height)
    first = region.centre + (steps / 2 - axes).sum(axis=1) - 0.5  # OpenCV's pixels are centred on integers
    if not frame.flags.c_contiguous:  # OpenCV would copy all of it
        reach = abs(axes).sum(axis=1) + 2
        corners = np.clip([region.centre - reach, region.centre + reach], 0, size_of(frame) - 1)
        (left, top), (right, bottom) = corners.astype(int)
        frame, first = frame[top : bottom + 1, left : right + 1], first - (left, top)
    to_frame, flags = np.column_stack([steps, first]), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(frame, to_frame, (width, height), flags=flags, borderMode=cv2.BORDER_REPLICATE)
