"""Each paper's test functions as a suite, at the paper's bounds and dimensions and in its order."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from .. import functions
from ._naming import full_name

if TYPE_CHECKING:
    from ..problem import Problem

# A number after the colon is a dimension other than the function's usual one.
_SUITES = {
    "caterpillar": """
        beale easom matyas bohachevsky_1 booth michalewicz schaffer six_hump_camel bohachevsky_2 bohachevsky_3
        shubert colville michalewicz:5 zakharov michalewicz:10 step sphere sum_squares quartic schwefel_2_22
        schwefel_1_2 rosenbrock dixon_price rastrigin griewank ackley
    """,
    "cuttlefish": """
        de_jong griewank:120 cuttlefish_ackley rastrigin:120 hyper_ellipsoid martin_gaddy
        cuttlefish_rosenbrock easom shubert schwefel goldstein_price foxholes
    """,
    "paddy": "paddy_rings paddy_peaks paddy_rastrigin paddy_rosenbrock",
}
_FORMS = [(False, False), (True, False), (True, True)]


def catalogue() -> dict[str, dict[str, Callable[[], "Problem"]]]:
    """The suites as published, then as ``NAME_moved`` and ``NAME_moved_rotated``."""
    return {
        full_name(suite, None, moved=moved, rotated=rotated): dict(
            _entry(member, moved, rotated) for member in members.split()
        )
        for moved, rotated in _FORMS
        for suite, members in _SUITES.items()
    }


def _entry(member: str, moved: bool, rotated: bool) -> tuple[str, Callable[[], "Problem"]]:
    name, _, digits = member.partition(":")
    dimension = int(digits) if digits else None
    build = partial(_build, name, moved, rotated, dimension=dimension)
    return full_name(name, dimension, moved=moved, rotated=rotated), build


def _build(name: str, moved: bool, rotated: bool, dimension: int | None) -> "Problem":
    return functions.problem(name, dimension=dimension, moved=moved, rotated=rotated)
