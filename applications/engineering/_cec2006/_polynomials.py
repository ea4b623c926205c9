"""The problems whose objectives and constraints are polynomials."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total, within


def g01() -> Design:
    """A concave quadratic under linear constraints."""

    def cost(x: Array) -> Array:
        return 5 * total(x[1:5] - x[1:5] ** 2) - total(x[5:])

    def limits(x: Array) -> list[Array]:
        loads = 2 * x[1:4] + x[10:13]
        return [
            *(loads[i] + loads[j] - 10 for i, j in ((0, 1), (0, 2), (1, 2))),
            *(x[10:13] - 8 * x[1:4]),
            *(x[10:13] - 2 * x[[4, 6, 8]] - x[[5, 7, 9]]),
        ]

    return numbered([(0, 1)] * 9 + [(0, 100)] * 3 + [(0, 1)], cost, -15, limits)


def g04() -> Design:
    """Himmelblau's problem: three regressions of a process, each kept within a range."""

    def cost(x: Array) -> Array:
        return 5.3578547 * x[3] ** 2 + 0.8356891 * x[1] * x[5] + 37.293239 * x[1] - 40792.141

    def limits(x: Array) -> list[Array]:
        u = 85.334407 + 0.0056858 * x[2] * x[5] + 0.0006262 * x[1] * x[4] - 0.0022053 * x[3] * x[5]
        v = 80.51249 + 0.0071317 * x[2] * x[5] + 0.0029955 * x[1] * x[2] + 0.0021813 * x[3] ** 2
        w = 9.300961 + 0.0047026 * x[3] * x[5] + 0.0012547 * x[1] * x[3] + 0.0019085 * x[3] * x[4]
        return within((0, u, 92), (90, v, 110), (20, w, 25))

    return numbered([(78, 102), (33, 45), (27, 45), (27, 45), (27, 45)], cost, -30665.53867, limits)


def g06() -> Design:
    """A cubic on the thin crescent between two circles."""

    def limits(x: Array) -> list[Array]:
        return [100 - (x[1] - 5) ** 2 - (x[2] - 5) ** 2, (x[1] - 6) ** 2 + (x[2] - 5) ** 2 - 82.81]

    return numbered(
        [(13, 100), (0, 100)], lambda x: (x[1] - 10) ** 3 + (x[2] - 20) ** 3, -6961.813876, limits
    )


def g07() -> Design:
    """A convex quadratic under linear and quadratic constraints."""
    weights, centres = np.array([[1, 4, 1, 2, 5, 7, 2, 1], [10, 5, 3, 1, 0, 11, 10, 7]])[:, :, None]

    def cost(x: Array) -> Array:
        coupled = x[1] ** 2 + x[2] ** 2 + x[1] * x[2] - 14 * x[1] - 16 * x[2]
        return coupled + total(weights * (x[3:] - centres) ** 2) + 45

    def limits(x: Array) -> list[Array]:
        return [
            4 * x[1] + 5 * x[2] - 3 * x[7] + 9 * x[8] - 105,
            10 * x[1] - 8 * x[2] - 17 * x[7] + 2 * x[8],
            -8 * x[1] + 2 * x[2] + 5 * x[9] - 2 * x[10] - 12,
            3 * (x[1] - 2) ** 2 + 4 * (x[2] - 3) ** 2 + 2 * x[3] ** 2 - 7 * x[4] - 120,
            5 * x[1] ** 2 + 8 * x[2] + (x[3] - 6) ** 2 - 2 * x[4] - 40,
            x[1] ** 2 + 2 * (x[2] - 2) ** 2 - 2 * x[1] * x[2] + 14 * x[5] - 6 * x[6],
            0.5 * (x[1] - 8) ** 2 + 2 * (x[2] - 4) ** 2 + 3 * x[5] ** 2 - x[6] - 30,
            -3 * x[1] + 6 * x[2] + 12 * (x[9] - 8) ** 2 - 7 * x[10],
        ]

    return numbered([(-10, 10)] * 10, cost, 24.30620907, limits)


def g09() -> Design:
    """A polynomial of the sixth degree under four others."""

    def cost(x: Array) -> Array:
        apart = (x[1] - 10) ** 2 + 5 * (x[2] - 12) ** 2 + x[3] ** 4 + 3 * (x[4] - 11) ** 2 + 10 * x[5] ** 6
        return apart + 7 * x[6] ** 2 + x[7] ** 4 - 4 * x[6] * x[7] - 10 * x[6] - 8 * x[7]

    def limits(x: Array) -> list[Array]:
        return [
            2 * x[1] ** 2 + 3 * x[2] ** 4 + x[3] + 4 * x[4] ** 2 + 5 * x[5] - 127,
            7 * x[1] + 3 * x[2] + 10 * x[3] ** 2 + x[4] - x[5] - 282,
            23 * x[1] + x[2] ** 2 + 6 * x[6] ** 2 - 8 * x[7] - 196,
            4 * x[1] ** 2 + x[2] ** 2 - 3 * x[1] * x[2] + 2 * x[3] ** 2 + 5 * x[6] - 11 * x[7],
        ]

    return numbered([(-10, 10)] * 7, cost, 680.6300574, limits)


