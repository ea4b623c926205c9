"""The problems from chemical engineering: heat exchangers, equilibria, a plant and a pool."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total, within


def g10() -> Design:
    """The areas x1 to x3 of three heat exchangers in series; the rest are temperatures."""

    def limits(x: Array) -> list[Array]:
        return [
            (x[4] + x[6]) / 400 - 1,
            (x[5] + x[7] - x[4]) / 400 - 1,
            (x[8] - x[5]) / 100 - 1,
            x[1] * (100 - x[6]) + 833.33252 * x[4] - 83333.333,
            x[2] * (x[4] - x[7]) + 1250 * (x[5] - x[4]),
            x[3] * (x[5] - x[8]) + 2500 * (500 - x[5]),
        ]

    bounds = [(100, 10000), (1000, 10000), (1000, 10000), *[(10, 1000)] * 5]
    return numbered(bounds, lambda x: total(x[1:4]), 7049.248021, limits)


def g14() -> Design:
    """The free energy of ten compounds of hydrogen, nitrogen and oxygen, from their moles."""
    energies = -np.array([[6.089, 17.164, 34.054, 5.914, 24.721, 14.986, 24.1, 10.708, 26.662, 22.179]]).T

    def cost(x: Array) -> Array:
        moles = x[1:]
        mixing = np.log(np.where(moles == 0, 1, moles / total(moles)))  # an absent compound adds nothing
        return total(moles * (energies + mixing))

    def atoms(x: Array) -> list[Array]:
        return [
            x[1] + 2 * x[2] + 2 * x[3] + x[6] + x[10] - 2,
            x[4] + 2 * x[5] + x[6] + x[7] - 1,
            x[3] + x[7] + x[8] + 2 * x[9] + x[10] - 1,
        ]

    return numbered([(0, 10)] * 10, cost, -47.76488846, equal_to_zero=atoms)


def g16() -> Design:
    """The negative of a plant's profit, with a range for each of 17 quantities of its flow sheet."""

    def cost(x: Array) -> Array:
        y, c12 = _flow_sheet(x)
        costs = 0.000117 * y[14] + 0.00002358 * y[13] + 0.000001502 * y[16] + 0.0321 * y[12] + 0.004324 * y[5]
        costs += 0.0001 * (y[13] / y[15] - y[13] / 0.52) / (1.104 - 0.72 * y[15]) + 37.48 * y[2] / c12
        return 0.1365 + costs - 0.0000005843 * y[17]

    def limits(x: Array) -> list[Array]:
        y, c12 = _flow_sheet(x)
        return [
            0.28 / 0.72 * y[5] - y[4],
            x[3] - 1.5 * x[2],
            3496 * y[2] / c12 - 21,
            110.6 + y[1] - 62212 / (y[9] + x[5]),
            *within(*((low, y[number], high) for number, (low, high) in _FLOW_RANGES.items())),
        ]

    bounds = [(704.4148, 906.3855), (68.6, 288.88), (0, 134.75), (193, 287.0966), (25, 84.1988)]
    return numbered(bounds, cost, -1.905155259, limits)


_FLOW_RANGES = {
    1: (213.1, 405.23),
    2: (17.505, 1053.6667),
    3: (11.275, 35.03),
    4: (214.228, 665.585),
    5: (7.458, 584.463),
    6: (0.961, 265.916),
    7: (1.612, 7.046),
    8: (0.146, 0.222),
    9: (107.99, 273.366),
    10: (922.693, 1286.105),
    11: (926.832, 1444.046),
    12: (18.766, 537.141),
    13: (1072.163, 3247.039),
    14: (8961.448, 26844.086),
    15: (0.063, 0.386),
    16: (71084.33, 140000),
    17: (2802713, 12146108),
}


def _flow_sheet(x: Array) -> tuple[dict[int, Array], Array]:
    """The quantities that the statement of g16 calls y1 to y17, and its c12."""
    y = {1: x[2] + x[3] + 41.6, 2: 12.5 / (0.024 * x[4] - 4.62) + 12}
    y[3] = x[1] * (0.0003535 * x[1] + 0.5311 + 0.08705 * y[2]) / (78 + x[1] * (0.052 + 0.002377 * y[2]))
    y[4] = 19 * y[3]
    rest = x[1] - y[3]
    c4 = 0.04782 * rest + 0.1956 * rest**2 / x[2] + 0.6376 * y[4] + 1.594 * y[3]
    y[5] = (rest - y[4]) * (0.95 - c4 / (100 * x[2]))
    y[6] = rest - y[4] - y[5]
    c8 = 0.995 * (y[4] + y[5])
    y[7], y[8] = c8 / y[1], c8 / 3798
    y[9] = 96.82 / (y[7] - 0.0663 * y[7] / y[8] - 0.3153) + 0.321 * y[1]
    y[10] = 2.29 * y[3] + 1.258 * y[4] + 1.29 * y[5] + 1.71 * y[6]
    y[11] = 1.71 * x[1] + 0.58 * y[3] - 0.452 * y[4]
    c12 = 0.995 * y[10] + 1998
    y[12] = x[1] * (12.3 / 752.3 + 1.75 * 0.995 * y[2] / c12)
    y[13] = c12 - 1.75 * y[2]
    y[14] = 3623 + 64.4 * x[2] + 58.4 * x[3] + 146312 / (y[9] + x[5])
    y[15] = y[13] / (0.995 * y[10] + 60.8 * x[2] + 48 * x[4] - 0.1121 * y[14] - 5095)
    y[16] = 148000 - 331000 * y[15] + y[13] * (40 - 61 * y[15])
    y[17] = 14130000 - 1328 * y[10] - 531 * y[11] + (2324 * y[10] - 28740000 * y[2]) / c12
    return y, c12


