"""The problems with many optima, from sines and products, and two power networks."""

from math import cos, pi, sin

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total


def g02() -> Design:
    """Keane's bump, in 20 variables."""
    ranks = np.arange(1, 21)[:, None]

    def cost(x: Array) -> Array:
        squares = np.cos(x[1:]) ** 2
        return -abs(total(squares**2) - 2 * squares.prod(axis=0)) / np.sqrt(total(ranks * x[1:] ** 2))

    return numbered(
        [(0, 10)] * 20, cost, -0.8036191041, lambda x: [0.75 - x[1:].prod(axis=0), total(x[1:]) - 150]
    )


def g03() -> Design:
    """The product of ten coordinates on the unit sphere."""
    return numbered(
        [(0, 1)] * 10,
        lambda x: -1e5 * x[1:].prod(axis=0),
        -1.0005001,
        equal_to_zero=lambda x: [total(x[1:] ** 2) - 1],
    )


def g05() -> Design:
    """The fuel cost of two generators, x1 and x2, on three buses whose voltages have angles x3, x4 and 0."""

    def cost(x: Array) -> Array:
        return 3 * x[1] + 1e-6 * x[1] ** 3 + 2 * x[2] + 2e-6 / 3 * x[2] ** 3

    def line(angle: Array) -> Array:
        return 1000 * np.sin(angle - 0.25)

    def stability(x: Array) -> list[Array]:
        return [x[3] - x[4] - 0.55, x[4] - x[3] - 0.55]

    def balances(x: Array) -> list[Array]:
        return [
            line(-x[3]) + line(-x[4]) + 894.8 - x[1],
            line(x[3]) + line(x[3] - x[4]) + 894.8 - x[2],
            line(x[4]) + line(x[4] - x[3]) + 1294.8,
        ]

    return numbered([(0, 1200)] * 2 + [(-0.55, 0.55)] * 2, cost, 5126.496714, stability, balances)


def g08() -> Design:
    """Ripples, on the lens between two parabolas."""

    def cost(x: Array) -> Array:
        return -((np.sin(2 * pi * x[1]) / x[1]) ** 3) * np.sin(2 * pi * x[2]) / (x[1] + x[2])

    def limits(x: Array) -> list[Array]:
        return [x[1] ** 2 - x[2] + 1, 1 - x[1] + (x[2] - 4) ** 2]

    return numbered([(0, 10)] * 2, cost, -0.09582504142, limits)


def g13() -> Design:
    """Powell's exponential of a product, under three equalities."""

    def surfaces(x: Array) -> list[Array]:
        return [total(x[1:] ** 2) - 10, x[2] * x[3] - 5 * x[4] * x[5], x[1] ** 3 + x[2] ** 3 + 1]

    bounds = [(-2.3, 2.3)] * 2 + [(-3.2, 3.2)] * 3
    return numbered(bounds, lambda x: np.exp(x[1:].prod(axis=0)), 0.05394151404, equal_to_zero=surfaces)


def g17() -> Design:
    """Two generators, x1 and x2, whose prices rise in steps, on a line with end voltages x3 and x4."""

    def cost(x: Array) -> Array:
        return (30 + (x[1] >= 300)) * x[1] + (28 + (x[2] >= 100) + (x[2] >= 200)) * x[2]

    def balances(x: Array) -> list[Array]:
        mutual = x[3] * x[4] / 131.078
        first, second = 0.90798 * x[3:5] ** 2 / 131.078
        return [
            300 - x[1] - mutual * np.cos(1.48477 - x[6]) + first * cos(1.47588),
            -x[2] - mutual * np.cos(1.48477 + x[6]) + second * cos(1.47588),
            -x[5] - mutual * np.sin(1.48477 + x[6]) + second * sin(1.47588),
            200 - mutual * np.sin(1.48477 - x[6]) + first * sin(1.47588),
        ]

    bounds = [(0, 400), (0, 1000), (340, 420), (340, 420), (-1000, 1000), (0, 0.5236)]
    return numbered(bounds, cost, 8853.533875, equal_to_zero=balances)
