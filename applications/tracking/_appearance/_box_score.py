"""The score of a candidate box, from maps that are worked out once a frame.

A candidate is five numbers: x and y in the window's own coordinates, then the relative change of size, the
change of proportions (wider and lower by that share), and the change of tilt in radians.
"""

import cv2
import numpy as np

from wildtune._support import Array, compiled

from .._imaging import Single
from ._template import CELLS, PARTS

_WEIGHTS = np.array([1, 0.35, 0.35, 0.35, 0.35])  # of the parts' responses
_COSTS = np.array([0.3, 0.3, 0.6, 1.0, 0.3])  # of each number's square: small changes are likelier
_BORDER_WEIGHT = 0.35  # of the colours that a change of size takes in or leaves out
_AROUND = 2.0  # times a box's sides; colours count by how much more of them it has than that area
_FREE = np.zeros(5)
_CROSS = np.pad([[0.0, 0], [2, 0], [-2, 0], [0, 2], [0, -2]], [(0, 0), (0, 3)])  # a box and its neighbours
_MARGIN = 2  # cells of zeros around each response map


class BoxScore:
    """Scores candidates in one window.

    `responses` are the template's. `evidence` is, for each pixel, how much its colour speaks for the target.
    `half` is half the target's size in the window's coordinates, and `ratio` the window's width over height.
    `change`, from 0 to 1, is how unlike its template the target looks: only then do colours bear on its size.
    `inside` is the weight of the colours in a box of the last size.
    """

    def __init__(
        self, responses: Single, evidence: Single, half: Array, ratio: float, change: float, inside: float
    ) -> None:
        self._responses = np.zeros((len(PARTS), CELLS + 2 * _MARGIN, CELLS + 2 * _MARGIN), np.float32)
        self._responses[:, _MARGIN:-_MARGIN, _MARGIN:-_MARGIN] = responses
        self._integral = np.asarray(cv2.integral(evidence, sdepth=cv2.CV_32F), np.float32)
        self._half_x, self._half_y = half.tolist()
        self._ratio, self._area = float(ratio), evidence.size * self._half_x * self._half_y
        self._inside, self.change, self._room = inside, change, 1 - half

    def __call__(self, candidates: Array) -> Array:
        around, border = self._inside / _AROUND**2, self.change * _BORDER_WEIGHT
        return self._weigh(candidates, _WEIGHTS, _COSTS, self._inside, around, border)

    def whole_response(self, candidate: Array) -> float:
        """The response of the whole target's template."""
        return self._weigh(candidate[None], _WEIGHTS[:1], _FREE).item()

    def colour_contrast(self, candidate: Array) -> tuple[float, float]:
        """The mean evidence in a box of the last size at a candidate's place, and in the four beside it."""
        boxes = _CROSS * (self._half_x, self._half_y, 0, 0, 0)
        boxes[:, :2] = np.minimum(np.maximum(boxes[:, :2] + candidate[:2], -self._room), self._room)
        own, *others = self._weigh(boxes, _WEIGHTS[:0], _FREE, inside=1).tolist()
        return own, sum(others) / len(others)

    def _weigh(
        self,
        candidates: Array,
        parts: Array,
        costs: Array,
        inside: float = 0,
        around: float = 0,
        border: float = 0,
    ) -> Array:
        scores, shape = np.empty(len(candidates)), (self._half_x, self._half_y, self._ratio)
        colours = inside / self._area, around / self._area, border / self._area
        _score(candidates, *shape, costs, self._responses, parts, self._integral, *colours, scores)
        return scores


@compiled(fastmath=True, allocates=False)
def _score(
    candidates: Array,
    half_x: float,
    half_y: float,
    ratio: float,
    costs: Array,
    maps: Single,
    weights: Array,
    integral: Single,
    inside: float,
    around: float,
    border: float,
    scores: Array,
) -> None:
    for index in range(candidates.shape[0]):
        x, y, size = candidates[index, 0], candidates[index, 1], candidates[index, 2]
        aspect, tilt, total = candidates[index, 3], candidates[index, 4], 0.0
        for k in range(5):
            total -= costs[k] * candidates[index, k] * candidates[index, k]
        for k in range(weights.shape[0]):  # a part moves along its offset if stretched, across it if tilted
            across, down = PARTS[k, 0] * half_x, PARTS[k, 1] * half_y
            total += weights[k] * _response(
                maps,
                k,
                x + across * (size + aspect) - down / ratio * tilt,
                y + down * (size - aspect) + across * ratio * tilt,
            )
        total += (inside - border) * _box_sum(integral, x, y, half_x, half_y)
        total -= around * _box_sum(integral, x, y, _AROUND * half_x, _AROUND * half_y)
        if border:
            wide, high = half_x * (1 + size + aspect), half_y * (1 + size - aspect)
            total += border * _box_sum(integral, x, y, wide, high)
        scores[index] = total


@compiled(fastmath=True, allocates=False)
def _response(maps: Single, k: int, x: float, y: float) -> float:
    """The value of a cubic B-spline, which is zero beyond the window."""
    value = 0.0
    if -1 < x < 1 and -1 < y < 1:
        x, y = (x + 1) * CELLS / 2 + _MARGIN - 1.5, (y + 1) * CELLS / 2 + _MARGIN - 1.5
        left, top = np.int64(x), np.int64(y)
        across, down = _spline_weights(x - left), _spline_weights(y - top)
        for i in range(4):
            for j in range(4):
                value += down[i] * across[j] * maps[np.uint64(k), np.uint64(top + i), np.uint64(left + j)]
    return value


@compiled(fastmath=True, allocates=False)
def _spline_weights(t: float) -> tuple[float, float, float, float]:
    """For the four nodes around a point that is `t` past the second."""
    s = 1 - t
    return s * s * s / 6, 2 / 3 + t * t * (t / 2 - 1), 2 / 3 + s * s * (s / 2 - 1), t * t * t / 6


@compiled(fastmath=True, allocates=False)
def _box_sum(integral: Single, centre_x: float, centre_y: float, half_x: float, half_y: float) -> float:
    """The sum over a box, from an integral image at its four corners."""
    side, total = integral.shape[0] - 1, 0.0
    for corner in range(4):
        across, down = 2 * (corner & 1) - 1, (corner & 2) - 1
        x, y = (centre_x + across * half_x + 1) * side / 2, (centre_y + down * half_y + 1) * side / 2
        x = 0.0 if x < 0 else x if x < side else side - 1e-6
        y = 0.0 if y < 0 else y if y < side else side - 1e-6
        left, top = np.int64(x), np.int64(y)
        x, y = x - left, y - top
        upper = integral[top, left] * (1 - x) + integral[top, left + 1] * x
        lower = integral[top + 1, left] * (1 - x) + integral[top + 1, left + 1] * x
        total += across * down * (upper + (lower - upper) * y)
    return total
