"""What the template sees of a patch: gradient orientation, brightness and hue, cell by cell."""

import cv2
import numpy as np

from .._imaging import Image, Single
from ._gradients import describe_gradients

_OPPONENTS = np.array([[1 / 3, 1 / 3, 1 / 3], [0, -1, 1], [-1, 0.5, 0.5]], np.float32)  # of blue, green, red
_BRIGHTNESS, _HUE = 0.15, 0.2  # their weights beside the gradients
_VIVID = 0.06  # the saturation past which only the hue counts, so that vivid clutter has no more say
_FLAT, _DARK = 5, 30  # grey levels of contrast and of brightness, below which noise is not amplified


def describe(patch: Image, half: Image) -> Single:
    """Features as (channels, rows, columns), each with a mean of zero. `half` is the patch at half size."""
    gradients = describe_gradients(patch)
    _, rows, columns = gradients.shape
    cells = cv2.resize(half, (columns, rows), interpolation=cv2.INTER_AREA)
    colours = _OPPONENTS @ cells.reshape(-1, 3).T.astype(np.float32)
    brightness, hues = colours[0], colours[1:]
    hues *= _HUE / np.sqrt((hues * hues).sum(axis=0) + (_VIVID * (brightness + _DARK)) ** 2)
    brightness *= _BRIGHTNESS / (cv2.meanStdDev(brightness)[1].item() + _FLAT)
    features = np.concatenate([gradients.reshape(-1, rows * columns), colours])
    features -= features.sum(axis=1, keepdims=True) / (rows * columns)
    return features.reshape(-1, rows, columns)
