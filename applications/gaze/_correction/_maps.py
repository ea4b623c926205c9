"""Maps from raw gaze to corrected gaze."""

from dataclasses import dataclass

import numpy as np

from wildtune._support import Array

from .._geometry import lengths, radius
from ._fixations import Fixations

TERMS = ("offset", "affine", "polynomial", "per-target")

_REACH = 2.0  # in the targets' RMS radius; further out, curved and local terms stop growing
_WIDTH = 1.8  # of the blend, over the root of the number of targets: about half their spacing
_OWN_SLOPE = 0.5  # the size of a target's own slope, beside its own offset
# 1, x, y, x², xy and y² as terms of like size, with the squares centred on zero
_QUADRATICS = np.array([[-0.5, 0, 0, 1, 0, 0], [0, 0, 0, 0, np.sqrt(2), 0], [-0.5, 0, 0, 0, 0, 1]])


@dataclass(frozen=True)
class Frame:
    """Coordinates in which the targets have an RMS radius of one, whatever the units and the origin.

    `anchors` are the fixations in those coordinates, and `width` is that of the blend between them.
    """

    origin: Array
    scale: float
    anchors: Array
    width: float

    @classmethod
    def around(cls, fixations: Fixations) -> "Frame":
        origin = fixations.targets.mean(axis=0) + np.median(fixations.gaze - fixations.targets, axis=0)
        scale = radius(fixations.targets) or 1.0
        anchors = np.clip((fixations.gaze - origin) / scale, -_REACH, _REACH)
        return cls(origin, scale, anchors, _WIDTH / np.sqrt(len(fixations)))

    def place(self, points: Array) -> Array:
        return (points - self.origin) / self.scale

    def blend(self, near: Array) -> Array:
        """Gaussian weights, a column for each point, that sum to one over the anchors."""
        closeness = (self.anchors @ near.T - 0.5 * lengths(self.anchors)[:, None] ** 2) / self.width**2
        weights = np.exp(closeness - closeness.max(axis=0))
        return weights / weights.sum(axis=0)

    def terms(self, points: Array) -> list[Array]:
        """For each of `TERMS`, the columns that its coefficients multiply."""
        place = self.place(points)
        near = np.clip(place, -_REACH, _REACH)
        steps = _OWN_SLOPE * (near[:, None] - self.anchors)
        own = np.dstack([steps, np.ones(steps.shape[:2])]) * self.blend(near).T[..., None]
        curved = _monomials(near) @ _QUADRATICS.T
        return [np.ones((len(points), 1)), place, curved, own.reshape(len(points), -1)]


def _monomials(points: Array) -> Array:
    x, y = points.T
    return np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])


@dataclass(frozen=True)
class SmoothMap:
    """An affine `matrix`, plus a quadratic `curvature`, plus a blend of each target's `own` matrix.

    The last two give displacements from the frame's coordinates; an `own` matrix is thus a target's
    departure from the identity.
    """

    frame: Frame
    matrix: Array
    curvature: Array
    own: Array

    @classmethod
    def from_coefficients(cls, frame: Frame, coefficients: Array) -> "SmoothMap":
        """The map that adds ``hstack(frame.terms(points)) @ coefficients`` to points."""
        offset, slopes, curved, local = np.split(coefficients, [1, 3, 6])
        matrix = np.eye(3)
        matrix[:2, :2] += slopes.T / frame.scale
        matrix[:2, 2] = offset[0] - frame.origin @ slopes / frame.scale
        own = local.reshape(-1, 3, 2).transpose(0, 2, 1) * [_OWN_SLOPE, _OWN_SLOPE, 1]
        own[:, :, 2] -= np.einsum("tij,tj->ti", own[:, :, :2], frame.anchors)
        return cls(frame, matrix, curved.T @ _QUADRATICS, own)

    def __call__(self, points: Array) -> Array:
        corrected = points @ self.matrix[:2, :2].T + self.matrix[:2, 2]
        near = np.clip(self.frame.place(points), -_REACH, _REACH)
        if self.curvature.any():
            corrected += _monomials(near) @ self.curvature.T
        if self.own.any():
            blended = (self.own.reshape(-1, 6).T @ self.frame.blend(near)).reshape(2, 3, -1)
            corrected += (blended[:, 0] * near[:, 0] + blended[:, 1] * near[:, 1] + blended[:, 2]).T
        return corrected


@dataclass(frozen=True)
class NearestMap:
    """The published form: gaze, as a row, times the 2 by 2 matrix of the nearest target."""

    targets: Array
    matrices: Array

    def __call__(self, points: Array) -> Array:
        nearest = lengths(points[:, None] - self.targets).argmin(axis=1)
        return np.einsum("ni,nij->nj", points, self.matrices[nearest])


@dataclass(frozen=True)
class Share:
    """One `map` of a blend, or raw gaze if that is None."""

    weight: float
    map: "Map | None"


@dataclass(frozen=True)
class BlendedMap:
    """The weighted sum of other stages' maps, and then a `shift`."""

    shares: list[Share]
    shift: Array

    def __call__(self, points: Array) -> Array:
        return self.shift + sum(
            each.weight * (each.map(points) if each.map else points) for each in self.shares
        )


Map = SmoothMap | NearestMap | BlendedMap
