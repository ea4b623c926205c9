"""Rows of x and y."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wildtune._support import Array, InputError

Indices = NDArray[np.intp]


def as_points(name: str, values: ArrayLike) -> Array:
    """Rows of x and y, from rows or from one pair. What is masked becomes NaN."""
    try:
        points: Array = np.atleast_2d(np.ma.filled(np.ma.asarray(values, dtype=float), np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"{name} must have shape (n, 2), one x and y a row, not {np.shape(values)}")
    return points


def lengths(vectors: Array) -> Array:
    """The Euclidean length along the last axis."""
    return np.hypot(vectors[..., 0], vectors[..., 1])


def radius(points: Array) -> float:
    """The RMS distance of points from their mean."""
    return float(np.sqrt(points.var(axis=0).sum()))


def group_rows(keys: NDArray[np.number]) -> list[Indices]:
    """The rows that share each key, in the order of the keys."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    return np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1)


def runs(rows: Array) -> tuple[Indices, Indices]:
    """The start and the length of each run of equal rows."""
    starts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
    return starts, np.diff(starts, append=len(rows))
