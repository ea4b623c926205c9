"""The units of gaze, and how they are told from the numbers when no header says."""

import numpy as np

from wildtune._support import Array, Mask

UNITS = ("pixels", "fractions", "degrees", "mm")

_NO_POSITION = 1e8  # trackers write 1e8, or an unsigned integer that has wrapped round, for a lost eye
_LARGEST = {"fractions": 2.0, "degrees": 60.0}


def present(points: Array) -> Mask:
    """Which rows of an (n, 2) array hold a position."""
    return (np.abs(points[:, 0]) < _NO_POSITION) & (np.abs(points[:, 1]) < _NO_POSITION)


class Magnitudes:
    """A running count of how large positions are."""

    def __init__(self, *positions: Array) -> None:
        self._count = 0
        self._within = dict.fromkeys(_LARGEST, 0)
        for points in positions:
            self.add(points)

    def add(self, points: Array) -> None:
        size = np.maximum(np.abs(points[:, 0]), np.abs(points[:, 1]))
        size = size[(size > 0) & (size < _NO_POSITION)]  # zero is the same in all units
        self._count += len(size)
        for units, largest in _LARGEST.items():
            self._within[units] += int(np.count_nonzero(size <= largest))

    def likely_units(self) -> str | None:
        """The smallest units that hold four positions in five; None if there were no positions."""
        if not self._count:
            return None
        return next((units for units, count in self._within.items() if count >= 0.8 * self._count), "pixels")
