"""Compiled arithmetic on polynomials, highest power first."""

import cmath
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wildtune._support import Array, compiled

Roots = NDArray[Any]  # complex, or real where NumPy finds that all are
Fraction = tuple[Array, Array]  # numerator, denominator


@compiled()
def trimmed(polynomial: Array) -> Array:
    """Without leading zeros; the zero polynomial keeps one."""
    first = 0
    while first < len(polynomial) - 1 and polynomial[first] == 0:
        first += 1
    return polynomial[first:]


@compiled()
def product(left: Array, right: Array) -> Array:
    left, right = trimmed(left), trimmed(right)
    result = np.zeros(len(left) + len(right) - 1)
    for i in range(len(left)):
        for j in range(len(right)):
            result[i + j] += left[i] * right[j]
    return trimmed(result)


@compiled()
def total(left: Array, right: Array) -> Array:
    result = np.zeros(max(len(left), len(right)))
    for term in (left, right):
        for i in range(len(term)):
            result[len(result) - len(term) + i] += term[i]
    return trimmed(result)


@compiled(allocates=False)
def value_at(polynomial: Array, point: complex) -> complex:
    value = 0j
    for coefficient in polynomial:
        value = value * point + coefficient
    return value


@compiled()
def roots(polynomial: Array) -> Roots:
    """Every root, by Aberth's iteration, which is several times as fast as an eigenvalue routine here."""
    found = np.zeros(len(polynomial) - 1, np.complex128)
    degree = len(found)
    while degree > 0 and polynomial[degree] == 0:
        degree -= 1
    polynomial = polynomial[: degree + 1]
    _place_guesses(polynomial, found)
    for _ in range(200):
        moved = False
        for index in range(degree):
            moved |= _improve(polynomial, found, index)
        if not moved:
            break
    return found


@compiled(allocates=False)
def _place_guesses(polynomial: Array, guesses: Roots) -> None:
    """Start on the circles of the Newton polygon, so that roots decades apart converge together."""
    degree, start = len(polynomial) - 1, 0
    while start < degree:
        slope, end = -math.inf, degree
        for index in range(start + 1, degree + 1):
            rise = math.log(abs(polynomial[index] / polynomial[start])) / (index - start)
            if rise >= slope:
                slope, end = rise, index
        for index in range(start, end):
            angle = 2.5 + 0.3 * math.sin(3.0 * start) + 2 * math.pi * (index - start) / (end - start)
            guesses[index] = cmath.exp(complex(slope, angle))
        start = end


@compiled(allocates=False)
def _improve(polynomial: Array, guesses: Roots, index: int) -> bool:
    """Move one guess, unless the polynomial's value there is lost in rounding."""
    guess, value, slope, noise = guesses[index], 0j, 0j, 0.0
    size = math.sqrt(guess.real**2 + guess.imag**2)
    for coefficient in polynomial:
        slope = slope * guess + value
        value = value * guess + coefficient
        noise = noise * size + abs(coefficient)
    if not abs(value.real) + abs(value.imag) > 2e-15 * noise:
        return False
    repulsion = 0j
    for other in range(len(polynomial) - 1):
        gap = guess - guesses[other]
        if gap != 0:
            repulsion += gap.conjugate() * (1 / (gap.real**2 + gap.imag**2))
    divisor = slope - value * repulsion
    guesses[index] = guess - value / divisor if divisor != 0 else guess * (1 + 1e-8j)
    return True
