"""Tell the poles and zeros that a system has from those that rounding has given it."""

import numpy as np

from wildtune._support import Array

from .._polynomials import Fraction, Roots

ROUNDING = 1e-12  # of a result that has been through a few ill-conditioned steps, relative to its inputs
ASIDE = np.exp(1.1j)  # a direction away from the axes, on which poles and zeros gather
_GAP = 1e-7  # a term so far below the next is no part of the design of a plant


def at_origin(roots: Roots, scale: float) -> Roots:
    """Put back the roots that belong at the origin, where `scale` is the size of the numbers they came from.

    Rounding spreads a repeated root over a wide circle, but hardly moves the polynomial that they share.
    """
    roots = roots[np.argsort(abs(roots))]
    for count in range(int((abs(roots) < 0.1 * scale).sum()), 0, -1):
        if (abs(np.poly(roots[:count] / scale)[1:]) <= ROUNDING).all():
            return np.concatenate([np.zeros(count), roots[count:]])
    return roots


def probes(poles: Roots) -> Roots:
    """Points that span the speeds of the poles."""
    speeds = abs(poles[poles != 0]) if poles.any() else np.ones(1)
    return np.geomspace(speeds.min(), speeds.max(), 12) * ASIDE


def without_false_zeros(fraction: Fraction, points: Roots, noise: Array) -> Array:
    """The numerator without the leading terms that change nothing at any of the `points`.

    `noise` is the uncertainty of the system's response at each.
    """
    numerator, denominator = fraction
    terms = abs(numerator) * abs(points[:, None]) ** np.arange(len(numerator) - 1, -1, -1)
    floor = noise * abs(np.polyval(denominator, points))
    for first in range(len(numerator) - 1, 0, -1):
        dropped, kept = terms[:, :first].sum(axis=1), terms[:, first:].sum(axis=1)
        if (dropped <= np.maximum(_GAP * terms[:, first], floor)).all() and kept.any():
            return numerator[first:]
    return numerator


def cleaned(numerator: Array, denominator: Array) -> Fraction:
    """A transfer function without the residue that a library leaves when it converts a state space.

    Such a numerator is a difference of two polynomials like the denominator, and has their rounding.
    """
    poles = np.roots(denominator)
    fastest = abs(poles).max(initial=0.0)
    poles = at_origin(poles, fastest)
    denominator, points = _ending_in_zeros(denominator, poles), probes(poles)
    peak = abs(np.polyval(numerator, points) / np.polyval(denominator, points)).max()
    noise = np.full(len(points), min(ROUNDING, 1e-6 * peak))
    numerator = without_false_zeros((numerator, denominator), points, noise)
    return _ending_in_zeros(numerator, at_origin(np.roots(numerator), fastest)), denominator


def _ending_in_zeros(polynomial: Array, roots: Roots) -> Array:
    count = int((roots == 0).sum())
    return np.concatenate([polynomial[: len(polynomial) - count], np.zeros(count)])
