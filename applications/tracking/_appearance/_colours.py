"""How likely each colour is to belong to the target, from histograms of it and of its surround.

After Bertinetto, Valmadre, Golodetz, Miksik and Torr (2016).
"""

import cv2
import numpy as np

from wildtune._support import Array

from .._imaging import Bins, Image, Single

_BITS = 5  # of each colour
_COLOUR_RATE = 0.035
_CORE = 0.85  # the share of the box's sides that is taken to be all target
_SURROUND = 0.5  # its width, in target sizes
_RARE = 1e-4  # a colour with less than this share of either histogram counts as not the target's
_LARGEST_TOTAL = 1e6


class Colours:
    """Learns from the `bins` of a window, with a target of the size given, in bins, at its centre."""

    def __init__(self, bins: Bins, target: Array) -> None:
        self._box = tuple(2 * int(side // 2) + 1 for side in target)
        reaches = np.array([_CORE * target / 2, target / 2, target / 2 + _SURROUND * target.mean()])
        self._corners = np.hstack([-reaches, reaches]) + 0.5
        self._histograms = np.zeros((2, 1 << 3 * _BITS), np.float32)
        self._total = 1.0  # of each histogram; new frames weigh more, so that old ones need not be faded
        self._count(bins, np.zeros(2), 1.0)

    def learn(self, bins: Bins, offset: Array) -> None:
        """Learn from a window whose target is at `offset`, in the window's own coordinates."""
        if self._total > _LARGEST_TOTAL:
            self._histograms[self._histograms < _RARE] = (
                0  # before they become denormal numbers, which are slow
            )
            self._histograms /= self._total
            self._total = 1.0
        self._total /= 1 - _COLOUR_RATE
        self._count(bins, offset, _COLOUR_RATE * self._total)

    def likelihood(self, bins: Bins) -> Single:
        target, surround = self._histograms.take(bins, axis=1)
        return target / (target + surround + np.float32(_RARE * self._total))

    def box_means(self, likelihood: Single) -> Single:
        """The mean likelihood in a box of the target's size, at each place."""
        return np.asarray(cv2.blur(likelihood, self._box, borderType=cv2.BORDER_REPLICATE), np.float32)

    def _count(self, bins: Bins, offset: Array, weight: float) -> None:
        """Add the colours of a box's core and of the band around the box."""
        corners = np.maximum(self._corners + (offset[[0, 1, 0, 1]] + 1) * len(bins) / 2, 0).astype(int)
        core, box, outer = (np.s_[top:bottom, left:right] for left, top, right, bottom in corners.tolist())
        band = np.zeros(bins.shape, bool)
        band[outer], band[box] = True, False
        for histogram, seen in zip(self._histograms, (bins[core].ravel(), bins[band]), strict=True):
            np.add.at(histogram, seen, np.float32(weight / max(len(seen), 1)))


def quantise(patch: Image, gains: Array) -> Bins:
    """The histogram bin of each pixel, after `gains` have undone a change of light."""
    return colour_bins(np.asarray(cv2.transform(patch, np.diag(gains)), np.uint8), _BITS)


def colour_bins(patch: Image, bits: int) -> Bins:
    """Each pixel's bin in a histogram that keeps so many bits of each colour."""
    levels = (patch >> 8 - bits).astype(np.uint16)
    return np.asarray(levels[..., 0] << 2 * bits | levels[..., 1] << bits | levels[..., 2], np.uint16)