def g11() -> Design:
    """The point of a parabola that is nearest to (0, 1)."""
    return numbered(
        [(-1, 1)] * 2,
        lambda x: x[1] ** 2 + (x[2] - 1) ** 2,
        0.7499,
        equal_to_zero=lambda x: [x[2] - x[1] ** 2],
    )


def g12() -> Design:
    """A bowl that is feasible inside 729 small balls, about the points whose coordinates are 1 to 9."""

    def outside_the_nearest_ball(x: Array) -> list[Array]:
        return [total((x[1:] - np.clip(np.rint(x[1:]), 1, 9)) ** 2) - 0.0625]

    return numbered([(0, 10)] * 3, lambda x: total((x[1:] - 5) ** 2) / 100 - 1, -1, outside_the_nearest_ball)


def g15() -> Design:
    """A concave quadratic on the circle where a plane cuts a sphere."""

    def cost(x: Array) -> Array:
        return 1000 - x[1] * (x[1] + x[2] + x[3]) - 2 * x[2] ** 2 - x[3] ** 2

    def circle(x: Array) -> list[Array]:
        return [total(x[1:] ** 2) - 25, 8 * x[1] + 14 * x[2] + 7 * x[3] - 56]

    return numbered([(0, 10)] * 3, cost, 961.7150223, equal_to_zero=circle)


def g18() -> Design:
    """The largest hexagon of diameter 1. Two of its corners are the origin and (0, x9)."""

    def triangles(x: Array) -> list[Array]:
        """Twice the area of each, from the origin."""
        return [x[1] * x[4] - x[2] * x[3], x[3] * x[9], -x[5] * x[9], x[5] * x[8] - x[6] * x[7]]

    def limits(x: Array) -> list[Array]:
        a, b, c, d, top = x[1:3], x[3:5], x[5:7], x[7:9], np.array([np.zeros_like(x[9]), x[9]])
        diagonals = [b, top, c, a - top, a - c, a - d, b - c, b - d, d - top]
        return [*(total(diagonal**2) - 1 for diagonal in diagonals), *(-area for area in triangles(x))]

    return numbered([(-10, 10)] * 8 + [(0, 20)], lambda x: -total(triangles(x)) / 2, -0.8660254038, limits)


def g19() -> Design:
    """The dual of Colville's cubic program: ten multipliers `u` and five variables `y`."""
    a = np.array(
        [
            [-16, 0, -3.5, 0, 0, 2, -1, -1, 1, 1],
            [2, -2, 0, -2, -9, 0, -1, -2, 2, 1],
            [0, 0, 2, 0, -2, -4, -1, -3, 3, 1],
            [1, 0.4, 0, -4, 1, 0, -1, -2, 4, 1],
            [0, 2, 0, -1, -2.8, 0, -1, -1, 5, 1],
        ]
    )
    b = np.array([[-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1]])
    c = np.array(
        [
            [30, -20, -10, 32, -10],
            [-20, 39, -6, -31, 32],
            [-10, -6, 10, -6, -10],
            [32, -31, -6, 39, -20],
            [-10, 32, -10, -20, 30],
        ]
    )
    d, e = np.array([[4, 8, 10, 6, 2], [-15, -27, -36, -18, -12]])[:, :, None]

    def times(matrix: Array, vector: Array) -> Array:
        return total(matrix.T[:, :, None] * vector[:, None])

    def cost(x: Array) -> Array:
        u, y = x[1:11], x[11:]
        return total(y * times(c, y) + 2 * d * y**3) - times(b, u)[0]

    def limits(x: Array) -> list[Array]:
        u, y = x[1:11], x[11:]
        return list(times(a, u) - 2 * times(c, y) - 3 * d * y**2 - e)

    return numbered([(0, 10)] * 15, cost, 32.65559295, limits)


def g24() -> Design:
    """A plane under two quartics, which leave two feasible regions."""

    def limits(x: Array) -> list[Array]:
        return [x[2] - 2 - 2 * (x[1] * (x[1] - 2)) ** 2, x[2] - 4 * ((x[1] - 1) * (x[1] - 3)) ** 2]

    return numbered([(0, 3), (0, 4)], lambda x: -x[1] - x[2], -5.508013272, limits)
