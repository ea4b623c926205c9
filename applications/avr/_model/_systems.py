"""Linear systems as reduced fractions of polynomials."""

import math
from functools import reduce
from typing import Any

import numpy as np

from wildtune._support import Array, InputError
from wildtune.datasets import MAX_ORDER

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


def from_control(system: Any, role: str) -> Fraction:
    """Check and convert a python-control system. `role` is what messages call it."""
    import control

    if not isinstance(system, control.TransferFunction | control.StateSpace):
        kind = type(system).__name__
        raise InputError(f"the {role} must be a python-control transfer function or state space, not {kind}")
    if not system.issiso():
        shape = f"{system.ninputs} inputs and {system.noutputs} outputs"
        raise InputError(f"the {role} has {shape}, but must be SISO: a single input and a single output")
    if not system.isctime():
        raise InputError(f"the {role} is discrete; give a continuous one, and sample_time for the controller")
    if isinstance(system, control.StateSpace):
        _check_size(role, system.nstates, system.A, system.B, system.C, system.D)
        numerator, denominator = _from_state_space(system.A, system.B, system.C, system.D, role)
    else:
        numerator, denominator = (np.array(part[0][0], float) for part in (system.num, system.den))
        _check_size(role, len(denominator) - 1, numerator, denominator)
    if not numerator.any():
        raise InputError(f"the {role} is zero: nothing would pass it")
    if len(numerator) > len(denominator):
        counts = f"more zeros ({len(numerator) - 1}) than poles ({len(denominator) - 1})"
        raise InputError(f"the {role} is improper: it has {counts}")
    return _without_rounding(numerator, denominator), denominator


def _check_size(role: str, order: int, *arrays: Array) -> None:
    if order > MAX_ORDER:
        raise InputError(f"the {role} is of order {order}, above the limit of {MAX_ORDER}; reduce it")
    if not all(np.isfinite(array).all() for array in arrays):
        raise InputError(f"the {role} has a coefficient that is NaN or infinite")


def _without_rounding(numerator: Array, denominator: Array) -> Array:
    """Drop the tiny leading coefficients that converting a state space leaves: they are false zeros."""
    speed = abs(np.roots(denominator)).max(initial=0.0) or 1.0
    terms = abs(numerator) * speed ** np.arange(len(numerator) - 1, -1, -1.0)
    return numerator[np.argmax(terms > 1e-9 * terms.max()) :]


def _from_state_space(a: Array, b: Array, c: Array, d: Array, role: str) -> Fraction:
    """By poles, zeros and gain, since subtracting characteristic polynomials loses a stiff plant's digits."""
    from scipy.linalg import eigvals, matrix_balance

    order = len(a)
    gain, degree = _first_markov_parameter(a, b, c, d)
    if not order or not gain:
        return np.array([gain]), np.ones(1)
    pencil = matrix_balance(np.block([[a, b], [c, d]]), permute=False)[0]
    zeros = eigvals(pencil, np.diag([1.0] * order + [0.0]))
    zeros, poles = zeros[np.argsort(abs(zeros))[: order - degree]], eigvals(a)
    for roots in (zeros, poles):
        roots[abs(roots) < 1e-12 * abs(poles).max()] = 0
    if (_without_common(zeros, poles)[1].real > 0).sum() < (poles.real > 0).sum():
        raise InputError(
            f"the {role} has an unstable mode that feedback cannot reach, so nothing stabilises it"
        )
    return gain * _with_roots(zeros), _with_roots(poles)


def _first_markov_parameter(a: Array, b: Array, c: Array, d: Array) -> tuple[float, int]:
    """The first of D, CB, CAB, ... that is more than rounding, and its index: the relative degree."""
    if d.item():
        return d.item(), 0
    size = abs(b)
    for degree in range(1, len(a) + 1):
        if abs((c @ b).item()) > 1e-13 * (abs(c) @ size).item():
            return (c @ b).item(), degree
        b, size = a @ b, abs(a) @ size
    return 0.0, 0
