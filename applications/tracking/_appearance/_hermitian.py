"""Small Hermitian matrices, one for each frequency.

LAPACK would take the matrices one by one, at ten times the cost. Here each entry is a row over all the
frequencies, with its real and imaginary parts apart, and every step is a list of products of such rows.
"""

import numpy as np
from numpy.typing import NDArray

from wildtune._support import compiled

from .._imaging import Single, Spectrum

Steps = NDArray[np.intp]  # rows of three indices: of the result, and of its two factors


class Covariance:
    """A running mean of ``conj(v) v^T`` over vectors of `size` channels, which can solve ridge systems."""

    def __init__(self, size: int, frequencies: int) -> None:
        columns, rows = np.triu_indices(size)  # the lower triangle, column by column
        entries, place = np.arange(len(rows)), np.zeros((size, size), np.intp)
        place[rows, columns] = entries
        self._diagonal = place.diagonal()
        self._matrices, self._factors = np.zeros((2, len(rows), 2, frequencies), np.float32)
        self._reciprocals = np.zeros((size, 1, frequencies), np.float32)
        self._outer = np.column_stack([entries, rows, columns])
        self._eliminations = [
            np.column_stack([entries, place[columns, j], rows - j - 1])[columns > j] for j in range(size - 1)
        ]
        self._forward = np.column_stack([rows, entries, columns])[rows > columns]
        self._backward = self._forward[::-1, ::-1].copy()

    def blend(self, vectors: Spectrum, rate: float) -> None:
        """Move each matrix towards its vector's product by the share `rate`."""
        parts = _apart(vectors)
        _add_products(self._matrices, parts, parts, self._outer, 1.0 - rate, float(rate), -1.0)

    def factorise(self, ridge: float) -> None:
        """Write the matrices plus ``ridge I`` as ``L D L^H``, for `solve`."""
        factors = self._factors
        factors[:] = self._matrices
        for j, pivot in enumerate(self._diagonal):
            self._reciprocals[j] = 1 / (np.maximum(factors[pivot, 0], 0) + np.float32(ridge))
            if j < len(self._eliminations):
                column = factors[pivot + 1 : self._diagonal[j + 1]]
                unscaled = column.copy()
                column *= self._reciprocals[j]
                _add_products(factors, factors, unscaled, self._eliminations[j], 1.0, -1.0, -1.0)

    def solve(self, vectors: Spectrum) -> Spectrum:
        parts = _apart(vectors)
        _add_products(parts, self._factors, parts, self._forward, 1.0, -1.0, 1.0)
        parts *= self._reciprocals
        _add_products(parts, self._factors, parts, self._backward, 1.0, -1.0, -1.0)
        solution = np.empty_like(vectors)
        solution.real, solution.imag = parts.swapaxes(0, 1).reshape(2, *vectors.shape)
        return solution


def _apart(vectors: Spectrum) -> Single:
    parts = np.empty((len(vectors), 2, *vectors.shape[1:]), np.float32)
    parts[:, 0], parts[:, 1] = vectors.real, vectors.imag
    return parts.reshape(len(vectors), 2, -1)


@compiled(fastmath=True, allocates=False)
def _add_products(
    out: Single, left: Single, right: Single, steps: Steps, kept: float, added: float, sign: float
) -> None:
    """``out[i] = kept out[i] + added left[j] right[k]`` in turn. A `sign` of -1 conjugates `left`."""
    own, real, imaginary = np.float32(kept), np.float32(added), np.float32(added * sign)
    for step in range(steps.shape[0]):
        i, j, k = steps[step, 0], steps[step, 1], steps[step, 2]
        for f in range(out.shape[2]):
            a, b, c, d = real * left[j, 0, f], imaginary * left[j, 1, f], right[k, 0, f], right[k, 1, f]
            out[i, 0, f] = own * out[i, 0, f] + a * c - b * d
            out[i, 1, f] = own * out[i, 1, f] + a * d + b * c
