"""The check for a pull towards the origin: each method runs on a sphere there, and on one that is moved."""

from ... import functions
from ...problem import Problem

# The check's runs are stored as runs on problems with these names.
AT_ORIGIN, MOVED = CHECKS = ("centre-bias:origin", "centre-bias:moved")
CHECK_DIMENSION, CHECK_EVALS = 10, 3_000
CHECK_RUNS = 15  # with fewer, chance alone gets a method flagged


def check_problem(name: str, run: int) -> Problem:
    """The sphere, which has no local optima to blur the picture. Each run moves it to another place."""
    return functions.problem("sphere", dimension=CHECK_DIMENSION, moved=name == MOVED, seed=run)
