"""The minimum of a quadratic that is fitted to noisy values, of which CMA-ES uses only the ranks."""

from typing import NamedTuple

import numpy as np

from ..._support import Array, one_thread

MOST_FITTED = 12  # variables
_POINTS_PER_TERM = 6  # in the smallest fit
_MISFIT = 1.15  # a fit to more points may have residuals this much larger
_CAUTION = 3.0  # standard errors, below which a curvature is not believed


class _Fit(NamedTuple):
    vertex: Array
    residual: float


def vertex(points: Array, values: Array) -> Array | None:
    """Fit to as many of the latest points as a quadratic still describes. None if they are too few."""
    n = points.shape[1]
    count, best, noise = _POINTS_PER_TERM * (n + 1) * (n + 2) // 2, None, np.inf
    with one_thread:
        while count <= len(points) and (fit := _fit(points[-count:], values[-count:])):
            noise = min(noise, fit.residual)
            if fit.residual > _MISFIT * noise:
                break
            best, count = fit.vertex, int(1.5 * count)
    return best


def _fit(points: Array, values: Array) -> _Fit | None:
    centre, (count, n) = points.mean(axis=0), points.shape
    if not (abs(values) < 1e80).all():
        return None
    whitened, sizes, axes = np.linalg.svd(points - centre, full_matrices=False)
    z, (rows, columns) = whitened * np.sqrt(count), np.triu_indices(n)
    terms = np.column_stack([np.ones(count), z, z[:, rows] * z[:, columns]])
    coefficients = np.linalg.lstsq(terms, values - values.mean())[0]
    errors = terms @ coefficients - (values - values.mean())
    residual = float(np.sqrt(errors @ errors / (count - len(coefficients))))
    hessian = np.zeros((n, n))
    hessian[rows, columns] = coefficients[n + 1 :]
    curvatures, directions = np.linalg.eigh(hessian + hessian.T)
    least = _CAUTION * residual * np.sqrt(2 / count) + 1e-300
    step = -directions @ (coefficients[1 : n + 1] @ directions / np.maximum(curvatures, least)).clip(-2, 2)
    return _Fit(centre + step * sizes / np.sqrt(count) @ axes, residual)
