"""A robot's gripper, whose force should change little as its actuator moves."""

from math import acos, atan, cos, hypot, sin

import numpy as np
from scipy.optimize import fminbound

from wildtune._support import Array

from .._design import Design

_STROKE = 99.9999
_IMPOSSIBLE = 1e4  # the competition's value for a linkage that cannot be assembled


def rc24() -> Design:
    """The range of the gripping force over the stroke, from six lengths (mm) and the jaw's angle."""

    def cost(a: Array, b: Array, c: Array, e: Array, f: Array, reach: Array, bend: Array) -> Array:
        ranges = np.full(len(a), _IMPOSSIBLE)
        whole = np.isfinite(_link_angles(a, b, e, reach)).all(axis=0)
        ranges[whole] = [
            _force_range(*sizes) for sizes in np.column_stack([a, b, c, e, reach])[whole].tolist()
        ]
        return ranges

    def limits(a: Array, b: Array, c: Array, e: Array, f: Array, reach: Array, bend: Array) -> list[Array]:
        closed, opened = 2 * (e + f + c * np.sin(_link_angles(a, b, e, reach) + bend))
        return [
            *np.nan_to_num([closed - 50, -closed, 100 - opened, opened - 150], nan=_IMPOSSIBLE),
            reach**2 + e**2 - (a + b) ** 2,
            b**2 - (a - e) ** 2 - (reach - _STROKE) ** 2,
            _STROKE - reach,
        ]

    link = (10, 150)
    bounds = {"a": link, "b": link, "c": (100, 200), "e": (0, 50), "f": link, "l": (100, 300)}
    return Design(bounds | {"delta": (1, 3.14)}, cost, 2.543785567, limits)


def _link_angles(a: Array, b: Array, offset: Array, reach: Array) -> Array:
    """The angle of link b to the actuator's axis, closed and open; NaN where it cannot meet link a."""
    gaps = np.array([reach - _STROKE, reach])
    spans = np.hypot(gaps, offset)
    return np.arccos((b**2 + spans**2 - a**2) / (2 * b * spans)) - np.arctan(offset / gaps)


def _force_range(a: float, b: float, c: float, offset: float, reach: float) -> float:
    """Between the extremes that Brent's method finds, as in the competition. They can be local ones."""

    def force(position: float, sign: int) -> float:
        gap = reach - position
        span = hypot(gap, offset)
        cosine = (a**2 + span**2 - b**2) / (2 * a * span)
        corner = acos(min(max(cosine, -1), 1))  # a flat linkage can round past either end
        return sign * 100 * span * sin(corner) / (2 * c * cos(corner + atan(offset / gap)))

    searches = (
        fminbound(force, 0, _STROKE, (sign,), xtol=1e-4, full_output=True, disp=0) for sign in (1, -1)
    )
    return -sum(least for _, least, *_ in searches)
