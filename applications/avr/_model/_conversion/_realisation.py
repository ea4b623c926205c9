"""From a state-space model, in any coordinates, to its reduced transfer function."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm
from scipy.linalg import eigvals, matrix_balance

from wildtune._support import Array, InputError

from .._polynomials import Fraction, Roots
from ._rounding import ASIDE, ROUNDING, at_origin, probes, without_false_zeros

_ENTRY = 1e-14  # the relative error of an entry of a matrix
_SAME_ROOT = 1e-6
_HARMLESS = 1e-4  # of its decay rate: a stable pole with a zero this near hardly shows


class Realisation(NamedTuple):
    """The matrix, the input's and the output's vectors, and the direct term."""

    a: Array
    b: Array
    c: Array
    d: float

    @property
    def matrix(self) -> Array:
        return np.block([[self.a, self.b[:, None]], [self.c, self.d]])

    def balanced(self) -> "Realisation":
        """The same system, with its states in units that make the couplings between them alike."""
        couplings = self.matrix
        np.fill_diagonal(couplings, 0)
        scale = matrix_balance(couplings, permute=False, separate=True)[1][0]
        units = scale[:-1] / scale[-1]
        return Realisation(self.a * units / units[:, None], self.b / units, self.c * units, self.d)

    def response(self, points: Roots) -> tuple[Roots, Array]:
        """The transfer function at `points`, and how far rounding in the matrices could move it."""
        resolvents = np.linalg.inv(points[:, None, None] * np.eye(len(self.a)) - self.a)
        reached, seen = resolvents @ self.b, self.c @ resolvents
        noise = _ENTRY * ((abs(seen) @ abs(self.a) + abs(self.c)) * abs(reached)).sum(axis=1)
        return reached @ self.c + self.d, noise

    def is_singular_at(self, point: complex) -> bool:
        """Whether rounding the matrix's entries could put a pole at `point`, by Bauer and Skeel's measure."""
        resolvent = np.linalg.inv(point * np.eye(len(self.a)) - self.a)
        return bool(_ENTRY * abs(eigvals(abs(resolvent) @ abs(self.a))).max() > 1)


def transfer_function(system: Realisation, role: str, error: float = 0.0) -> Fraction:
    """By poles and zeros, since subtracting characteristic polynomials loses a stiff plant's digits.

    `error` is the uncertainty of the numerator, over a monic denominator, that the matrices came with.
    """
    if not (system.b.any() and system.c.any()):
        return np.array([system.d]), np.ones(1)
    system = system.balanced()
    scale = float(norm(matrix_balance(system.a, permute=False)[0], 2))
    poles = at_origin(eigvals(system.a), scale)
    for index in np.flatnonzero(poles):
        if not system.is_singular_at(abs(poles[index]) * ASIDE):
            break
        poles[index] = 0
    points = probes(poles)
    response, noise = system.response(points)
    if (abs(response) <= noise).all():
        raise InputError(f"the {role} is zero, or so ill-conditioned that rounding hides its response")
    denominator = _with_roots(poles)
    below = np.polyval(denominator, points)
    surest = np.argmax(abs(response) / noise)
    shape = _zero_polynomial(system, abs(points[surest] / response[surest]))
    numerator = (shape * (response * below)[surest] / np.polyval(shape, points[surest])).real
    numerator = without_false_zeros((numerator, denominator), points, noise + error / abs(below))
    zeros, kept = _without_common(at_origin(np.roots(numerator), scale), poles)
    if (kept.real > ROUNDING * scale).sum() < (poles.real > ROUNDING * scale).sum():
        raise InputError(
            f"the {role} has an unstable mode that feedback cannot reach, so nothing stabilises it"
        )
    return numerator[0] * _with_roots(zeros), _with_roots(_on_axis(kept, scale))


def _zero_polynomial(system: Realisation, weight: float) -> Roots:
    """The numerator but for a factor. `weight` brings the output to the size of the other rows."""
    pencil = system._replace(c=system.c * weight, d=system.d * weight).balanced().matrix
    alpha, beta = eigvals(pencil, np.diag([1.0] * len(system.a) + [0.0]), homogeneous_eigvals=True)
    factors = np.column_stack([beta, -alpha])
    return reduce(np.convolve, factors / abs(factors).max(axis=1, keepdims=True))[1:]


def _without_common(zeros: Roots, poles: Roots) -> tuple[Roots, Roots]:
    """Cancel the modes that the input does not move or the output does not show."""
    for pole in poles:
        if len(zeros) and abs(zeros - pole).min() <= max(_SAME_ROOT * abs(pole), -_HARMLESS * pole.real):
            zeros, poles = (np.delete(roots, abs(roots - pole).argmin()) for roots in (zeros, poles))
    return zeros, poles


def _on_axis(poles: Roots, scale: float) -> Roots:
    """Keep an undamped mode from turning stable or unstable by rounding."""
    return np.where(abs(poles.real) <= ROUNDING * scale, 1j * poles.imag, poles)


def _with_roots(roots: Roots) -> Array:
    return np.atleast_1d(np.poly(roots)).real
