"""Altered copies of a sequence, which stand in for sequences that the tracker was not tuned on."""

from collections.abc import Callable

import cv2
import numpy as np

Labelled = tuple[np.ndarray, np.ndarray]  # frames, and the true box in each


def backwards(frames: np.ndarray, truth: np.ndarray) -> Labelled:
    """The last 150 frames."""
    return frames[::-1][:150], truth[::-1][:150]


def later(frames: np.ndarray, truth: np.ndarray) -> Labelled:
    """150 frames, from a third of the way in."""
    return frames[len(frames) // 3 :][:150], truth[len(frames) // 3 :][:150]


def dropped(frames: np.ndarray, truth: np.ndarray) -> Labelled:
    """Every third frame, from a sixth of the way in."""
    return frames[len(frames) // 6 :: 3], truth[len(frames) // 6 :: 3]


def flashing(frames: np.ndarray, truth: np.ndarray) -> Labelled:
    """Every other frame, up to 80, under a light whose strength and colour may change every fourth."""
    kept, rng = np.s_[len(frames) // 10 :: 2], np.random.default_rng(1)
    lit, gains = frames[kept][:80].copy(), np.ones(3)
    for number in range(5, len(lit)):
        if number % 4 == 1:
            flashes = rng.random() < 0.6
            gains = np.exp(rng.uniform(-1, 0.6) + rng.uniform(-0.3, 0.3, 3)) if flashes else np.ones(3)
        lit[number] = cv2.transform(lit[number], np.diag(gains))
    return lit, truth[kept][:80]


def confetti(frames: np.ndarray, truth: np.ndarray) -> Labelled:
    """80 frames, under synthetic red and white confetti that thickens until it hides a third of each."""
    kept, rng = np.s_[len(frames) // 5 :], np.random.default_rng(2)
    strewn, frame_size = frames[kept][:80].copy(), np.array(frames.shape[2:0:-1])
    size = np.sqrt(truth[kept][0, 2:].prod())
    radius = max(round(0.07 * size), 1)
    count = round(0.4 * frame_size.prod() / (np.pi * radius**2))
    starts, speeds = frame_size * rng.random((count, 2)), size * rng.normal((0, 0.12), 0.06, (count, 2))
    for number, frame in enumerate(strewn):
        falling = round(count * np.clip((number - 8) / 15, 0, 1))
        for index, place in enumerate(
            ((starts + number * speeds) % frame_size)[:falling].astype(int).tolist()
        ):
            cv2.circle(frame, place, radius, (30, 30, 200) if index % 3 else (230, 230, 240), cv2.FILLED)
    return strewn, truth[kept][:80]


def painted_over(frame: np.ndarray, box: np.ndarray) -> np.ndarray:
    """The frame with a box and its margin replaced by a far part of the same frame."""
    left, top = np.maximum(box[:2] - 0.15 * box[2:], 0).astype(int)
    right, bottom = (box[:2] + 1.15 * box[2:]).astype(int)
    painted, far = frame.copy(), np.roll(frame, np.array(frame.shape[:2]) // 2, (0, 1))
    painted[top:bottom, left:right] = far[top:bottom, left:right]
    return painted


COPIES: tuple[Callable[[np.ndarray, np.ndarray], Labelled], ...] = (
    backwards,
    later,
    dropped,
    flashing,
    confetti,
)
