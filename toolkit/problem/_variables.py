"""Checks on what users say of their variables: bounds, steps and starting points."""

from typing import Any

import numpy as np

from .._support import Array, InputError

MAX_DIMENSION = 10_000
_LARGEST_BOUND = 1e150  # so that squares of distances are finite
_ROUNDING = 1e-9  # of a step: (0.3 - 0.1) / 0.1 is a hair short of two steps


def read_bounds(bounds: Any) -> tuple[Array, Array]:
    """The lower and upper bounds in a sequence of pairs or a ``scipy.optimize.Bounds``."""
    try:
        if hasattr(bounds, "lb"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        pairs = np.array(bounds if isinstance(bounds, np.ndarray) else list(bounds), dtype=float)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError(
            f"bounds must be one (low, high) pair for each variable, such as [(0, 1)], not {bounds!r:.80}"
        )
    if len(pairs) > MAX_DIMENSION:
        raise InputError(f"{len(pairs):,} variables are more than the limit of {MAX_DIMENSION:,}")
    lower, upper = pairs.T.copy()
    for wrong, cause in (
        (~np.isfinite(pairs).all(axis=1), "are infinite or missing; every variable needs finite bounds"),
        (lower > upper, "are reversed: the lower bound is above the upper bound"),
        ((abs(pairs) > _LARGEST_BOUND).any(axis=1), f"are beyond the limit of {_LARGEST_BOUND:g}"),
    ):
        if wrong.any():
            i = wrong.argmax()
            raise InputError(f"the bounds of x[{i}], ({lower[i]:g}, {upper[i]:g}), {cause}")
    return lower, upper


def read_grid(lower: Array, upper: Array, integrality: Any, steps: Any) -> tuple[Array, Array, Array]:
    """The bounds drawn in to the values that each variable can take, and the steps between those."""
    if integrality is None and steps is None:
        return lower, upper, np.zeros_like(lower)
    whole = _per_variable("integrality", integrality, len(lower)) != 0
    steps = _per_variable("steps", steps, len(lower))
    if (whole & (steps % 1 != 0)).any():
        raise InputError("an integer variable cannot have a fractional step")
    steps = np.where(whole & (steps == 0), 1.0, steps)
    first = np.where(whole, np.ceil(lower), lower)
    if (empty := first > upper).any():
        i = empty.argmax()
        raise InputError(f"x[{i}] is an integer, but none lies in its bounds ({lower[i]:g}, {upper[i]:g})")
    count = np.floor((upper - first) / np.where(steps > 0, steps, 1) + _ROUNDING)
    return first, np.where(steps > 0, np.minimum(first + count * steps, upper), upper), steps


def read_start(x0: Any, lower: Array, upper: Array) -> Array:
    """One starting point or several, as rows."""
    try:
        points = np.array(x0, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise InputError(f"x0 must be numbers, not {x0!r:.80}") from None
    if points.ndim != 2 or points.shape[1] != len(lower) or not len(points):
        raise InputError(f"x0 has shape {np.shape(x0)}, but there are {len(lower)} variables")
    if not (inside := (lower <= points) & (points <= upper)).all():
        row, i = np.argwhere(~inside)[0]
        raise InputError(f"x0[{i}] = {points[row, i]:g} is outside its bounds ({lower[i]:g}, {upper[i]:g})")
    return points


def _per_variable(name: str, given: Any, dimension: int) -> Array:
    try:
        values = np.broadcast_to(np.asarray(0 if given is None else given, dtype=float), dimension)
    except (TypeError, ValueError):
        raise InputError(f"{name} must have one entry for each of the {dimension} variables") from None
    if not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(f"{name} must be finite and not negative, not {given!r:.80}")
    return values
