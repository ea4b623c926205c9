"""Does a method owe its results to an optimum at the origin? Run it there, and with the optimum moved."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from .. import functions
from ..problem import Problem
from ._records import AT_ORIGIN, CHECKS, MOVED, Record

DIMENSION, RUNS, MAX_EVALS = 10, 15, 3_000  # with fewer runs, chance alone gets a method flagged
SOLVED = 1e-8  # smaller errors count as this one
GROWTH = 10


def check_problem(arm: str, run: int) -> Problem:
    """The sphere, which has no local optima to blur the picture. Each run moves it to another place."""
    return functions.problem("sphere", dimension=DIMENSION, moved=arm == MOVED, seed=run)


def centre_bias(records: Iterable[Record], methods: Sequence[str]) -> pd.DataFrame:
    """One row for each of `methods` that has been through the whole check."""
    errors: dict[tuple[str, str], list[float]] = {(arm, name): [] for arm in CHECKS for name in methods}
    for record in records:
        if (record.problem, record.method) in errors:
            errors[record.problem, record.method].append(
                max(record.fun, SOLVED) if record.feasible else math.nan
            )
    table = pd.DataFrame(
        [
            (name, np.median(errors[AT_ORIGIN, name]), np.median(errors[MOVED, name]))
            for name in methods
            if all(len(errors[arm, name]) >= RUNS for arm in CHECKS)
        ],
        columns=["method", "error_at_origin", "error_moved"],
    )
    table["growth"] = table["error_moved"] / table["error_at_origin"]
    table["biased"] = table["growth"] > GROWTH
    return table
