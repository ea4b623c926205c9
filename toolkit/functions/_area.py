"""The caterpillar paper's measure of a search: how soon and how closely it approaches the optimum."""

import numpy as np
from numpy.typing import ArrayLike


def area_under_curve(best: ArrayLike, floor: float) -> float:
    """The area between a convergence curve and `floor`; smaller is better.

    `best` holds the lowest value so far after each step, and each value stands for one unit of width.
    A value below `floor` adds nothing.
    """
    return float(np.maximum(np.asarray(best, dtype=float) - floor, 0.0).sum())
