"""Boxes drawn on frames."""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from .._imaging import Image
from .._records import Step

_FOUND, _LOST, _TRUTH = (60, 230, 60), (60, 60, 255), (255, 255, 255)  # blue, green, red
_FONT = cv2.FONT_HERSHEY_SIMPLEX
_FAR = 1e6  # pixels; OpenCV draws with 32-bit integers


def annotate(step: Step, truth: ArrayLike | None = None) -> Image:
    """A copy of a BGR frame with the box in green, or in red while lost, and the true box in white."""
    picture = step.frame.copy()
    scale = max(1, round(min(picture.shape[:2]) / 400))
    colour = _FOUND if step.found else _LOST
    if truth is not None:
        _rectangle(picture, truth, _TRUTH, scale)
    _rectangle(picture, step.box, colour, 2 * scale)
    text = f"frame {step.number + 1}  " + (f"confidence {step.confidence:.2f}" if step.found else "lost")
    (width, height), below = cv2.getTextSize(text, _FONT, 0.5 * scale, scale)
    margin = 5 * scale
    picture[: height + below + 2 * margin, : width + 2 * margin] //= 4
    cv2.putText(picture, text, (margin, margin + height), _FONT, 0.5 * scale, colour, scale, cv2.LINE_AA)
    return picture


def _rectangle(picture: Image, box: ArrayLike, colour: tuple[int, int, int], thickness: int) -> None:
    x, y, width, height = np.clip(box, -_FAR, _FAR)
    if np.isfinite([x, y]).all() and width > 0 and height > 0:
        corners = (round(x), round(y)), (round(x + width) - 1, round(y + height) - 1)
        cv2.rectangle(picture, *corners, colour, thickness)
