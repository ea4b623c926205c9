"""The design problems by name. Listing them imports nothing numerical."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from wildtune._support import check_choice

if TYPE_CHECKING:
    from wildtune import Problem

_HOMES = {
    "welded_beam": "_structures",
    "pressure_vessel": "_structures",
    "pressure_vessel_continuous": "_structures",
    "spring": "_machines",
    "speed_reducer": "_machines",
    "three_bar_truss": "_structures",
    "gear_train": "_machines",
    "cantilever_beam": "_structures",
    "tubular_column": "_structures",
    "clutch_brake": "_machines",
    "step_cone_pulley": "_machines",
}


def names() -> list[str]:
    """The names that `problem` takes."""
    return list(_HOMES)


def problem(name: str) -> "Problem":
    """Build a design problem.

    Parameters
    ----------
    name : str
        One of `names`, such as ``"welded_beam"``.

    Returns
    -------
    wildtune.Problem
        With its constraints, the names of its `variables` and its `best_known` value.

    Examples
    --------
    >>> import wildtune
    >>> round(wildtune.minimize(problem("spring"), seed=0).fun, 6)
    0.012665
    """
    check_choice("engineering problem", name, _HOMES)
    design = getattr(import_module(f"{__package__}.{_HOMES[name]}"), name)()
    return design.as_problem(name)


def catalogue() -> dict[str, dict[str, Callable[[], "Problem"]]]:
    return {"engineering": {name: partial(problem, name) for name in _HOMES}}
