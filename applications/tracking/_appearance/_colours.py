"""How likely each colour is to belong to the target, from histograms of it and of its surround.

After Bertinetto, Valmadre, Golodetz, Miksik and Torr (2016).
"""

import cv2
import numpy as np

from wildtune._support import Array, compiled

from .._imaging import Bins, Image, Single

_BITS = 5  # of each colour
_RATE = 0.02
_CORE = 0.85  # the share of the box's sides that is taken to be all target
_SURROUND = 0.5  # its width, in target sizes
_RARE = 1e-4  # a colour with less than this share of either histogram counts as not the target's
_FORGOTTEN = 1e-12  # shares are dropped before they become denormal numbers, which are slow


class Colours:
    """Learns from the `bins` of a window, with a target of the size given, in bins, at its centre."""

    def __init__(self, bins: Bins, target: Array) -> None:
        self._box = tuple(2 * int(side // 2) + 1 for side in target)
        self._reaches = np.array([_CORE * target / 2, target / 2, target / 2 + _SURROUND * target.mean()])
        self._histograms = np.zeros((2, 1 << 3 * _BITS), np.float32)
        self.learn(bins, np.zeros(2), 1.0)

    def learn(self, bins: Bins, offset: Array, rate: float = _RATE) -> None:
        """Learn from a window whose target is at `offset`, in the window's own coordinates."""
        _blend(self._histograms, bins, (offset + 1) * len(bins) / 2, self._reaches, rate)

    def respond(self, bins: Bins) -> Single:
        """The mean likelihood in a box of the target's size, at each place."""
        mean = cv2.blur(_likelihood(bins, self._histograms), self._box, borderType=cv2.BORDER_REPLICATE)
        return np.asarray(mean, np.float32)


@compiled()
def quantise(patch: Image) -> Bins:
    """The histogram bin of every second pixel in every second row."""
    bins = np.empty((patch.shape[0] // 2, patch.shape[1] // 2), np.uint16)
    for y in range(bins.shape[0]):
        for x in range(bins.shape[1]):
            index = 0
            for colour in range(3):
                index = index << _BITS | patch[2 * y, 2 * x, colour] >> 8 - _BITS
            bins[y, x] = index
    return bins


@compiled(fastmath=True)
def _likelihood(bins: Bins, histograms: Single) -> Single:
    likelihood = np.empty(bins.shape, np.float32)
    for y in range(bins.shape[0]):
        for x in range(bins.shape[1]):
            target, surround = histograms[0, bins[y, x]], histograms[1, bins[y, x]]
            likelihood[y, x] = target / (target + surround + np.float32(_RARE))
    return likelihood


@compiled(fastmath=True)
def _blend(histograms: Single, bins: Bins, centre: Array, reaches: Array, rate: float) -> None:
    """Move the histograms towards those of a box's core and of the band around the box."""
    shares, kept = histograms.ravel(), np.float32(1 - rate)
    for k in range(len(shares)):
        shares[k] = shares[k] * kept if shares[k] > np.float32(_FORGOTTEN) else np.float32(0)
    (core_x, core_y), (box_x, box_y), (outer_x, outer_y) = reaches
    inside, around = rate / (4 * core_x * core_y), rate / (4 * (outer_x * outer_y - box_x * box_y))
    for y in range(bins.shape[0]):
        dy = abs(y + 0.5 - centre[1])
        for x in range(bins.shape[1]):
            dx = abs(x + 0.5 - centre[0])
            if dx <= core_x and dy <= core_y:
                histograms[0, bins[y, x]] += inside
            elif dx <= outer_x and dy <= outer_y and (dx > box_x or dy > box_y):
                histograms[1, bins[y, x]] += around
