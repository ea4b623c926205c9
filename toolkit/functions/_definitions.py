"""Each function's box, usual dimension and optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._support import Array
from . import _formulas as f


@dataclass(frozen=True)
class Definition:
    formula: Callable[[Array], Array]
    low: float
    high: float
    dimension: int
    # A tuple fixes the dimension. A number holds for every coordinate, and a function takes the dimension.
    optimum: tuple[float, ...] | float | Callable[[int], Array] = 0.0
    fewest_variables: int = 1
    better_outside: bool = False  # the formula passes its optimum outside the box
    maximize: bool = False

    def best_point(self, dimension: int) -> Array:
        return self.optimum(dimension) if callable(self.optimum) else np.full(dimension, self.optimum)


def _dixon_price_optimum(dimension: int) -> Array:
    return 2.0 ** (2.0 ** -np.arange(dimension) - 1)


def _michalewicz_optimum(dimension: int) -> Array:
    """Term i is deepest in one of the two dips beside pi / 2, where i x^2 / pi is near (k + 1/2) pi."""
    i = np.arange(1.0, dimension + 1)
    k = np.maximum(np.floor(i / 4 - 0.5), 0) + np.array([[0], [1]])
    k[1, 0] = 0  # the first term has one dip only
    x = np.pi * np.sqrt((k + 0.5) / i)
    for _ in range(20):  # a contraction to the point where the term's slope is zero
        x = np.pi * np.sqrt((k + 0.5 + np.arctan(np.pi / (40 * i * x * np.tan(x))) / np.pi) / i)
    depth = np.sin(x) * np.sin(i * x * x / np.pi) ** 20
    return np.where(depth[0] >= depth[1], x[0], x[1])


DEFINITIONS = {
    # The caterpillar paper's Table I
    "beale": Definition(f.beale, -4.5, 4.5, 2, (3.0, 0.5)),
    "easom": Definition(f.easom, -100, 100, 2, (np.pi, np.pi)),
    "matyas": Definition(f.matyas, -10, 10, 2, (0.0, 0.0)),
    "bohachevsky_1": Definition(f.bohachevsky_1, -100, 100, 2, (0.0, 0.0)),
    "bohachevsky_2": Definition(f.bohachevsky_2, -100, 100, 2, (0.0, 0.0)),
    "bohachevsky_3": Definition(f.bohachevsky_3, -100, 100, 2, (0.0, 0.0)),
    "booth": Definition(f.booth, -10, 10, 2, (1.0, 3.0)),
    "michalewicz": Definition(f.michalewicz, 0, np.pi, 2, _michalewicz_optimum, better_outside=True),
    "schaffer": Definition(f.schaffer, -100, 100, 2, (0.0, 0.0)),
    "six_hump_camel": Definition(f.six_hump_camel, -5, 5, 2, (0.089842013100318, -0.712656403020740)),
    "shubert": Definition(f.shubert, -10, 10, 2, (-1.425128428319761, -0.800321100471973)),
    "colville": Definition(f.colville, -10, 10, 4, (1.0, 1.0, 1.0, 1.0)),
    "zakharov": Definition(f.zakharov, -5, 10, 10),
    "step": Definition(f.step, -100, 100, 30),
    "sphere": Definition(f.sphere, -100, 100, 30),
    "sum_squares": Definition(f.sum_squares, -10, 10, 30),
    "quartic": Definition(f.quartic, -1.28, 1.28, 30),
    "schwefel_2_22": Definition(f.schwefel_2_22, -10, 10, 30),
    "schwefel_1_2": Definition(f.schwefel_1_2, -100, 100, 30),
    "rosenbrock": Definition(f.rosenbrock, -30, 30, 30, 1.0, fewest_variables=2),
    "dixon_price": Definition(f.dixon_price, -10, 10, 30, _dixon_price_optimum),
    "rastrigin": Definition(f.rastrigin, -5.12, 5.12, 30),
    "griewank": Definition(f.griewank, -600, 600, 30),
    "ackley": Definition(f.ackley, -32, 32, 30),
    # The cuttlefish paper's Table 1, which also has Easom and Shubert as above
    "de_jong": Definition(f.sphere, -5.12, 5.12, 120),
    "hyper_ellipsoid": Definition(f.sum_squares, -5.12, 5.12, 120),
    "cuttlefish_ackley": Definition(f.ackley, -32.768, 32.768, 120),
    "cuttlefish_rosenbrock": Definition(f.rosenbrock, -2.048, 2.048, 2, 1.0, fewest_variables=2),
    "martin_gaddy": Definition(f.martin_gaddy, 0, 10, 2, (5.0, 5.0)),
    "schwefel": Definition(f.schwefel, -500, 500, 2, 420.968746359982, better_outside=True),
    "goldstein_price": Definition(f.goldstein_price, -2, 2, 2, (0.0, -1.0)),
    "foxholes": Definition(f.foxholes, -50, 50, 2, (-31.97833483565697, -31.9783348373008)),
    # The paddy field paper's f1 to f4
    "paddy_rings": Definition(f.paddy_rings, 0, 1, 2, (0.5, 0.5), maximize=True),
    "paddy_peaks": Definition(f.paddy_peaks, 0, 1, 2, (0.599861931911937, 0.100552272352253), maximize=True),
    "paddy_rastrigin": Definition(f.paddy_rastrigin, 0, 1, 2, (0.5, 0.5), maximize=True),
    "paddy_rosenbrock": Definition(f.paddy_rosenbrock, 0, 1, 2, (0.5, 0.25), maximize=True),
}
