"""Histograms of gradient orientation, cell by cell, held as their first few Fourier coefficients.

The coefficients keep most of what the bins would, and need no binning, so the loops vectorise.
"""

import math

import cv2
import numpy as np

from wildtune._support import compiled

from .._imaging import Image, Single

CELL = 4  # pixels along each side of a cell
CHANNELS = 9  # the total, then the cosine and sine of 1, 2, 3 and 4 times the angle

_GAIN, _TOTAL_WEIGHT = 0.3, 2.2
_NOISE = 15.0  # the gradient, in grey levels over two pixels, below which cells are not amplified
_STEEPEST = np.float32(60)  # no vote is larger, so that sharp clutter does not drown a target's soft edges
_AROUND = 1.5  # cells, over which contrast is levelled
_AIMLESS = 0.001  # the energy of a cell's directions below which they are not evened out
_RUN = 128  # pixels voted at a time; a constant stride lets the compiler see that channels do not overlap
_TRIANGLE = np.array([1, 3, 5, 7, 7, 5, 3, 1], np.float32) / CELL**3 / 2


def describe_gradients(patch: Image) -> Single:
    """Features as (channels, rows, columns), from a BGR patch whose sides are multiples of 128 pixels."""
    cells = _pool(patch)
    total, directions = cells[0], cells[1:]
    around = cv2.GaussianBlur(total * total, (7, 7), _AROUND, borderType=cv2.BORDER_REPLICATE)
    cells *= _GAIN / np.sqrt(2 * around + _NOISE**2)  # only contrast with the neighbours counts
    energy = np.einsum("ijk,ijk->jk", directions, directions)
    directions *= np.sqrt(_GAIN / np.sqrt(energy + _AIMLESS))  # faint ones are not lost beside clear ones
    total *= _TOTAL_WEIGHT
    return cells


def _pool(patch: Image) -> Single:
    """Share each pixel's vote between the nearest two rows and two columns of cells."""
    height, width, _ = patch.shape
    grey = cv2.copyMakeBorder(cv2.cvtColor(patch, cv2.COLOR_BGR2GRAY), 1, 1, 1, 1, cv2.BORDER_REPLICATE)
    strips = np.zeros((CHANNELS, height // CELL + 2, width + CELL), np.float32)
    _pool_down(np.asarray(grey, np.uint8), np.empty(CHANNELS * _RUN, np.float32), strips)
    cells = np.zeros((*strips.shape[:2], width // CELL + 1), np.float32)
    _pool_across(strips.ravel(), cells.ravel())
    return cells[:, 1:-1, :-1].copy()


@compiled(fastmath=True, allocates=False)
def _pool_down(grey: Image, votes: Single, strips: Single) -> None:
    """A pixel votes the softened length of its gradient, times each harmonic of the angle."""
    for y in range(grey.shape[0] - 2):
        row, share = (y + CELL // 2) // CELL, np.float32(((y + CELL // 2) % CELL + 0.5) / CELL)
        for run in range(strips.shape[2] // _RUN):
            for x in range(_RUN):
                left = np.uint64(run * _RUN + x)
                centre, right = left + np.uint64(1), left + np.uint64(2)
                dx = np.float32(grey[y + 1, right]) - np.float32(grey[y + 1, left])
                dy = np.float32(grey[y + 2, centre]) - np.float32(grey[y, centre])
                length = np.float32(math.sqrt(dx * dx + dy * dy + np.float32(1e-6)))
                cos, sin = dx / length, dy / length
                votes[x] = re = length * _STEEPEST / (length + _STEEPEST)
                im = np.float32(0)
                for channel in range(1, CHANNELS, 2):
                    re, im = re * cos - im * sin, im * cos + re * sin
                    votes[channel * _RUN + x], votes[(channel + 1) * _RUN + x] = re, im
            for channel in range(CHANNELS):
                for x in range(_RUN):
                    vote, place = votes[channel * _RUN + x], np.uint64(run * _RUN + x + CELL // 2)
                    strips[channel, row, place] += vote - vote * share
                    strips[channel, row + 1, place] += vote * share


@compiled(fastmath=True, allocates=False)
def _pool_across(votes: Single, cells: Single) -> None:
    """The lines are laid end to end, with half a cell of zeros before and after each."""
    for cell in range(cells.shape[0] - 1):
        total = np.float32(0)
        for k in range(2 * CELL):
            total += _TRIANGLE[k] * votes[np.uint64(CELL * cell + k)]
        cells[cell] = total
