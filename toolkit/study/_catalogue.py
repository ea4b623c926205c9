"""The names that a comparison knows. Listing them imports nothing numerical."""

import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..problem import Problem

Builder = Callable[..., "Problem"]

FIVE = ("sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm")
RIVALS = {
    "random": "uniform random search",
    "de": "SciPy's differential evolution",
    "dual-annealing": "SciPy's dual annealing",
    "slsqp": "SciPy's SLSQP, from one random point after another",
    "cma": "pycma's CMA-ES",
    "lshade": "L-SHADE, a differential evolution that learns from its successes",
    "ga": "NiaPy's genetic algorithm",
    "pso": "NiaPy's particle swarm",
    "bees": "NiaPy's bees algorithm",
    "bat": "NiaPy's bat algorithm",
    "grey-wolf": "NiaPy's grey wolf optimizer",
    "crow": "the crow search algorithm",
    "whale": "the whale optimization algorithm",
    "butterfly": "the butterfly optimization algorithm",
}
GROUPS = {"five": FIVE, "five:paper": tuple(f"{name}:paper" for name in FIVE), "rivals": tuple(RIVALS)}


def suites() -> dict[str, list[str]]:
    """Each suite's name, and the names of its problems."""
    return {suite: list(members) for suite, members in builders().items()}


def builders() -> dict[str, dict[str, Builder]]:
    """What builds each problem of each suite. Packages add suites as ``wildtune.problems`` entry points."""
    found: dict[str, dict[str, Builder]] = {}
    for entry in entry_points(group="wildtune.problems"):
        try:
            found |= {suite: dict(members) for suite, members in entry.load()().items()}
        except Exception as error:  # one broken package must not hide the others' problems
            cause = f"{type(error).__name__}: {error}"
            warnings.warn(f"the problems of {entry.value} could not be loaded ({cause})", stacklevel=2)
    return found | {"bbob": {f"bbob_f{number}": partial(_bbob, number) for number in range(1, 25)}}


def _bbob(number: int, dimension: int = 5, instance: int = 1) -> "Problem":
    from ._bbob import problem

    return problem(number, dimension, instance)
