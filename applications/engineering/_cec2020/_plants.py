"""An alkylation unit, a pair of reactors and a gas pipeline."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered


def rc03() -> Design:
    """An alkylation unit's profit. Its operator would maximise it; the competition minimises it."""

    def cost(x: Array) -> Array:
        olefin, acid, alkylate, _, octane, recycle_ratio, _ = x[1:]
        costs = 1.715 * olefin + 0.035 * olefin * recycle_ratio + 4.0565 * alkylate + 10 * acid
        return 0.063 * alkylate * octane - costs

    def limits(x: Array) -> list[Array]:
        olefin, acid, alkylate, strength, octane, ratio, performance = x[1:]
        return [
            olefin * (0.0059553571 * ratio**2 - 0.1175625 * ratio - 1) + 0.88392857 * alkylate,
            olefin * (1.1088 + 0.1303533 * ratio - 0.0066033 * ratio**2) - alkylate,
            6.66173269 * ratio**2 - 191.20592 * ratio - 56.596669 * strength + 172.39878 * octane - 10000,
            1.08702 * ratio - 0.03762 * ratio**2 + 0.32175 * strength + 56.85075 - octane,
            alkylate * strength * (0.006198 * performance - 1) + acid * (2462.3121 - 25.125634 * strength),
            alkylate * strength * (161.18996 - performance) + acid * (5000 * strength - 489510),
            0.33 * performance + 44.333333 - octane,
            0.022556 * octane - 0.007595 * performance - 1,
            0.00061 * alkylate - 0.0005 * olefin - 1,
            0.819672 * (olefin + 1) - alkylate,
            acid * (24500 - 250 * strength) - alkylate * strength,
            acid * (1020.4082 * strength - 100000) + 1.2244898 * alkylate * strength,
            6.25 * olefin * (ratio + 1) - 7.625 * alkylate - 100000,
            1.22 * alkylate - olefin * (ratio + 1) + 1,
        ]

    bounds = [(1000, 2000), (0, 100), (2000, 4000), (0, 100), (0, 100), (0, 20), (0, 200)]
    return numbered(bounds, cost, -4529.119739, limits)


def rc04() -> Design:
    """Two stirred tanks of volumes x5 and x6 turn A into B, which decays. The yield of B is x4."""
    forming, decaying = 0.09755988, 0.0391908

    def capital(x: Array) -> list[Array]:
        return [np.sqrt(x[5]) + np.sqrt(x[6]) - 4]

    def balances(x: Array) -> list[Array]:
        a1, a2, b1, b2, first, second = x[1:]
        return [
            a1 + forming * a2 * first - 1,  # the chemistry calls for a1 where the suite has a2
            a2 - a1 + 0.99 * forming * a2 * second,
            b1 + a1 + decaying * b1 * first - 1,
            b2 - b1 + a2 - a1 + 0.9 * decaying * b2 * second,
        ]

    return numbered([(0, 1)] * 4 + [(1e-5, 16)] * 2, lambda x: -x[4], -0.3882604362, capital, balances)


def rc29() -> Design:
    """The yearly cost of a gas pipeline, with compressors x1 apart, of ratio x2, on a pipe of diameter x3."""

    def cost(x: Array) -> Array:
        pipe = 8.61e5 * np.sqrt(x[1] / x[4]) * x[2] * x[3] ** (-2 / 3) + 3.69e4 * x[3]
        return pipe + (7.72e8 * x[2] ** 0.219 - 765.43e6) / x[1]

    bounds = [(20, 50), (1, 10), (20, 50), (0.1, 60)]
    return numbered(bounds, cost, 2964895.417, lambda x: [(x[4] + 1) / x[2] ** 2 - 1])
