"""What the template sees of a patch: gradient orientation, brightness and hue, cell by cell."""

import cv2
import numpy as np

from .._imaging import Image, Single
from ._gradients import describe_gradients

_OPPONENTS = np.array([[1 / 3, 1 / 3, 1 / 3], [0, -1, 1], [-1, 0.5, 0.5]], np.float32)  # of blue, green, red
_BRIGHTNESS, _HUE = 0.07, 0.5  # their weights beside the gradients
_FLAT, _DARK = 5, 30  # grey levels of contrast and of brightness, below which noise is not amplified


def describe(patch: Image) -> Single:
    """Features as (channels, rows, columns), each with a mean of zero."""
    gradients = describe_gradients(patch)
    _, rows, columns = gradients.shape
    half = cv2.resize(patch, (2 * columns, 2 * rows), interpolation=cv2.INTER_AREA)  # halving is fastest
    cells = cv2.resize(half, (columns, rows), interpolation=cv2.INTER_AREA)
    colours = _OPPONENTS @ cells.reshape(-1, 3).T.astype(np.float32)
    colours[1:] *= _HUE / (colours[0] + _DARK)
    colours[0] *= _BRIGHTNESS / (colours[0].std() + _FLAT)
    features = np.concatenate([gradients, colours.reshape(-1, rows, columns)])
    features -= features.mean(axis=(1, 2), keepdims=True)
    return features
