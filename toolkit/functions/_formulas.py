"""The formulas. Each takes an (n, d) array, one point a row, and returns n values."""

import numpy as np
from numpy import cos, exp, pi, sin, sqrt

from .._support import Array


def _indices(x: Array) -> Array:
    return np.arange(1.0, x.shape[1] + 1)


# Any number of variables


def sphere(x: Array) -> Array:
    return (x * x).sum(axis=1)


def sum_squares(x: Array) -> Array:
    return (_indices(x) * x * x).sum(axis=1)


def step(x: Array) -> Array:
    return sphere(np.floor(x + 0.5))


def quartic(x: Array) -> Array:
    """Without the noise that some authors add."""
    return sum_squares(x * x)


def schwefel_2_22(x: Array) -> Array:
    size = np.abs(x)
    with np.errstate(over="ignore", divide="ignore"):  # by logarithms, as a running product can reach inf * 0
        return size.sum(axis=1) + exp(np.log(size).sum(axis=1))


def schwefel_1_2(x: Array) -> Array:
    return sphere(x.cumsum(axis=1))


def schwefel(x: Array) -> Array:
    return -(x * sin(sqrt(np.abs(x)))).sum(axis=1)


def rosenbrock(x: Array) -> Array:
    this, following = x[:, :-1], x[:, 1:]
    return 100 * sphere(following - this * this) + sphere(1 - this)


def dixon_price(x: Array) -> Array:
    return (x[:, 0] - 1) ** 2 + (_indices(x)[1:] * (2 * x[:, 1:] ** 2 - x[:, :-1]) ** 2).sum(axis=1)


def zakharov(x: Array) -> Array:
    ramp = (0.5 * _indices(x) * x).sum(axis=1)
    return sphere(x) + ramp**2 + ramp**4


def rastrigin(x: Array) -> Array:
    return (x * x - 10 * cos(2 * pi * x) + 10).sum(axis=1)


def griewank(x: Array) -> Array:
    return sphere(x) / 4000 - cos(x / sqrt(_indices(x))).prod(axis=1) + 1


def ackley(x: Array) -> Array:
    funnel = 20 - 20 * exp(-0.2 * sqrt(sphere(x) / x.shape[1]))
    return funnel + (np.e - exp(cos(2 * pi * x).mean(axis=1)))


def michalewicz(x: Array) -> Array:
    return -(sin(x) * np.abs(sin(_indices(x) * x * x / pi)) ** 20).sum(axis=1)


# Two variables, or Colville's four


def beale(points: Array) -> Array:
    x, y = points.T
    return (1.5 - x + x * y) ** 2 + (2.25 - x + x * y**2) ** 2 + (2.625 - x + x * y**3) ** 2


def easom(points: Array) -> Array:
    return -cos(points).prod(axis=1) * exp(-sphere(points - pi))


def matyas(points: Array) -> Array:
    x, y = points.T
    return 0.26 * (x**2 + y**2) - 0.48 * x * y


def bohachevsky_1(points: Array) -> Array:
    x, y = points.T
    return sum_squares(points) + 0.3 * (1 - cos(3 * pi * x)) + 0.4 * (1 - cos(4 * pi * y))


def bohachevsky_2(points: Array) -> Array:
    x, y = points.T
    return sum_squares(points) + 0.3 * (1 - cos(3 * pi * x) * cos(4 * pi * y))


def bohachevsky_3(points: Array) -> Array:
    x, y = points.T
    return sum_squares(points) + 0.3 * (1 - cos(3 * pi * x + 4 * pi * y))


def booth(points: Array) -> Array:
    x, y = points.T
    return (x + 2 * y - 7) ** 2 + (2 * x + y - 5) ** 2


def schaffer(points: Array) -> Array:
    squared = sphere(points)
    return 0.5 + (sin(sqrt(squared)) ** 2 - 0.5) / (1 + 0.001 * squared) ** 2


def six_hump_camel(points: Array) -> Array:
    x, y = points.T
    return (4 - 2.1 * x**2 + x**4 / 3) * x**2 + x * y + 4 * (y**2 - 1) * y**2


def shubert(points: Array) -> Array:
    j = np.arange(1.0, 6)
    return (j * cos((j + 1) * points[..., None] + j)).sum(axis=2).prod(axis=1)


def martin_gaddy(points: Array) -> Array:
    x, y = points.T
    return (x - y) ** 2 + ((x + y - 10) / 3) ** 2


def goldstein_price(points: Array) -> Array:
    x, y = points.T
    first = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    second = 30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2)
    return first * second


def foxholes(points: Array) -> Array:
    """Shekel's 25 holes on a square grid, each shallower than the one before."""
    walls = np.abs(points[..., None] - np.linspace(-32, 32, 5)) ** 6
    holes = np.arange(1.0, 26).reshape(5, 5) + walls[:, 0, None, :] + walls[:, 1, :, None]
    return 1 / (1 / 500 + (1 / holes).sum(axis=(1, 2)))


def colville(points: Array) -> Array:
    a, b, c, d = points.T
    valleys = 100 * (a**2 - b) ** 2 + (a - 1) ** 2 + 90 * (c**2 - d) ** 2 + (c - 1) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


# The paddy field paper's equations 12 to 15, which are maximised


def paddy_rings(points: Array) -> Array:
    squared = sphere(points - 0.5)
    return cos(9 * pi * sqrt(squared)) ** 2 * exp(-squared / 0.15**2)


def paddy_peaks(points: Array) -> Array:
    """With r1 and r2 as distances: the paper prints their squares."""
    broad = 0.80 * exp(-sphere(points - 0.5) / 0.3**2)
    return broad + 0.88 * exp(-sphere(points - (0.6, 0.1)) / 0.03**2)


def paddy_rastrigin(points: Array) -> Array:
    return -3 * sphere(points - 0.5) - 0.3 * cos(6 * pi * points).sum(axis=1)


def paddy_rosenbrock(points: Array) -> Array:
    """With its peak where the text puts it: the printed equation swaps x and y in the second term."""
    x, y = points.T
    return 1 - (x - 0.5) ** 2 - (y - x**2) ** 2
