"""Measurements on a curve: rows of time, value and slope, joined by cubics."""

import math

import numpy as np

from wildtune._support import Array, compiled

Cubic = tuple[float, float, float, float]

_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))


@compiled(allocates=False)
def _cubic(curve: Array, row: int, level: float) -> Cubic:
    """The height above `level` from `row` to the next, in rising powers of the fraction of the way."""
    span, rise = curve[row + 1, 0] - curve[row, 0], curve[row + 1, 1] - curve[row, 1]
    start, end = span * curve[row, 2], span * curve[row + 1, 2]
    return curve[row, 1] - level, start, 3 * rise - 2 * start - end, start + end - 2 * rise


@compiled()
def _height(cubic: Cubic, fraction: float) -> float:
    return cubic[0] + fraction * (cubic[1] + fraction * (cubic[2] + fraction * cubic[3]))


@compiled()
def _zero(cubic: Cubic) -> float:
    """The fraction of the way at which a cubic changes sign."""
    low, high = 0.0, 1.0
    for _ in range(10):
        middle = (low + high) / 2
        if _height(cubic, middle) * cubic[0] > 0:
            low = middle
        else:
            high = middle
    before, after = _height(cubic, low), _height(cubic, high)
    return (
        low + (high - low) * before / (before - after)
        if before * after < 0
        else (high if after == 0 else low)
    )


@compiled(allocates=False)
def _crossing(curve: Array, row: int, level: float) -> float:
    return curve[row, 0] + _zero(_cubic(curve, row, level)) * (curve[row + 1, 0] - curve[row, 0])


@compiled()
def with_turning_points(curve: Array) -> Array:
    """Add a row at each peak and trough, so that the curve is monotonic between rows."""
    result, count = np.zeros((2 * len(curve), 3)), 0
    for row in range(len(curve)):
        for column in range(3):
            result[count, column] = curve[row, column]
        count += 1
        if row + 1 < len(curve) and curve[row, 2] * curve[row + 1, 2] < 0:
            cubic = _cubic(curve, row, 0.0)
            fraction = _zero((cubic[1], 2 * cubic[2], 3 * cubic[3], 0.0))
            result[count, 0] = curve[row, 0] + fraction * (curve[row + 1, 0] - curve[row, 0])
            result[count, 1] = _height(cubic, fraction)
            count += 1
    return result[:count]


@compiled(allocates=False)
def error_integral(curve: Array, target: float, horizon: float, timed: bool, squared: bool) -> float:
    """Integrate the absolute or squared distance from `target`, perhaps weighted by time, to `horizon`."""
    result = 0.0
    for row in range(len(curve) - 1):
        start, span = curve[row, 0], curve[row + 1, 0] - curve[row, 0]
        if start >= horizon:
            break
        cubic, end = _cubic(curve, row, target), min(1.0, (horizon - start) / span)
        split = min(_zero(cubic), end) if cubic[0] * (curve[row + 1, 1] - target) < 0 else end
        for low, high in ((0.0, split), (split, end)):
            if high == low:
                continue
            for node, weight in _GAUSS:
                fraction = low + node * (high - low)
                error = abs(_height(cubic, fraction))
                factor = (error if squared else 1.0) * (start + fraction * span if timed else 1.0)
                result += weight * (high - low) * span * error * factor
    return result


@compiled(allocates=False)
def value_and_slope(curve: Array, rows: int, time: float) -> tuple[float, float]:
    """By the curve's first `rows`. Beyond them their last cubic goes on."""
    low, high = 0, rows - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if curve[middle, 0] <= time else (low, middle)
    span = curve[high, 0] - curve[low, 0]
    if span == 0:
        return curve[high, 1] + curve[high, 2] * (time - curve[high, 0]), curve[high, 2]
    cubic, fraction = _cubic(curve, low, 0.0), (time - curve[low, 0]) / span
    return _height(cubic, fraction), _height((cubic[1], 2 * cubic[2], 3 * cubic[3], 0.0), fraction) / span


@compiled(allocates=False)
def largest_size(curve: Array) -> float:
    size = 0.0
    for row in range(len(curve)):
        size = max(size, abs(curve[row, 1]))
    return size


@compiled(allocates=False)
def time_to_reach(curve: Array, final: float, fraction: float) -> float:
    """When the curve first reaches a fraction of its `final` value."""
    for row in range(len(curve) - 1):
        if curve[row + 1, 1] / final >= fraction:
            return _crossing(curve, row, fraction * final)
    return math.inf


@compiled(allocates=False)
def settling_time(curve: Array, final: float, band: float) -> float:
    """When the curve enters the `band`, a fraction of its `final` value, for the last time."""
    for row in range(len(curve) - 1, -1, -1):
        distance = curve[row, 1] / final - 1
        if not abs(distance) <= band:
            edge = final * (1 + math.copysign(band, distance))
            return _crossing(curve, row, edge) if row < len(curve) - 1 else math.inf
    return 0.0


@compiled(allocates=False)
def peak(curve: Array, final: float) -> tuple[float, float]:
    """The overshoot in percent and its time, which is infinite if the curve never passes `final`."""
    highest, time = 1 + 1e-8, math.inf
    for row in range(len(curve)):
        if curve[row, 1] / final > highest:
            highest, time = curve[row, 1] / final, curve[row, 0]
    return (100 * (highest - 1) if time < math.inf else 0.0), time
