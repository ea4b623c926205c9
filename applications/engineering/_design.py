"""A design written as formulas in its own variables, and the Problem that it becomes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from wildtune import Problem
from wildtune._support import Array

Conditions = Callable[..., Sequence[Array]]


@dataclass(frozen=True)
class Design:
    """Each formula takes one array for each variable, in the order of `bounds`."""

    bounds: Mapping[str, tuple[float, float]]
    cost: Callable[..., Array]
    best_known: float
    at_most_zero: Conditions | None = None
    equal_to_zero: Conditions | None = None
    steps: Mapping[str, float] = field(default_factory=dict)

    def as_problem(self, name: str) -> Problem:
        constraints = []
        if self.at_most_zero:  # SciPy's "ineq" means at least zero
            constraints.append({"type": "ineq", "fun": partial(_conditions, self.at_most_zero, -1.0)})
        if self.equal_to_zero:
            constraints.append({"type": "eq", "fun": partial(_conditions, self.equal_to_zero, 1.0)})
        return Problem(
            partial(_cost, self.cost),
            list(self.bounds.values()),
            constraints=constraints,
            steps=[self.steps.get(variable, 0.0) for variable in self.bounds],
            batch=True,
            name=name,
            variables=list(self.bounds),
            best_known=self.best_known,
        )


def _cost(formula: Callable[..., Array], points: Array) -> Array:
    return formula(*points.T)


def _conditions(formulas: Conditions, sign: float, points: Array) -> Array:
    # The spring and the truss divide by zero inside their bounds; such points come out infeasible.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return sign * np.array(formulas(*points.T)).T
