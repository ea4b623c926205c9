"""A design written as formulas in its own variables, and the Problem that it becomes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import Any

import numpy as np

from wildtune import Problem
from wildtune._support import Array

Conditions = Callable[..., Sequence[Array]]

Range = tuple[float, float]


class DesignProblem(Problem):
    """A problem of a suite. `published` has a competition's best results on it, where there are any."""

    published: dict[str, Any] | None = None
    _pointwise = True


@dataclass(frozen=True)
class Design:
    """Each formula takes one array for each variable, in the order of `bounds`."""

    bounds: Mapping[str, Range]
    cost: Callable[..., Array]
    best_known: float | None
    at_most_zero: Conditions | None = None
    equal_to_zero: Conditions | None = None
    steps: Mapping[str, float] = field(default_factory=dict)

    def as_problem(self, name: str, **options: Any) -> DesignProblem:
        constraints = []
        if self.at_most_zero:  # SciPy's "ineq" means at least zero
            constraints.append({"type": "ineq", "fun": partial(_conditions, self.at_most_zero, -1.0)})
        if self.equal_to_zero:
            constraints.append({"type": "eq", "fun": partial(_conditions, self.equal_to_zero, 1.0)})
        return DesignProblem(
            partial(_cost, self.cost),
            list(self.bounds.values()),
            constraints=constraints,
            steps=[self.steps.get(variable, 0.0) for variable in self.bounds],
            batch=True,
            name=name,
            variables=list(self.bounds),
            best_known=self.best_known,
            **options,
        )


def numbered(
    bounds: Sequence[Range],
    cost: Callable[[Array], Array],
    best_known: float | None,
    at_most_zero: Callable[[Array], Sequence[Array]] | None = None,
    equal_to_zero: Callable[[Array], Sequence[Array]] | None = None,
    integers: Iterable[int] = (),
) -> Design:
    """A design whose formulas take one array `x`, numbered as in print: ``x[1]`` is the first variable."""
    return Design(
        {f"x{number}": pair for number, pair in enumerate(bounds, 1)},
        partial(_from_one, cost),
        best_known,
        partial(_from_one, at_most_zero) if at_most_zero else None,
        partial(_from_one, equal_to_zero) if equal_to_zero else None,
        {f"x{number}": 1 for number in integers},
    )


def total(terms: Iterable[Array]) -> Array:
    """The sum of `terms` in their order. Unlike NumPy's, it rounds a point alike in every batch."""
    return reduce(np.add, terms)


def within(*ranges: tuple[float, Array, float]) -> list[Array]:
    """Two inequalities for each ``(low, value, high)``."""
    return [side for low, value, high in ranges for side in (low - value, value - high)]


def pick(sizes: Sequence[float], number: Array) -> Array:
    """The standard size with each number, counted from 1."""
    return np.take(sizes, np.rint(number).astype(int) - 1, mode="clip")


def _from_one(formula: Callable[[Array], Any], *variables: Array) -> Any:
    return formula(np.array([np.zeros_like(variables[0]), *variables]))


# Some formulas divide by zero inside their bounds; such points come out failed or infeasible.
@np.errstate(all="ignore")
def _cost(formula: Callable[..., Array], points: Array) -> Array:
    return formula(*points.T)


@np.errstate(all="ignore")
def _conditions(formulas: Conditions, sign: float, points: Array) -> Array:
    return sign * np.array(formulas(*points.T)).T
