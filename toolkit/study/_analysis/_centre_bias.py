"""How much each method's error grows when the optimum is moved from the origin."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from .._execution import Record
from .._plan import AT_ORIGIN, CHECK_RUNS, CHECKS, MOVED

SOLVED = 1e-8  # smaller errors count as this one
GROWTH = 10


def centre_bias(records: Iterable[Record], methods: Sequence[str]) -> pd.DataFrame:
    """One row for each of `methods` that has been through the whole check."""
    errors: dict[tuple[str, str], list[float]] = {(check, name): [] for check in CHECKS for name in methods}
    for record in records:
        if (record.problem, record.method) in errors:
            errors[record.problem, record.method].append(
                max(record.fun, SOLVED) if record.feasible else math.nan
            )
    table = pd.DataFrame(
        [
            (name, np.median(errors[AT_ORIGIN, name]), np.median(errors[MOVED, name]))
            for name in methods
            if all(len(errors[check, name]) >= CHECK_RUNS for check in CHECKS)
        ],
        columns=["method", "error_at_origin", "error_moved"],
    )
    table["growth"] = table["error_moved"] / table["error_at_origin"]
    table["biased"] = table["growth"] > GROWTH
    return table
