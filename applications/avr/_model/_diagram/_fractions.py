"""Transfer functions of a batch of state-space models."""

from collections.abc import Sequence

import numpy as np

from wildtune._support import Array

from ._system import Linearised

_ZERO = 1e-11  # of the fastest pole


def polynomials(models: Linearised, paths: Sequence[tuple[int, int]]) -> Array:
    """For each model: a numerator for each path, which is an output and an input, then their denominator.

    A numerator is what feedback along its path adds to the characteristic polynomial.
    """
    outputs, inputs = (list(each) for each in zip(*paths, strict=True))
    a, b, c = models.a[:, None], models.b.transpose(0, 2, 1)[:, inputs, :, None], models.c[:, outputs, None]
    table = _characteristic(np.concatenate([a - b * c, a], axis=1))
    numerators, denominator = table[:, :-1], table[:, -1:]
    numerators -= denominator
    reached = np.zeros(numerators.shape, bool)  # leading terms that are zero must be exactly so
    for power in range(1, table.shape[-1]):
        reached[..., power] = reached[..., power - 1] | ((c @ b)[..., 0, 0] != 0)
        b = a @ b
    numerators *= reached
    numerators += models.d[:, outputs, inputs, None] * denominator
    return table


def _characteristic(matrices: Array) -> Array:
    poles = np.linalg.eigvals(matrices)
    poles[abs(poles) < _ZERO * abs(poles).max(axis=-1, keepdims=True, initial=0)] = 0
    result = np.zeros((*poles.shape[:-1], poles.shape[-1] + 1), complex)
    result[..., 0] = 1
    for index in range(poles.shape[-1]):
        result[..., 1:] -= poles[..., index, None] * result[..., :-1]
    return result.real.copy()