def g20() -> Design:
    """The cost of twelve compounds as liquid (x1 to x12) and as vapour. No known point is feasible."""
    price, molar_mass, vapour_pressure, density = np.array(
        [
            [0.0693, 0.0577, 0.05, 0.2, 0.26, 0.55, 0.06, 0.1, 0.12, 0.18, 0.1, 0.09],
            [44.094, 58.12, 58.12, 137.4, 120.9, 170.9, 62.501, 84.94, 133.425, 82.507, 46.07, 60.097],
            [123.7, 31.7, 45.7, 14.7, 84.7, 27.7, 49.7, 7.1, 2.1, 17.7, 0.85, 0.64],
            [31.244, 36.12, 34.784, 92.7, 82.7, 91.6, 56.708, 82.7, 80.8, 64.517, 49.4, 49.1],
        ]
    )[:, :, None]
    allowances = np.array([[0.1, 0.3, 0.4, 0.3, 0.6, 0.3]]).T

    def limits(x: Array) -> list[Array]:
        limited = np.array([1, 2, 3, 7, 8, 9])
        return list((x[limited] + x[limited + 12]) / (total(x[1:]) + allowances))

    def balances(x: Array) -> list[Array]:
        liquid, vapour = x[1:13] / molar_mass, x[13:] / molar_mass
        raoult = vapour / total(vapour) - vapour_pressure / 40 * liquid / total(liquid)
        volume = total(x[1:13] / density) + 0.7302 * 530 * 14.7 / 40 * total(vapour)
        return [*raoult, total(x[1:]) - 1, volume - 1.671]

    return numbered([(0, 10)] * 24, lambda x: total(price * (x[1:13] + x[13:])), None, limits, balances)


def g21() -> Design:
    """The cost x1 of two heat exchangers with areas x2 and x3. x5 to x7 are logarithms of their gaps."""

    def cost_covered(x: Array) -> list[Array]:
        return [35 * x[2] ** 0.6 + 35 * x[3] ** 0.6 - x[1]]

    def balances(x: Array) -> list[Array]:
        return [
            (300 - x[4]) * (25 * (x[5] - x[6]) - x[3]),
            (100 - x[4]) * (x[2] + 25 * x[7] - 155.365),
            np.log(900 - x[4]) - x[5],
            np.log(x[4] + 300) - x[6],
            np.log(700 - 2 * x[4]) - x[7],
        ]

    bounds = [(0, 1000), (0, 40), (0, 40), (100, 300), (6.3, 6.7), (5.9, 6.4), (4.5, 6.25)]
    return numbered(bounds, lambda x: x[1], 193.7245101, cost_covered, balances)


def g22() -> Design:
    """The cost x1 of three heat exchangers with areas x2 to x4, duties x5 to x7 and mean gaps x13 to x15."""

    def cost_covered(x: Array) -> list[Array]:
        return [total(x[2:5] ** 0.6) - x[1]]

    def balances(x: Array) -> list[Array]:
        areas, duties, means = x[2:5], x[5:8], x[13:16]
        warming = np.array([x[8] - 100, x[9] - x[8], 500 - x[9]])
        cooling = np.array([[330], [440], [660]]) - x[10:13]
        gaps = np.array([x[10] - 100, 300 - x[8], x[16], 400 - x[9], x[17]])
        return [
            *(duties - 1e5 * warming),
            *(duties - 1e5 * cooling),
            *(duties - np.array([[120], [80], [40]]) * areas * means),
            x[8] - x[11] + x[16],
            x[9] - x[12] + x[17],
            *(np.log(gaps) - x[18:]),
            means[0] * (x[18] - x[19]) - x[8] - x[10] + 400,
            means[1] * (x[20] - x[21]) + x[8] - x[9] - x[11] + 400,
            means[2] * (x[22] - 4.60517) + x[9] - x[12] + 100,
        ]

    sizes = [(0, 20000), *[(0, 1e6)] * 3, *[(0, 4e7)] * 3]
    temperatures = [(100, 299.99), (100, 399.99), (100.01, 300), (100, 400), (100, 600)]
    gaps = [*[(0, 500)] * 3, (0.01, 300), (0.01, 400), *[(-4.7, 6.25)] * 5]
    return numbered([*sizes, *temperatures, *gaps], lambda x: x[1], 236.4309755, cost_covered, balances)


def g23() -> Design:
    """Haverly's pool, with its sulphur as a fraction: crudes x1 and x2 are pooled for products x5 and x8."""

    def cost(x: Array) -> Array:
        return 6 * x[1] + 16 * x[2] + 10 * (x[6] + x[7]) - 9 * x[5] - 15 * x[8]

    def sulphur(x: Array) -> list[Array]:
        return [x[9] * x[3] + 0.02 * x[6] - 0.025 * x[5], x[9] * x[4] + 0.02 * x[7] - 0.015 * x[8]]

    def balances(x: Array) -> list[Array]:
        pooled = x[3] + x[4]
        pool = [x[1] + x[2] - pooled, 0.03 * x[1] + 0.01 * x[2] - x[9] * pooled]
        return [*pool, x[3] + x[6] - x[5], x[4] + x[7] - x[8]]

    flows = [(0, high) for high in (300, 300, 100, 200, 100, 300, 100, 200)]
    return numbered([*flows, (0.01, 0.03)], cost, -400.0551, sulphur, balances)
