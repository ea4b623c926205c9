"""Linear systems as reduced fractions of polynomials."""

import math
from functools import reduce

import numpy as np

from wildtune._support import Array

from ._polynomials import Fraction, Roots

_PADE_ORDER = 6
_SAME_ROOT = 1e-7


def series(*blocks: Fraction) -> Fraction:
    numerators, denominators = zip(*blocks, strict=True)
    return reduce(np.convolve, numerators), reduce(np.convolve, denominators)


def relative_degree(block: Fraction) -> int:
    return len(block[1]) - len(block[0])


def static_gain(block: Fraction) -> float:
    return float(block[0][-1] / block[1][-1]) if block[1][-1] else math.inf


def pade(delay: float) -> Fraction:
    order = _PADE_ORDER if delay else 0
    powers = np.arange(order, -1, -1)
    denominator = np.array([math.comb(order, k) / math.perm(2 * order, k) * delay**k for k in powers])
    return denominator * (-1.0) ** powers, denominator


def reduced(block: Fraction) -> Fraction:
    """Cancel the common factors that would look like instability, as ``G / (1 + G H)`` leaves them."""
    numerator, denominator = block
    while numerator[-1] == denominator[-1] == 0:
        numerator, denominator = numerator[:-1], denominator[:-1]
    if len(numerator) == 1:
        return numerator, denominator
    zeros, poles = _without_common(np.roots(numerator), np.roots(denominator))
    if len(poles) == len(denominator) - 1:
        return numerator, denominator
    return numerator[0] * _with_roots(zeros), denominator[0] * _with_roots(poles)


def _without_common(zeros: Roots, poles: Roots) -> tuple[Roots, Roots]:
    for pole in poles[poles.real >= -_SAME_ROOT * abs(poles)]:
        if len(zeros) and abs(zeros - pole).min() <= _SAME_ROOT * abs(pole):
            zeros, poles = (np.delete(roots, abs(roots - pole).argmin()) for roots in (zeros, poles))
    return zeros, poles


def _with_roots(roots: Roots) -> Array:
    return np.atleast_1d(np.poly(roots)).real
