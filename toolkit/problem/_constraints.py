"""SciPy's three kinds of constraint, brought to one form: ``g <= 0`` and ``h == 0``."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support import Array, InputError, check_choice


@dataclass(frozen=True)
class Constraint:
    """``lower <= fun(x, *args) <= upper``, with an equality wherever the two limits agree."""

    label: str
    fun: Callable[..., Any]
    lower: Array
    upper: Array
    args: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        if not callable(self.fun):
            raise InputError(f"{self.label} has no function to call: {self.fun!r}")
        if not (self.lower <= self.upper).all():
            raise InputError(f"{self.label} has a lower limit that is NaN or above its upper limit")

    def residuals(self, x: Array) -> tuple[Array, Array]:
        """The inequalities and equalities at one point or, row by row, at a batch."""
        values = as_numbers(self.fun(x.copy(), *self.args), self.label)
        if x.ndim == 1:
            values = values.ravel()
        elif values.shape == (len(x),):
            values = values[:, None]
        elif values.ndim != 2 or len(values) != len(x):
            raise InputError(
                f"{self.label} returned shape {values.shape} for {len(x)} points; "
                f"with batch=True it must return ({len(x)},) or ({len(x)}, m), a row for each point"
            )
        count = values.shape[-1]
        if self.lower.size not in (1, count):
            raise InputError(f"{self.label} returned {count} values, but has {self.lower.size} limits")
        lower, upper = self.lower + np.zeros(count), self.upper + np.zeros(count)
        equal = lower == upper
        below, above = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
        sides = [lower[below] - values[..., below], values[..., above] - upper[above]]
        return np.concatenate(sides, axis=-1), values[..., equal] - lower[equal]


def as_numbers(returned: Any, label: str) -> Array:
    """What a user's function returned, as a new array of floats."""
    try:
        values = np.array(returned)
    except ValueError:  # ragged
        values = np.array(None)
    if values.dtype.kind == "O" and values.size and all(hasattr(value, "__float__") for value in values.flat):
        return values.astype(float)
    if values.dtype.kind not in "fiub":
        raise InputError(f"{label} must return real numbers, but returned {returned!r:.80}")
    return values.astype(float, copy=False)


def standardize(constraints: Any, dimension: int) -> tuple[Constraint, ...]:
    """Convert one SciPy constraint, or several."""
    if constraints is None:
        return ()
    if isinstance(constraints, Mapping | str) or not isinstance(constraints, Iterable):
        constraints = [constraints]
    return tuple(
        _convert(each, f"constraint {number}", dimension) for number, each in enumerate(constraints, 1)
    )


def _convert(constraint: Any, label: str, dimension: int) -> Constraint:
    if isinstance(constraint, Mapping):
        for key in constraint:
            check_choice(f"key in {label}", key, ["type", "fun", "jac", "args"])
        kind = str(constraint.get("type")).lower()
        check_choice(f"type of {label}", kind, ["ineq", "eq"])
        limits = _limits(0, np.inf if kind == "ineq" else 0, label)
        return Constraint(label, constraint.get("fun"), *limits, tuple(constraint.get("args", ())))  # type: ignore[arg-type]
    if not hasattr(constraint, "lb"):
        raise InputError(
            f"{label} must be a NonlinearConstraint, a LinearConstraint or a dict such as "
            f"{{'type': 'ineq', 'fun': f}}, not {constraint!r:.80}"
        )
    limits = _limits(constraint.lb, constraint.ub, label)
    if hasattr(constraint, "fun"):
        return Constraint(label, constraint.fun, *limits)
    matrix = getattr(constraint, "A", np.eye(dimension))  # a Bounds has no matrix
    matrix = np.atleast_2d(matrix.toarray() if hasattr(matrix, "toarray") else np.asarray(matrix, float))
    if matrix.shape[1] != dimension:
        raise InputError(f"{label} has {matrix.shape[1]} columns, but there are {dimension} variables")
    return Constraint(label, _multiply, *limits, (matrix,))


def _limits(lower: Any, upper: Any, label: str) -> tuple[Array, Array]:
    try:
        low, high = np.broadcast_arrays(np.ravel(lower).astype(float), np.ravel(upper).astype(float))
    except (TypeError, ValueError):
        raise InputError(f"the limits of {label} must be numbers, as many lower as upper") from None
    return low, high


def _multiply(x: Array, matrix: Array) -> Array:
    # Unlike BLAS, einsum rounds a row alike in every batch, so workers cannot change the result.
    return np.einsum("...j,ij->...i", x, matrix)
