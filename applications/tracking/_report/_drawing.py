"""Boxes drawn on frames."""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from wildtune.datasets import ToneMap, as_bgr

from .._imaging import Image
from .._records import Step

_FOUND, _LOST, _TRUTH = (60, 230, 60), (60, 60, 255), (255, 255, 255)  # blue, green, red
_FONT = cv2.FONT_HERSHEY_SIMPLEX
_FAR = 1e6  # pixels; OpenCV draws with 32-bit integers


def annotate(step: Step, tone_map: ToneMap) -> Image:
    """A BGR copy of the frame with each box in green, or in red while lost, and the true box in white."""
    picture = as_bgr(tone_map(step.frame)).copy()
    scale = max(1, round(min(picture.shape[:2]) / 400))
    if step.truth is not None:
        _rectangle(picture, step.truth, _TRUTH, scale)
    text = f"frame {step.number}"
    for number, (box, confidence, found, _) in enumerate(step.estimates, 1):
        _rectangle(picture, box, colour := _FOUND if found else _LOST, 2 * scale)
        if len(step.estimates) == 1:
            text += f"  confidence {confidence:.2f}" if found else "  lost"
        else:
            corner = np.clip(np.add(box[:2], (3 * scale, 14 * scale)), -_FAR, _FAR).astype(int).tolist()
            cv2.putText(picture, str(number), corner, _FONT, 0.5 * scale, colour, scale, cv2.LINE_AA)
    colour = _FOUND if all(estimate.found for estimate in step.estimates) else _LOST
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
