"""Histograms of gradient orientation, cell by cell, held as their first few Fourier coefficients.

The coefficients keep most of what the bins would, and need no binning, so the loops vectorise.
"""

import cv2
import numpy as np

from wildtune._support import compiled

from .._imaging import Image, Single

CELL = 4  # pixels along each side of a cell
CHANNELS = 11  # the total, then the cosine and sine of 1, 2, 3, 4 and 6 times the angle

_GAINS = np.array([2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1], np.float32) * 0.3
_NOISE = 4.0  # the gradient, in grey levels over two pixels, below which cells are not amplified
_RUN = 64  # pixels voted at a time; a constant stride lets the compiler see that channels do not overlap


def describe_gradients(patch: Image) -> Single:
    """Features as (channels, rows, columns), from a BGR patch that is a whole number of cells each way."""
    cells = _pool_across(_pool_down(_padded_planes(patch)), patch.shape[1] // CELL)
    energy = cells[0] ** 2
    around = cv2.GaussianBlur(energy, (3, 3), 0, borderType=cv2.BORDER_REPLICATE)
    cells /= np.sqrt(around + energy + _NOISE**2)  # only contrast with the neighbours counts, up to a limit
    cells *= _GAINS[:, None, None]
    return cells


@compiled(fastmath=True)
def _padded_planes(patch: Image) -> Single:
    """Blue, green and red apart, with edges repeated: by one pixel, and on to a whole number of runs."""
    height, width, _ = patch.shape
    planes = np.empty((3, height + 2, -(-width // _RUN) * _RUN + 2), np.float32)
    for y in range(height + 2):
        source = patch[min(max(y - 1, 0), height - 1)].ravel()
        blue, green, red = planes[0, y], planes[1, y], planes[2, y]
        for x in range(width):
            blue[x + 1], green[x + 1], red[x + 1] = source[3 * x], source[3 * x + 1], source[3 * x + 2]
        for line in (blue, green, red):
            line[0], line[width + 1 :] = line[1], line[width]
    return planes


@compiled(fastmath=True)
def _pool_down(planes: Single) -> Single:
    """Share each pixel's vote between the two nearest rows of cells, as (rows and a margin, runs, votes)."""
    height, runs = planes.shape[1] - 2, planes.shape[2] // _RUN
    strips = np.zeros((height // CELL + 2, runs, CHANNELS * _RUN), np.float32)
    votes = np.empty(CHANNELS * _RUN, np.float32)
    for y in range(height):
        row, step = divmod(y + CELL // 2, CELL)
        share = np.float32((step + 0.5) / CELL)
        for run in range(runs):
            _steepest_gradients(planes, y, run * _RUN, votes)
            _add_harmonics(votes)
            for k in range(CHANNELS * _RUN):
                strips[row, run, k] += votes[k] - votes[k] * share
            for k in range(CHANNELS * _RUN):
                strips[row + 1, run, k] += votes[k] * share
    return strips


@compiled(fastmath=True, inline=True)
def _steepest_gradients(planes: Single, y: int, start: int, votes: Single) -> None:
    """Fill three channels with the squared length and the two parts of the steepest colour's gradient."""
    votes[: 3 * _RUN] = 0
    for colour in range(3):
        for x in range(_RUN):
            left, centre, right = np.uint64(start + x), np.uint64(start + x + 1), np.uint64(start + x + 2)
            dx = planes[colour, y + 1, right] - planes[colour, y + 1, left]
            dy = planes[colour, y + 2, centre] - planes[colour, y, centre]
            square, across, down = votes[x], votes[_RUN + x], votes[2 * _RUN + x]
            if dx * dx + dy * dy > square:
                square, across, down = dx * dx + dy * dy, dx, dy
            votes[x], votes[_RUN + x], votes[2 * _RUN + x] = square, across, down


@compiled(fastmath=True, inline=True)
def _add_harmonics(votes: Single) -> None:
    """Complete the channels: the gradient's length times each harmonic, by turning it again and again."""
    for x in range(_RUN):
        votes[x] = length = np.sqrt(votes[x] + np.float32(1e-6))
        re, im = votes[_RUN + x], votes[2 * _RUN + x]
        cos, sin = re / length, im / length
        for channel in range(3, 9, 2):
            re, im = re * cos - im * sin, im * cos + re * sin
            votes[channel * _RUN + x], votes[(channel + 1) * _RUN + x] = re, im
        cos, sin = cos * cos - sin * sin, (cos + cos) * sin
        votes[9 * _RUN + x], votes[10 * _RUN + x] = re * cos - im * sin, im * cos + re * sin


@compiled(fastmath=True)
def _pool_across(strips: Single, columns: int) -> Single:
    """Share each pixel's vote between the two nearest columns of cells."""
    rows, runs = len(strips) - 2, strips.shape[1]
    cells = np.empty((CHANNELS, rows, columns), np.float32)
    line = np.zeros(runs * _RUN + CELL, np.float32)
    for channel in range(CHANNELS):
        for row in range(rows):
            for run in range(runs):
                for x in range(_RUN):
                    line[run * _RUN + x + CELL // 2] = strips[row + 1, run, channel * _RUN + x]
            for column in range(columns):
                total = np.float32(0)
                for x in range(2 * CELL):
                    total += line[column * CELL + x] * np.float32((CELL - abs(x + 0.5 - CELL)) / CELL**3)
                cells[channel, row, column] = total
    return cells
