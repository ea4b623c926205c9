"""SciPy's three kinds of constraint, brought to one form: ``g <= 0`` and ``h == 0``."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._support import Array, InputError, Mask, check_choice
from ._numbers import as_numbers


@dataclass(frozen=True)
class Constraint:
    """``lower <= fun(x, *args) <= upper``, with an equality wherever the two limits agree.

    Where `keep_feasible` is set, the objective may be called only if that inequality holds.
    """

    label: str
    fun: Callable[..., Any]
    lower: Array
    upper: Array
    args: tuple[Any, ...] = ()
    keep_feasible: Any = np.False_
    _sides: dict[int, tuple[Any, ...]] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not callable(self.fun):
            raise InputError(f"{self.label} has no function to call: {self.fun!r}")
        if not (self.lower <= self.upper).all():
            raise InputError(f"{self.label} has a lower limit that is NaN or above its upper limit")

    @cached_property
    def _is_a_floor(self) -> bool:
        return bool(np.isfinite(self.lower).all() and np.isinf(self.upper).all())

    def values(self, x: Array) -> Array:
        """What the function returns, which may change `x`."""
        values = as_numbers(self.fun(x, *self.args), self.label)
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
        for name, given in (("limits", self.lower), ("flags in keep_feasible", self.keep_feasible)):
            if given.size not in (1, count):
                raise InputError(f"{self.label} returned {count} values, but has {given.size} {name}")
        return values

    def split(self, values: Array) -> tuple[Array, Array]:
        """The inequalities and equalities that the function's values give."""
        if self._is_a_floor:  # the usual kind, which needs no sorting out
            return np.subtract(self.lower, values, order="C"), values[..., :0]
        count = values.shape[-1]
        if count not in self._sides:
            lower, upper = self.lower + np.zeros(count), self.upper + np.zeros(count)
            equal = np.flatnonzero(lower == upper)
            below, above = (np.flatnonzero(np.isfinite(limit) & (lower != upper)) for limit in (lower, upper))
            signs = np.repeat([-1.0, 1.0], [len(below), len(above)])
            limits = signs * np.concatenate([lower[below], upper[above]])
            self._sides[count] = np.concatenate([below, above]), signs, limits, equal, lower[equal]
        sided, signs, limits, equal, levels = self._sides[count]
        return values.take(sided, axis=-1) * signs - limits, values.take(equal, axis=-1) - levels

    def allows(self, values: Array) -> Mask:
        """For each point, whether the inequalities with `keep_feasible` hold. Equalities need not."""
        holds = (self.lower <= values) & (values <= self.upper)
        return (holds | ~self.keep_feasible | (self.lower == self.upper)).all(axis=-1)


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
    keep_feasible = np.ravel(getattr(constraint, "keep_feasible", False)).astype(bool)
    if hasattr(constraint, "fun"):
        return Constraint(label, constraint.fun, *limits, (), keep_feasible)
    matrix = getattr(constraint, "A", np.eye(dimension))  # a Bounds has no matrix
    matrix = np.atleast_2d(matrix.toarray() if hasattr(matrix, "toarray") else np.asarray(matrix, float))
    if matrix.shape[1] != dimension:
        raise InputError(f"{label} has {matrix.shape[1]} columns, but there are {dimension} variables")
    return Constraint(label, _multiply, *limits, (matrix,), keep_feasible)


def _limits(lower: Any, upper: Any, label: str) -> tuple[Array, Array]:
    try:
        low, high = np.broadcast_arrays(np.ravel(lower).astype(float), np.ravel(upper).astype(float))
    except (TypeError, ValueError):
        raise InputError(f"the limits of {label} must be numbers, as many lower as upper") from None
    return low, high


def _multiply(x: Array, matrix: Array) -> Array:
    # Unlike BLAS, einsum rounds a row alike in every batch, so workers cannot change the result.
    if x.dtype == object:  # a Choice's values need be numbers only where they count
        used = matrix.any(axis=0)
        x, matrix = as_numbers(x[..., used], "a Choice in a linear constraint"), matrix[:, used]
    return np.einsum("...j,ij->...i", x, matrix)
