"""The score of a candidate box, from maps that are worked out once a frame.

A candidate is five numbers: x and y in the window's own coordinates, then the relative change of size, the
change of proportions (wider and lower by that share), and the change of tilt in radians.
"""

import cv2
import numpy as np

from wildtune._support import Array, compiled

from .._imaging import Single
from ._template import PARTS

_WEIGHTS = np.array([1, 0.25, 0.25, 0.25, 0.25])  # of the parts' responses
_COSTS = np.array([0.3, 0.3, 0.6, 1.0, 0.8])  # of each number's square: small changes are likelier
_INSIDE_WEIGHT = 0.3  # of the colours in a box of the last size
_BORDER_WEIGHT = 0.6  # of those that a change of size takes in or leaves out
_MARGIN = 2  # cells of zeros around each response map


class BoxScore:
    """Scores candidates in one window.

    `responses` are the template's. `evidence` is, for each pixel, how much its colour speaks for the target.
    `half` is half the target's size in the window's coordinates, and `ratio` the window's width over height.
    `change`, from 0 to 1, is how unlike its template the target looks: only then do colours bear on its size.
    """

    def __init__(self, responses: Single, evidence: Single, half: Array, ratio: float, change: float) -> None:
        self._responses = np.zeros(np.add(responses.shape, (0, 2 * _MARGIN, 2 * _MARGIN)), np.float32)
        self._responses[:, _MARGIN:-_MARGIN, _MARGIN:-_MARGIN] = responses
        self._integral = np.asarray(
            cv2.integral(evidence / np.float32(evidence.size * half.prod()), sdepth=cv2.CV_32F), np.float32
        )
        x, y = (PARTS * half).T
        self._parts = np.column_stack([x, y, -y / ratio, x * ratio, _WEIGHTS])
        self._half_x, self._half_y = half.tolist()
        self._border_weight = change * _BORDER_WEIGHT

    def __call__(self, candidates: Array) -> Array:
        scores = -(candidates * candidates) @ _COSTS
        _add_responses(self._responses, self._parts, candidates, scores)
        _add_colours(
            self._integral,
            self._half_x,
            self._half_y,
            _INSIDE_WEIGHT,
            self._border_weight,
            candidates,
            scores,
        )
        return scores

    def whole_response(self, candidate: Array) -> float:
        response = np.zeros(1)
        _add_responses(self._responses, self._parts[:1], candidate[None], response)
        return response.item()


@compiled(fastmath=True, allocates=False)
def _add_responses(maps: Single, parts: Array, candidates: Array, scores: Array) -> None:
    """Look each part up where a candidate moves it: along its offset if stretched, across it if tilted."""
    cells = maps.shape[1] - 2 * _MARGIN
    for index in range(candidates.shape[0]):
        size, aspect, tilt = candidates[index, 2], candidates[index, 3], candidates[index, 4]
        total = 0.0
        for k in range(parts.shape[0]):
            x = candidates[index, 0] + parts[k, 0] * (size + aspect) + parts[k, 2] * tilt
            y = candidates[index, 1] + parts[k, 1] * (size - aspect) + parts[k, 3] * tilt
            if -1 < x < 1 and -1 < y < 1:
                x, y = (x + 1) * cells / 2 + _MARGIN - 1.5, (y + 1) * cells / 2 + _MARGIN - 1.5
                left, top = np.int64(x), np.int64(y)
                across, down = _spline_weights(x - left), _spline_weights(y - top)
                value = 0.0
                for i in range(4):
                    for j in range(4):
                        value += down[i] * across[j] * maps[k, np.uint64(top + i), np.uint64(left + j)]
                total += parts[k, 4] * value
        scores[index] += total


@compiled(fastmath=True, allocates=False)
def _spline_weights(t: float) -> tuple[float, float, float, float]:
    """A cubic B-spline's, for the four nodes around a point that is `t` past the second."""
    s = 1 - t
    return s * s * s / 6, 2 / 3 + t * t * (t / 2 - 1), 2 / 3 + s * s * (s / 2 - 1), t * t * t / 6


@compiled(fastmath=True, allocates=False)
def _add_colours(
    integral: Single,
    half_x: float,
    half_y: float,
    inside: float,
    border: float,
    candidates: Array,
    scores: Array,
) -> None:
    """Sum the evidence in each box, and in one of the last size at its place, from their four corners."""
    side = integral.shape[0] - 1
    for index in range(candidates.shape[0]):
        size, aspect, total = candidates[index, 2], candidates[index, 3], 0.0
        for corner in range(8):
            across, down, is_resized = 2 * (corner & 1) - 1, (corner & 2) - 1, corner >> 2
            x = (candidates[index, 0] + across * half_x * (1 + is_resized * (size + aspect)) + 1) * side / 2
            y = (candidates[index, 1] + down * half_y * (1 + is_resized * (size - aspect)) + 1) * side / 2
            x = 0.0 if x < 0 else x if x < side else side - 1e-6
            y = 0.0 if y < 0 else y if y < side else side - 1e-6
            left, top = np.int64(x), np.int64(y)
            x, y = x - left, y - top
            upper = integral[top, left] * (1 - x) + integral[top, left + 1] * x
            lower = integral[top + 1, left] * (1 - x) + integral[top + 1, left + 1] * x
            total += (
                across * down * (border if is_resized else inside - border) * (upper + (lower - upper) * y)
            )
        scores[index] += total
