"""A robot's gripper, whose force should change little as its actuator moves."""

import numpy as np

from wildtune._support import Array

from .._design import Design

_STROKE = 99.9999
_POSITIONS = np.linspace(0, _STROKE, 65)[:, None]
_IMPOSSIBLE = 1e4  # the competition's value for a linkage that cannot be assembled


def rc24() -> Design:
    """The range of the gripping force over the stroke, from six lengths (mm) and the jaw's angle."""

    def cost(a: Array, b: Array, c: Array, e: Array, f: Array, reach: Array, bend: Array) -> Array:
        def force(position: Array) -> Array:
            alpha, beta = _angles(a, b, e, reach - position)
            return 100 * b * np.sin(alpha + beta) / (2 * c * np.cos(alpha))

        sampled = force(_POSITIONS)
        forces = np.vstack([sampled, force(_peak(sampled)), force(_peak(-sampled))])
        return np.nan_to_num(np.ptp(forces, axis=0), nan=_IMPOSSIBLE)

    def limits(a: Array, b: Array, c: Array, e: Array, f: Array, reach: Array, bend: Array) -> list[Array]:
        _, beta = _angles(a, b, e, np.array([reach - _STROKE, reach]))
        closed, opened = 2 * (e + f + c * np.sin(beta + bend))
        return [
            *np.nan_to_num([closed - 50, -closed, 100 - opened, opened - 150], nan=_IMPOSSIBLE),
            reach**2 + e**2 - (a + b) ** 2,
            b**2 - (a - e) ** 2 - (reach - _STROKE) ** 2,
            _STROKE - reach,
        ]

    link = (10, 150)
    bounds = {"a": link, "b": link, "c": (100, 200), "e": (0, 50), "f": link, "l": (100, 300)}
    return Design(bounds | {"delta": (1, 3.14)}, cost, 2.5437856, limits)


def _angles(a: Array, b: Array, offset: Array, gap: Array) -> tuple[Array, Array]:
    """The angles of links a and b to the actuator's axis; NaN where they cannot meet."""
    span, tilt = np.hypot(gap, offset), np.arctan(offset / gap)
    alpha = np.arccos((a**2 + span**2 - b**2) / (2 * a * span)) + tilt
    beta = np.arccos((b**2 + span**2 - a**2) / (2 * b * span)) - tilt
    return alpha, beta


def _peak(sampled: Array) -> Array:
    """Where each column is highest, by a parabola through its highest sample and the nearest two."""
    middle = np.clip(sampled.argmax(axis=0), 1, len(sampled) - 2)
    before, at, after = np.take_along_axis(sampled, middle + np.array([[-1], [0], [1]]), axis=0)
    shift = np.nan_to_num((before - after) / (2 * (before - 2 * at + after)))
    return (middle + np.clip(shift, -1, 1)) * _POSITIONS[1]
