"""Where a target is: its centre, its size and how far it has turned."""

import math
from typing import NamedTuple, Self

import numpy as np

from wildtune._support import Array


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

    def share_within(self, frame_size: Array) -> float:
        """How much of its box is inside a frame."""
        box = self.box
        inside = np.minimum(box[:2] + box[2:], frame_size) - np.maximum(box[:2], 0)
        return float((np.maximum(inside, 0) / box[2:]).prod())
