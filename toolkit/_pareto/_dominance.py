"""Dominance and hypervolume among rows of objective values, all of which are minimised."""

import heapq
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._support import Array, Mask

_STEEPEST = 100.0  # a point that trades objectives at a steeper rate does not set their scale
_REFERENCE = 1.1  # in units of the front's extent
_RAYS = 2000
_RAYS_FOR_EACH_POINT = 10


def covers(first: Array, second: Array) -> Mask:
    """Element (i, j) tells whether ``first[i]`` is at least as good as ``second[j]`` in every objective."""
    result = first[:, None, 0] <= second[:, 0]
    for column in range(1, first.shape[1]):
        result &= first[:, None, column] <= second[:, column]
    return result


def non_dominated(values: Array) -> NDArray[np.intp]:
    """The rows that no other row dominates, by rising first objective. Of equal rows, the first is kept."""
    order = np.lexsort(values.T[::-1])
    if values.shape[1] == 2:
        second = values[order, 1]
        return order[second < np.minimum.accumulate(np.append(np.inf, second[:-1]))]
    return order[covers(values[order], values[order]).argmax(axis=0) == np.arange(len(order))]


def extent(front: Array) -> Array:
    """Each objective's range over a front, or 0 where it has none.

    A point that is barely better in one objective and far worse in another is left out.
    """
    whole = np.ptp(front, axis=0)
    scaled = (front - front.min(axis=0)) / np.where(whole > 0, whole, 1)
    trimmed = np.ptp(front[non_dominated(scaled + scaled.sum(axis=1, keepdims=True) / _STEEPEST)], axis=0)
    return np.where(trimmed > 0, trimmed, whole)


def hypervolume(values: Array, reference: Array) -> float:
    """The exact volume that the rows dominate, up to the `reference` point."""
    values = values[(values < reference).all(axis=1)]
    values = values[values[:, -1].argsort()]
    depths = np.diff(values[:, -1], append=reference[-1])
    if values.shape[1] == 2:
        return float(depths @ (reference[0] - np.minimum.accumulate(values[:, 0])))
    return float(sum(d * hypervolume(values[: i + 1, :-1], reference[:-1]) for i, d in enumerate(depths)))


def representatives(front: Array, count: int) -> NDArray[np.intp]:
    """At most `count` rows: the best in each objective, then one by one those that add most hypervolume.

    The volume is summed along rays from the reference point, which costs the same for three objectives
    as for two.
    """
    if len(front) <= count:
        return np.arange(len(front))
    unit = extent(front)
    scaled = (front - front.min(axis=0)) / np.where(unit > 0, unit, 1)
    scaled = np.minimum(scaled, 1) + 0.05 * np.log(np.maximum(scaled, 1))  # long tails get a few points
    room = (_REFERENCE * np.maximum(scaled.max(axis=0), 1) - scaled).astype(np.float32) ** front.shape[1]
    rays = _rays(front.shape[1], max(_RAYS, _RAYS_FOR_EACH_POINT * count))

    def volumes(row: int) -> Array:
        return (room[row, :, None] * rays).min(axis=0)

    chosen = list(dict.fromkeys(front.argmin(axis=0).tolist()))[:count]
    covered = np.max([volumes(row) for row in chosen], axis=0)
    queue = [(-np.inf, row) for row in range(len(front)) if row not in chosen]
    while len(chosen) < count:  # a row's gain can only fall, so most need not be measured again
        _, row = heapq.heappop(queue)
        joined = np.maximum(volumes(row), covered)
        entry = -float((joined - covered).sum()), row
        if queue and entry > queue[0]:
            heapq.heappush(queue, entry)
        else:
            chosen.append(row)
            covered = joined
    return np.sort(chosen)


@cache
def _rays(objectives: int, count: int) -> NDArray[np.float32]:
    """Unit vectors spread evenly over the positive orthant, as columns, to the power ``-objectives``."""
    share = (np.arange(count) + 0.5) / count
    turns = share if objectives == 2 else (np.arange(count) + 0.5) * (5**0.5 - 1) / 2 % 1
    vectors = np.array([np.cos(np.pi / 2 * turns), np.sin(np.pi / 2 * turns)])
    if objectives == 3:
        vectors = np.vstack([vectors * np.sqrt(1 - share**2), share])
    return (vectors**-objectives).astype(np.float32)
