"""A Newton step onto the constraints, for a descent that ends a little outside them."""

from collections.abc import Iterable

import numpy as np

from ..._support import Array

_DISTANT = 1e6  # constraints with this many times more room than the worst lacks are left out
_TOUCHING = 0.01  # of the step: a variable that ends this near to a bound is put on it
_ROUNDING = 1e-12


def step_inside(
    z: Array, options: Iterable[Array], slopes: Array, lower: Array, upper: Array
) -> Array | None:
    """The nearest point within the bounds at which the slacks, taken as linear, are not negative.

    `options` are the slacks to try, the strictest first. The result is None if none can be met.
    """
    identity = np.eye(len(z))
    slopes = np.vstack([slopes, identity, -identity])
    for slacks in options:
        if (step := _least_distance(np.concatenate([slacks, z - lower, upper - z]), slopes)) is not None:
            z, near = z + step, _TOUCHING * abs(step) + _ROUNDING
            return np.where(z < lower + near, lower, np.where(z > upper - near, upper, z))
    return None


def _least_distance(slacks: Array, slopes: Array) -> Array | None:
    """The shortest step with ``slacks + slopes @ step >= 0``, by Lawson and Hanson's least squares."""
    from scipy.optimize import nnls

    size = -slacks.min()
    if not 0 < size < np.inf:
        return None
    near = slacks < _DISTANT * size
    matrix = np.vstack([slopes[near].T, -slacks[near] / size])
    wanted = np.zeros(len(matrix))
    wanted[-1] = 1
    try:
        residual = matrix @ nnls(matrix, wanted, maxiter=10 * len(matrix.T))[0] - wanted
    except (RuntimeError, ValueError, np.linalg.LinAlgError):
        return None
    return -size * residual[:-1] / residual[-1] if residual[-1] < -1e-12 else None
