"""Streams that are pooled, split and separated. Their balances are bilinear in flows and compositions."""

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total

_PRODUCT = np.array([[30], [50], [30]])  # the flow of each component in a separation's first product


def rc05() -> Design:
    """Haverly's pool: crudes x3 and x4 are pooled, then blended with a third into products x1 and x2."""

    def cost(x: Array) -> Array:
        return 6 * x[3] + 16 * x[4] + 10 * (x[5] + x[6]) - 9 * x[1] - 15 * x[2]

    def sulphur(x: Array) -> list[Array]:
        return [x[9] * x[7] + 2 * x[5] - 2.5 * x[1], x[9] * x[8] + 2 * x[6] - 1.5 * x[2]]

    def balances(x: Array) -> list[Array]:
        pooled = x[7] + x[8]
        return [pooled - x[3] - x[4], x[1] - x[5] - x[7], x[2] - x[6] - x[8], x[9] * pooled - 3 * x[3] - x[4]]

    bounds = [(0, high) for high in (100, 200, 100, 100, 100, 100, 200, 100, 200)]
    return numbered(bounds, cost, -400.0056, sulphur, balances)


def rc06() -> Design:
    """Two sharp separators make two products from a feed of three components. x21 to x38 are compositions."""

    def cost(x: Array) -> Array:
        return 0.9979 + 0.00432 * x[5] + 0.01517 * x[13]

    def balances(x: Array) -> list[Array]:
        feed1, top1, bottom1 = x[[21, 24, 27]], x[[22, 25, 28]], x[[23, 26, 29]]
        feed2, top2, bottom2 = x[[30, 33, 36]], x[[31, 34, 37]], x[[32, 35, 38]]
        return [
            *_splitters(x),
            *_network(x, (x[5] * feed1, top1, bottom1), (x[13] * feed2, top2, bottom2)),
            *(total(shares) - 1 for shares in (feed1, top1, bottom1, feed2, top2, bottom2)),
            *x[[25, 28, 23, 37, 32, 35]],  # what a sharp split leaves out
        ]

    flows = [150 if number in (2, 4, 7, 11, 12, 15, 17, 19) else 90 for number in range(1, 21)]
    shares = [1, 1.2, 1, 1, 1, 0.5, 1, 1, 0.5, 0.5, 0.5, 1.2, 0.5, 1.2, 1.2, 0.5, 1.2, 1.2]
    return numbered([(0, high) for high in (*flows, *shares)], cost, 1.863830409, equal_to_zero=balances)


def rc07() -> Design:
    """The same network for propane, isobutane and n-butane, whose recoveries are x24, x26, x28 and x31."""

    def cost(x: Array) -> Array:
        first = -0.0139904 + 0.0093514 * x[24] + 0.0077308 * x[28] - 0.0005719 * x[33] + 0.0042656 * x[34]
        second = -0.0661588 + 0.0338147 * x[26] + 0.0373349 * x[31] + 0.0016371 * x[38] + 0.0288996 * x[39]
        return 0.23947 + first * x[5] + 0.75835 + second * x[13]

    def balances(x: Array) -> list[Array]:
        inflow1, feed1, top1, bottom1 = x[[25, 29, 35]], x[[33, 34, 36]], x[[21, 42, 43]], x[[41, 23, 44]]
        inflow2, feed2, top2, bottom2 = x[[37, 27, 32]], x[[38, 39, 40]], x[[45, 22, 48]], x[[46, 47, 30]]
        return [
            *_splitters(x),
            x[6] * top1[0] - x[24] * inflow1[0],  # the recoveries of each column's two key components
            x[14] * top2[1] - x[26] * inflow2[1],
            x[9] * bottom1[1] - x[28] * inflow1[1],
            x[18] * bottom2[2] - x[31] * inflow2[2],
            *(inflow1 - x[5] * feed1),
            *(inflow2 - x[13] * feed2),
            *_network(x, (inflow1, top1, bottom1), (inflow2, top2, bottom2)),
            *(total(shares) - 1 for shares in (feed1, top1, bottom1, feed2, top2, bottom2)),
            top1[2],
            bottom2[0],
        ]

    bounds = dict.fromkeys(range(1, 21), (0.0, 35.0)) | dict.fromkeys(range(21, 49), (0.0, 1.0))
    bounds |= {4: (0, 140)} | dict.fromkeys((2, 3, 5, 13, 14, 15), (0, 90))
    bounds |= dict.fromkeys((25, 27, 29, 32, 35, 37), (0, 30))
    bounds |= dict.fromkeys((24, 26, 28, 31), (0.849999, 1))
    return numbered(list(bounds.values()), cost, 1.5670451, equal_to_zero=balances)


def _splitters(x: Array) -> list[Array]:
    """The feed, and each separator's top and bottom stream, is the sum of its branches."""
    branches = {6: x[7:9], 9: x[10:13], 14: x[15:18], 18: x[19:21]}
    return [total(x[1:5]) - 300, *(x[stream] - total(parts) for stream, parts in branches.items())]


def _network(x: Array, first: tuple[Array, ...], second: tuple[Array, ...]) -> list[Array]:
    """Each component's balance over the two separators, the mixers that feed them, and the first product.

    A separator is given by its inflow of each component, and the compositions of its top and bottom.
    """
    (inflow1, top1, bottom1), (inflow2, top2, bottom2) = first, second
    return [
        *(inflow1 - x[6] * top1 - x[9] * bottom1),
        *(inflow2 - x[14] * top2 - x[18] * bottom2),
        *(x[1] / 3 + x[15] * top2 - inflow1),
        *(x[2] / 3 + x[10] * bottom1 - inflow2),
        *(x[3] / 3 + x[7] * top1 + x[11] * bottom1 + x[16] * top2 + x[19] * bottom2 - _PRODUCT),
    ]
