"""Synchronous optimal pulse-width modulation: the switching angles that distort a drive's current least."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total

# Even harmonics cancel by symmetry, and multiples of three in a three-phase load.
_HARMONICS = np.array([order for order in range(5, 98, 2) if order % 3], dtype=float)
_HARMONICS = _HARMONICS[_HARMONICS != 89]  # the competition leaves this one out


def rc45() -> Design:
    """An inverter of three levels."""
    return _inverter(3, 0.32, "+-+-+-+-+-+-+-+-+-+-+-+-+", 0.03073936)


def rc46() -> Design:
    """An inverter of five levels."""
    return _inverter(5, 0.32, "+-++-+-+--+-++-+-+--+-++-", 0.020240335)


def rc47() -> Design:
    """An inverter of seven levels."""
    return _inverter(7, 0.36, "+-+++---++--+++---++--+++", 0.012783068)


def rc48() -> Design:
    """An inverter of nine levels."""
    return _inverter(9, 0.32, "++++-+---+--++++-+---+--++++-+", 0.01678753577)


def rc49() -> Design:
    """An inverter of eleven levels."""
    return _inverter(11, 0.3333, "+-+++---++++--+---++++-++--+--", 0.00931187418)


def rc50() -> Design:
    """An inverter of thirteen levels."""
    return _inverter(13, 0.32, "+++-+-+-++++----+-+-++++---+-+", 0.01505147)


def _inverter(levels: int, modulation: float, pattern: str, best_known: float) -> Design:
    """At each angle of a quarter period, in degrees, the voltage steps up or down as in `pattern`."""
    steps = np.array([[1.0 if sign == "+" else -1.0] for sign in pattern])
    peak = levels // 2
    weights = _HARMONICS**-4 / np.sum(_HARMONICS**-4)

    def distortion(x: Array) -> Array:
        waves = np.cos(np.radians(x[1:, :, None]) * _HARMONICS)
        amplitudes = total(steps[:, None] * waves)
        return np.sqrt(np.sum(weights * amplitudes**2, axis=1)) / peak

    def in_order(x: Array) -> list[Array]:
        return list(x[1:-1] - x[2:] + 1e-6)

    def fundamental(x: Array) -> list[Array]:
        return [total(steps * np.cos(np.radians(x[1:]))) - peak * modulation]

    return numbered([(0, 90)] * len(pattern), distortion, best_known, in_order, fundamental)
