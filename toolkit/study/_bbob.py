"""The 24 noiseless BBOB functions, computed by ioh."""

import numpy as np

from .._support import Array, check_count
from ..problem import Problem
from ._extras import require

MAX_DIMENSION = 200  # ioh builds dense rotations


def problem(number: int, dimension: int, instance: int) -> Problem:
    """The function less its optimal value, which is arbitrary, so that gaps are BBOB's absolute errors."""
    check_count("dimension", dimension, 2, MAX_DIMENSION)
    check_count("instance", instance, 1, 100_000)
    return Problem(_Error(number, dimension, instance), [(-5, 5)] * dimension, batch=True, best_known=0.0)


class _Error:
    def __init__(self, number: int, dimension: int, instance: int) -> None:
        self._arguments = number, dimension, instance
        self._function = require("ioh", "BBOB").get_problem(number, instance=instance, dimension=dimension)
        self._optimum = self._function.optimum.y

    def __call__(self, points: Array) -> Array:
        return np.array(self._function(points.tolist())) - self._optimum

    def __reduce__(self) -> tuple[type["_Error"], tuple[int, int, int]]:
        """An ioh problem cannot be pickled, so a worker builds its own."""
        return _Error, self._arguments
