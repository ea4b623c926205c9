"""Frames of any depth as 8 bits."""

import math

import cv2
import numpy as np

from ._footage import Frame, Image

_SAMPLES = 128  # along each side of the part that is measured
_OUTLIERS = 0.1  # percent at each end of the range, such as dead pixels, that may be clipped
_HEADROOM = 0.05  # of the range, at each end
_RATE = 0.05


class ToneMap:
    """Spreads the range of values that successive frames use over 256 levels.

    The range follows the frames slowly, so that the picture does not flicker, and at once if they leave it,
    as when a thermal camera recalibrates. An 8-bit frame is left as it is.
    """

    def __init__(self) -> None:
        self._range = np.zeros(2)

    def __call__(self, frame: Frame, part: Frame | None = None) -> Image:
        """Convert a frame, by the range of a `part` of it if one is given. NaN becomes black."""
        if frame.dtype == np.uint8:
            return frame
        self._follow(frame if part is None or not part.size else part)
        low, high = self._range
        with np.errstate(all="ignore"):
            levels = np.subtract(frame, low, dtype=np.float32 if frame.itemsize < 4 else float)
            levels *= 255 / (high - low) if high > low else 0
            return np.fmin(np.fmax(levels + 0.5, 0), 255).astype(np.uint8)

    def _follow(self, part: Frame) -> None:
        rows, columns = (math.ceil(side / _SAMPLES) for side in part.shape[:2])
        values = np.atleast_3d(part[::rows, ::columns])[..., :3].astype(float)
        if not (values := values[np.isfinite(values)]).size:
            return
        low, middle, high = np.percentile(values, [_OUTLIERS, 50, 100 - _OUTLIERS])
        if low == high:
            low, high = values.min(), values.max()
        wanted = np.array([low, high]) + _HEADROOM * (high - low) * np.array([-1, 1])
        is_near = self._range[0] < middle < self._range[1] and np.ptp(wanted) > np.ptp(self._range) / 8
        self._range += (_RATE if is_near else 1) * (wanted - self._range)


def as_bgr(image: Image) -> Image:
    """A grey or BGRA image with three channels."""
    channels = 1 if image.ndim == 2 else image.shape[2]
    codes = {1: cv2.COLOR_GRAY2BGR, 4: cv2.COLOR_BGRA2BGR}
    return image if channels == 3 else np.asarray(cv2.cvtColor(image, codes[channels]), np.uint8)
