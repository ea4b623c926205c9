"""Process synthesis: a few integers choose the units, and the other variables size them."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total

_SWITCH = (0, 1)


def rc08() -> Design:
    """One size and one switch, under a concave constraint."""

    def limits(x: Array) -> list[Array]:
        return [1.25 - x[1] ** 2 - x[2], x[1] + x[2] - 1.6]

    return numbered([(0, 1.6), _SWITCH], lambda x: 2 * x[1] + x[2], 2, limits, integers=[2])


def rc09() -> Design:
    """Two sizes that an exponential ties together, and one switch."""
    return numbered(
        [(0.5, 1.4), (0.5, 1.4), _SWITCH],
        lambda x: 2 * x[1] + x[2] - x[3],
        2.557654574,
        at_most_zero=lambda x: [x[2] - x[1] + x[3]],
        equal_to_zero=lambda x: [x[1] - 2 * np.exp(-x[2])],
        integers=[3],
    )


def rc10() -> Design:
    """A flow sheet with one switch."""

    def cost(x: Array) -> Array:
        return 5 * (x[1] - 0.5) ** 2 - 0.7 * x[3] + 0.8

    def limits(x: Array) -> list[Array]:
        return [-np.exp(x[1] - 0.2) - x[2], x[2] + 1.1 * x[3] + 1, x[1] - x[3] - 0.2]

    return numbered([(0.2, 1), (-2.22554, -1), _SWITCH], cost, 1.076543083, limits, integers=[3])


def rc11() -> Design:
    """The cheaper of two reactors, from their feeds, volumes and switches, and the whole feed."""

    def cost(x: Array) -> Array:
        return 7 * x[3] + 6 * x[4] + 7.5 * x[5] + 5.5 * x[6] + 5 * x[7]

    def only_if_built(x: Array) -> list[Array]:
        feeds, volumes, built = x[1:3], x[3:5], x[5:7]
        return [*(volumes - 10 * built), *(feeds - 20 * built)]

    def balances(x: Array) -> list[Array]:
        first = 0.9 * (1 - np.exp(-0.5 * x[3])) * x[1]
        second = 0.8 * (1 - np.exp(-0.4 * x[4])) * x[2]
        return [x[5] + x[6] - 1, first + second - 10, x[1] + x[2] - x[7], first * x[5] + second * x[6] - 10]

    bounds = [(0, 20), (0, 20), (0, 10), (0, 10), _SWITCH, _SWITCH, (0, 40)]
    return numbered(bounds, cost, 99.23846365, only_if_built, balances, integers=[5, 6])


def rc12() -> Design:
    """Three sizes and four switches. The power 22 is the competition's; the paper has a square."""

    def cost(x: Array) -> Array:
        switches = total((x[4:7] - 1) ** 2) - np.log(1 + x[7])
        return switches + (x[1] - 1) ** 22 + (x[2] - 2) ** 2 + (x[3] - 3) ** 2

    def limits(x: Array) -> list[Array]:
        return [
            total(x[1:7]) - 5,
            total(x[[1, 2, 3, 6]] ** 2) - 5.5,
            x[1] + x[4] - 1.2,
            x[2] + x[5] - 1.8,
            x[3] + x[6] - 2.5,
            x[1] + x[7] - 1.2,
            x[2] ** 2 + x[5] ** 2 - 1.64,
            x[3] ** 2 + x[6] ** 2 - 4.25,
            x[3] ** 2 + x[5] ** 2 - 4.64,
        ]

    return numbered([(0, 100)] * 3 + [_SWITCH] * 4, cost, 2.924830554, limits, integers=range(4, 8))


def rc13() -> Design:
    """A relative of Himmelblau's problem, with two integers."""

    def cost(x: Array) -> Array:
        return 40792.141 - 5.357854 * x[1] ** 2 - 0.835689 * x[4] * x[3] - 37.29329 * x[4]

    def limits(x: Array) -> list[Array]:
        return [
            85.334407 + 0.0056858 * x[5] * x[3] + 0.0006262 * x[4] * x[2] - 0.0022053 * x[4] ** 2 * x[3] - 92,
            80.51249 + 0.0071317 * x[5] * x[3] + 0.0029955 * x[4] * x[2] + 0.0021813 * x[1] ** 2 - 110,
            9.300961 + 0.0047026 * x[4] * x[2] + 0.0012547 * x[4] * x[1] + 0.0019085 * x[1] * x[2] - 25,
        ]

    return numbered([(27, 45)] * 3 + [(78, 102), (33, 45)], cost, 26887.42221, limits, integers=[4, 5])


def rc14() -> Design:
    """A batch plant: the units and volumes of three stages, and the cycles and batches of two products."""
    demands, horizon = np.array([[40000], [20000]]), 6000
    volume_needed = np.array([[[2], [3], [4]], [[4], [6], [3]]])  # by product and stage
    time_needed = np.array([[[8], [20], [8]], [[16], [4], [4]]])

    def cost(x: Array) -> Array:
        return 250 * total(x[1:4] * x[4:7] ** 0.6)

    def limits(x: Array) -> list[Array]:
        units, volumes, cycles, batches = x[1:4], x[4:7], x[7:9], x[9:11]
        return [
            total(demands * cycles / batches) - horizon,
            *(total(volume_needed * batches[:, None]) - volumes),
            *np.concatenate(time_needed - units * cycles[:, None]),
        ]

    bounds = [(1, 3)] * 3 + [(250, 2500)] * 3 + [(6, 20), (4, 16), (40, 700), (10, 450)]
    return numbered(bounds, cost, 53638.94272, limits, integers=[1, 2, 3])
