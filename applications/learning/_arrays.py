"""Checks on the arrays that users learn from."""

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, InputError
from wildtune.problem import MAX_DIMENSION

MAX_MAGNITUDE = 1e100  # sums of squares stay finite
MAX_TERMS = 20_000_000  # rows times clusters, or rows times units: one evaluation holds them all


def as_table(name: str, values: ArrayLike, columns: int | None = None) -> Array:
    """A checked copy of `values` with one sample a row. A flat sequence is one column."""
    table = _as_floats(name, values)
    if table.ndim == 1:
        table = table[:, None]
    if table.ndim != 2 or not table.size:
        raise InputError(f"{name} must have a row for each sample, not shape {np.shape(values)}")
    if columns is not None and table.shape[1] != columns:
        raise InputError(f"{name} must have shape (n, {columns}), not {np.shape(values)}")
    for row, column in np.argwhere(~(np.abs(table) <= MAX_MAGNITUDE))[:1]:
        raise InputError(
            f"{name} must be finite and at most {MAX_MAGNITUDE:g} in size, "
            f"but row {row}, column {column} (counting from 0) is {table[row, column]}"
        )
    return table


def as_solution(x: ArrayLike, dimension: int) -> Array:
    """A checked copy of a result's ``x``."""
    solution = _as_floats("x", x)
    if solution.shape != (dimension,):
        raise InputError(f"x must be a result's {dimension} variables, not shape {solution.shape}")
    return solution


def check_size(rows: int, width: int, variables: int, unit: str) -> None:
    """Refuse a problem too large to search, or to evaluate in memory."""
    if variables > MAX_DIMENSION:
        raise InputError(f"this needs {variables:,} variables, and the limit is {MAX_DIMENSION:,}")
    if rows * width > MAX_TERMS:
        raise InputError(
            f"{rows:,} rows times {width:,} {unit} is past the limit of {MAX_TERMS:,}; use a sample"
        )


def _as_floats(name: str, values: ArrayLike) -> Array:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        return np.ma.filled(np.ma.array(values, dtype=float, order="C", copy=True), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be real numbers in rows of one length: {error}") from None
