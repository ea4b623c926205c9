"""Where a target is: its centre, its size and how far it has turned."""

import math
from typing import NamedTuple, Self

import numpy as np

from wildtune._support import Array, Mask


class Pose(NamedTuple):
    """A rectangle in a frame. Its own coordinates run from -1 to 1, across and then down."""

    centre: Array
    size: Array
    angle: float = 0.0  # radians, clockwise

    @classmethod
    def of(cls, box: Array) -> Self:
        return cls(box[:2] + box[2:] / 2, box[2:].copy())

    @property
    def axes(self) -> Array:
        """The matrix that turns its own coordinates into pixels from the centre."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.array([[cos, -sin], [sin, cos]]) * (self.size / 2)

    @property
    def box(self) -> Array:
        """The upright ``(x, y, w, h)`` around the ellipse that fits inside it."""
        half = np.hypot(*self.axes.T)
        return np.concatenate([self.centre - half, 2 * half])

    def at(self, centre: Array) -> "Pose":
        return Pose(centre, self.size, self.angle)

    def scaled(self, factor: Array | float) -> "Pose":
        return Pose(self.centre, self.size * factor, self.angle)

    def locate(self, point: Array) -> Array:
        """The pixel position of a point in its own coordinates."""
        return self.centre + self.axes @ point

    def cells_outside(self, frame_size: Array, side: int) -> Mask | None:
        """Which cells of a square grid over it lie outside a frame; None if it is all inside."""
        (a, b), (c, d) = self.axes.tolist()
        (x, y), (right, bottom) = (self.centre - frame_size / 2).tolist(), (frame_size / 2).tolist()
        if abs(x) + abs(a) + abs(b) <= right and abs(y) + abs(c) + abs(d) <= bottom:
            return None
        steps = (2 * np.arange(side, dtype=np.float32) + 1) / side - 1
        across, down = x + a * steps + b * steps[:, None], y + c * steps + d * steps[:, None]
        return (abs(across) > right) | (abs(down) > bottom)

    def share_within(self, frame_size: Array) -> float:
        """How much of its box is inside a frame."""
        box = self.box
        inside = np.minimum(box[:2] + box[2:], frame_size) - np.maximum(box[:2], 0)
        return float((np.maximum(inside, 0) / box[2:]).prod())
