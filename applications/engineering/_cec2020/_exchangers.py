"""Networks of heat exchangers, and a refrigeration plant."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered

_FLOW = 1e4  # the heat that changes any stream's temperature by one degree


def rc01() -> Design:
    """Two exchangers: areas x1, x2; duties x3, x5; mean temperature gaps x4, x6; outlets x7 to x9."""

    def cost(x: Array) -> Array:
        return 35 * x[1] ** 0.6 + 35 * x[2] ** 0.6

    def balances(x: Array) -> list[Array]:
        return [
            200 * x[1] * x[4] - x[3],
            200 * x[2] * x[6] - x[5],
            x[3] - _FLOW * (x[7] - 100),
            x[5] - _FLOW * (300 - x[7]),
            x[3] - _FLOW * (600 - x[8]),
            x[5] - _FLOW * (900 - x[9]),
            # The suite has the other sign for the warming, x7 - 100, in the difference of these gaps.
            _log_mean_error(x[4], x[8] - 100, 600 - x[7]) + 2 * (x[7] - 100),
            _log_mean_error(x[6], x[9] - x[7], 600),
        ]

    bounds = [
        (0, 10),
        (0, 200),
        (0, 100),
        (0, 200),
        (1000, 2e6),
        (0, 600),
        (100, 600),
        (100, 600),
        (100, 900),
    ]
    return numbered(bounds, cost, 189.3116297, equal_to_zero=balances)


def rc02() -> Design:
    """Three exchangers in series: duties x1 to x3; mean temperature gaps x4 to x6; outlets x7 to x11."""

    def cost(x: Array) -> Array:
        return (x[1] / (120 * x[4])) ** 0.6 + (x[2] / (80 * x[5])) ** 0.6 + (x[3] / (40 * x[6])) ** 0.6

    def balances(x: Array) -> list[Array]:
        return [
            x[1] - _FLOW * (x[7] - 100),
            x[2] - _FLOW * (x[8] - x[7]),
            x[3] - _FLOW * (500 - x[8]),
            x[1] - _FLOW * (300 - x[9]),
            x[2] - _FLOW * (400 - x[10]),
            x[3] - _FLOW * (600 - x[11]),
            _log_mean_error(x[4], x[9] - 100, 300 - x[7]),
            _log_mean_error(x[5], x[10] - x[7], 400 - x[8]),
            _log_mean_error(x[6], x[11] - x[8], 100),
        ]

    duties = [(1e4, 819e3), (1e4, 1131e3), (1e4, 2050e3)]
    outlets = [(100, 200), (100, 300), (100, 300), (100, 300), (100, 400)]
    return numbered([*duties, *[(0, 0.05074)] * 3, *outlets], cost, 7049.036954, equal_to_zero=balances)


def _log_mean_error(mean: Array, gap: Array, other_gap: Array | float) -> Array:
    """Zero where `mean` is the logarithmic mean of the gaps, and for any mean where they are equal."""
    return mean * np.log((np.abs(gap) + 1e-8) / (np.abs(other_gap) + 1e-8)) - (gap - other_gap)


def rc16() -> Design:
    """The cost of an industrial refrigeration system, a signomial program."""

    def shell(diameter: Array, wall: Array, head: Array, length: Array) -> Array:
        cylinder = (63098.88 * diameter * wall + 5441.5 * diameter**2) * length
        return cylinder + (115055.5 * diameter**1.664 + 6172.27 * diameter**2) * head

    def cost(x: Array) -> Array:
        shells = shell(x[1], x[3], x[5], x[11]) + shell(x[2], x[4], x[6], x[12])
        insulation = 140.53 * x[1] * x[11] + 70.26 * x[1] ** 2 + 281.29 * x[3] * (x[11] + x[1] + x[3])
        condenser_pump = 14437 * x[8] ** 1.8812 * x[12] ** 0.3424 * x[10] * x[7] / (x[14] * x[9])
        evaporator_pump = 20470.2 * x[7] ** 2.893 * x[11] ** 0.316
        return shells + insulation + (condenser_pump + evaporator_pump) * x[1] ** 2

    def limits(x: Array) -> list[Array]:
        transfer = x[13] ** 2.1195 * (62.08 * x[8] ** 0.2 / (x[12] * x[10]) - 1.333 * x[8])
        at_most_one = [
            1.524 / x[7],
            1.524 / x[8],
            0.07789 * x[1] - 2 * x[9] / x[7],
            7.05305 * x[1] ** 2 * x[10] / (x[9] * x[8] * x[2] * x[14]),
            0.0833 * x[14] / x[13],
            47.136 * x[2] ** 0.333 * x[12] / x[10] + transfer,
            0.04771 * x[10] * x[8] ** 1.8812 * x[12] ** 0.3424,
            0.0488 * x[9] * x[7] ** 1.893 * x[11] ** 0.316,
            0.0099 * x[1] / x[3],
            0.0193 * x[2] / x[4],
            0.0298 * x[1] / x[5],
            0.056 * x[2] / x[6],
            2 / x[9],
            2 / x[10],
            x[12] / x[11],
        ]
        return [each - 1 for each in at_most_one]

    return numbered([(0.001, 5)] * 14, cost, 0.03221300081, limits)
