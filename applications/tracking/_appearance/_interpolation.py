"""Scores that are worked out once a frame on a grid, so that each candidate costs one look-up."""

import numpy as np

from wildtune._support import Array, compiled

from .._imaging import Single


@compiled(fastmath=True)
def look_up(scores: Single, points: Array) -> Array:
    """Bicubic interpolation at ``(x, y)`` rows, with -1 and 1 at the map's outer edges."""
    rows, columns = scores.shape
    values = np.zeros(len(points))
    for index in range(len(points)):
        x, y = ((points[index, 0] + 1) * columns - 1) / 2, ((points[index, 1] + 1) * rows - 1) / 2
        left, top = int(np.floor(x)), int(np.floor(y))
        across, down = _weights(x - left), _weights(y - top)
        for i in range(4):
            row = min(max(top + i - 1, 0), rows - 1)
            for j in range(4):
                values[index] += down[i] * across[j] * scores[row, min(max(left + j - 1, 0), columns - 1)]
    return values


@compiled(fastmath=True)
def look_up_each(profiles: Single, points: Array) -> Array:
    """The sum of one profile for each variable, by cubic interpolation, with -1 and 1 at its end nodes."""
    last = profiles.shape[1] - 1
    values = np.zeros(len(points))
    for index in range(len(points)):
        for variable in range(len(profiles)):
            x = (points[index, variable] + 1) * last / 2
            weights = _weights(x - int(x))
            for j in range(4):
                values[index] += weights[j] * profiles[variable, min(max(int(x) + j - 1, 0), last)]
    return values


@compiled(inline=True)
def _weights(t: float) -> tuple[float, float, float, float]:
    """Catmull and Rom's, for the four nodes around a point that is `t` past the second."""
    s = 1 - t
    return -t * s * s / 2, 1 + t * t * (1.5 * t - 2.5), 1 + s * s * (1.5 * s - 2.5), -s * t * t / 2
