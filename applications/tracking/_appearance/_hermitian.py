"""Small Hermitian matrices, one for each frequency, with the frequencies along the last axis.

Only lower triangles are used. LAPACK would take the matrices one by one, at ten times the cost.
"""

import numpy as np

from wildtune._support import compiled

from .._imaging import Spectrum


@compiled(fastmath=True)
def blend_outer(matrices: Spectrum, vectors: Spectrum, rate: float) -> None:
    """Move each matrix towards ``conj(v) v^T`` by the share `rate`."""
    kept, added = np.float32(1 - rate), np.float32(rate)
    for i in range(len(vectors)):
        left = np.conj(vectors[i]) * added
        for j in range(i + 1):
            entry, right = matrices[i, j], vectors[j]
            for f in range(len(entry)):
                entry[f] = entry[f] * kept + left[f] * right[f]


@compiled(fastmath=True)
def factorise(matrices: Spectrum, ridge: float, factors: Spectrum) -> None:
    """Fill `factors` with the Cholesky factors of ``matrices + ridge I``, their diagonals inverted."""
    for i in range(len(matrices)):
        for j in range(i + 1):
            entry, given = factors[i, j], matrices[i, j]
            for f in range(len(entry)):
                entry[f] = given[f]
            for k in range(j):
                _subtract_conjugate(entry, factors[j, k], factors[i, k])
            if j < i:
                _scale(entry, factors[j, j])
            else:
                for f in range(len(entry)):
                    entry[f] = np.float32(1) / np.sqrt(max(entry[f].real, np.float32(0)) + np.float32(ridge))


@compiled(fastmath=True)
def solve(factors: Spectrum, vectors: Spectrum) -> None:
    """Replace `vectors` by the solutions of the factorised systems."""
    size = len(vectors)
    for i in range(size):
        for k in range(i):
            entry, left, right = vectors[i], factors[i, k], vectors[k]
            for f in range(len(entry)):
                entry[f] -= left[f] * right[f]
        _scale(vectors[i], factors[i, i])
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            _subtract_conjugate(vectors[i], factors[k, i], vectors[k])
        _scale(vectors[i], factors[i, i])


@compiled(fastmath=True)
def _subtract_conjugate(entry: Spectrum, conjugated: Spectrum, other: Spectrum) -> None:
    for f in range(len(entry)):
        entry[f] -= np.conj(conjugated[f]) * other[f]


@compiled(fastmath=True)
def _scale(entry: Spectrum, factor: Spectrum) -> None:
    for f in range(len(entry)):
        entry[f] *= factor[f]
