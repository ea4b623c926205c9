"""Magnetic saturation, through two measured points."""

import math
from collections.abc import Callable

from ._diagram import Value, minimum

Saturation = Callable[[Value], Value]  # from a voltage E to the extra current that it takes, SE(E) E


def quadratic(e1: float, se1: float, e2: float, se2: float) -> Saturation:
    """``B (E - A)^2`` above the knee ``A``. It is zero if the second point is, or if no such curve exists."""
    ratio = math.sqrt(max(e1 * se1 / (e2 * se2), 0)) if e2 and se2 else 1.0
    if (1 - ratio) * (e2 - e1) <= 0:
        return lambda _: 0.0
    knee = (e1 - ratio * e2) / (1 - ratio)
    return lambda voltage: e2 * se2 / (e2 - knee) ** 2 * minimum(knee - voltage, 0.0) ** 2


def power_law(e1: float, se1: float, e2: float, se2: float) -> Saturation:
    """With ``SE`` a power of ``E``."""
    if se1 <= 0 or se2 * e2 <= se1 * e1:
        return lambda _: 0.0
    power = math.log(se2 / se1) / math.log(e2 / e1)
    return lambda voltage: se1 * e1 * (voltage / e1) ** (power + 1)
