"""A problem, and its objective and constraints at given points."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support import Array, InputError, Mask, check_number
from ._constraints import Constraint, standardize
from ._numbers import as_numbers
from ._variables import Variables

# The objective, inequalities and equalities of one point or, for a batch problem, of several.
Outputs = tuple[Any, Array, Array]
_NOTHING = np.empty(0)


class Evaluation(NamedTuple):
    """The objective and the constraints at `n` points."""

    fun: Array
    """The objective, shape (n,)."""
    inequalities: Array
    """Shape (n, m); met where at most 0."""
    equalities: Array
    """Shape (n, k); met where within the problem's tolerance of 0."""
    violation: Array
    """The sum of the constraints' violations, shape (n,); 0 for a feasible point."""


class Problem:
    """An objective within bounds, for any method to minimise.

    Parameters
    ----------
    fun
        ``fun(x, *args)``, a number. NaN, infinity or a missing value marks a point that failed.
    bounds
        For each variable a ``(low, high)`` pair, a `Real`, an `Integer` or a `Choice`; or a
        ``scipy.optimize.Bounds``. Equal bounds fix a variable. With infinite ones a search needs ``x0``.
    constraints
        SciPy's ``NonlinearConstraint``, ``LinearConstraint`` or dicts, with SciPy's meaning.
        `fun` is never called where an inequality with ``keep_feasible=True`` is broken.
    integrality
        For each variable, whether it is an integer.
    steps
        For each variable, the spacing of its values from the lower bound; 0 for a continuous one.
    args
        Further arguments of `fun`.
    batch
        Whether `fun` and the constraints take an (n, d) array, one point a row.
    maximize
        Whether higher values are better.
    name, variables, best_known
        The problem's name, its variables' names and its best known value, for reports.
    equality_tol
        How nearly an equality must hold. Inequalities must hold exactly.

    Examples
    --------
    >>> problem = Problem(lambda x: (3 * x[0] - 2) ** 2, [(-5, 5)], integrality=[True])
    >>> problem([1])
    1.0
    """

    _pointwise = False  # True where a point's values depend on no other point or call, to the last digit

    def __init__(
        self,
        fun: Callable[..., Any],
        bounds: Any,
        *,
        constraints: Any = (),
        integrality: ArrayLike | None = None,
        steps: ArrayLike | None = None,
        args: Any = (),
        batch: bool = False,
        maximize: bool = False,
        name: str | None = None,
        variables: Sequence[str] | None = None,
        best_known: float | None = None,
        equality_tol: float = 1e-6,
    ) -> None:
        if not callable(fun):
            raise InputError(f"the objective must be a function, not {fun!r:.80}")
        check_number("equality_tol", equality_tol, 0)
        if best_known is not None:
            check_number("best_known", best_known)
        self._fun = fun
        self._args = tuple(args) if isinstance(args, tuple | list) else (args,)
        self._variables = Variables(bounds, integrality, steps)
        self.lower, self.upper, self.steps = (
            self._variables.lower,
            self._variables.upper,
            self._variables.steps,
        )
        self.dimension = len(self.lower)
        self._constraints = standardize(constraints, self.dimension)
        self._constrained = bool(self._constraints)  # ask and tell has residuals, but no functions for them
        self._guarded = any(each.keep_feasible.any() for each in self._constraints)
        self.batch = batch
        self.maximize = maximize
        self.name = name
        self.variables = tuple(
            variables if variables is not None else map("x{}".format, range(self.dimension))
        )
        self.best_known = best_known
        self.equality_tol = equality_tol
        if len(self.variables) != self.dimension:
            raise InputError(f"{len(self.variables)} names were given for {self.dimension} variables")

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The ``(low, high)`` pair of each variable. For a `Choice` it is the range of the indices."""
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    def __repr__(self) -> str:
        return f"<Problem {self.name or 'without a name'}: {self.dimension} variables>"

    def __call__(self, x: ArrayLike) -> float:
        """The objective at one point."""
        return self.evaluate(x).fun.item()

    def evaluate(self, points: ArrayLike) -> Evaluation:
        """The objective and the constraints at `points`, which is one point or a row for each.

        The points are taken as they are, and are not rounded or brought within the bounds.

        Examples
        --------
        >>> wildtune.Problem(lambda x: x @ x, [(-5, 5)] * 2).evaluate([(1, 2), (3, 4)]).fun.tolist()
        [5.0, 25.0]
        """
        rows = self._variables.encode(points, "the point")
        return self._assemble([self._call(rows)] if self.batch else [self._call(x) for x in rows])

    def _call(self, x: Array) -> Outputs:
        """Call the user's functions, each on its own copy of a point or, with `batch`, of rows."""
        decode = self._variables.decode
        if not self._constraints:
            return self._objective(x), _NOTHING, _NOTHING
        if self._guarded:
            found = [each.values(decode(x)) for each in self._constraints]
            allowed = [each.allows(values) for each, values in zip(self._constraints, found, strict=True)]
            value = self._objective_where(np.logical_and.reduce(allowed), x)
        else:
            value = self._objective(x)
            found = [each.values(decode(x)) for each in self._constraints]
        if len(found) == 1:
            return value, *self._constraints[0].split(found[0])
        inequalities, equalities = zip(*map(Constraint.split, self._constraints, found), strict=True)
        return value, np.concatenate(inequalities, axis=-1), np.concatenate(equalities, axis=-1)

    def _call_each(self, points: Array, outputs: list[Outputs]) -> None:
        """Append the outputs of `_call` for each point, by a shorter way if there is only an objective."""
        if self._constraints:
            for x in points:
                outputs.append(self._call(x))
            return
        for x in self._variables.decode(points):
            value = self._fun(x, *self._args)
            outputs.append(
                (value if isinstance(value, float) else _objective_values(value, x), _NOTHING, _NOTHING)
            )

    def _objective(self, x: Array) -> Any:
        value = self._fun(self._variables.decode(x), *self._args)
        return _objective_values(value, x) if self.batch or not isinstance(value, float) else value

    def _objective_where(self, allowed: Mask, x: Array) -> Any:
        if x.ndim == 1:
            return self._objective(x) if allowed else np.nan
        values = np.full(len(x), np.nan)
        if allowed.any():
            values[allowed] = self._objective(x[allowed])
        return values

    def _assemble(self, outputs: Sequence[Outputs]) -> Evaluation:
        """Add up each point's violation, given the outputs of one batch or of each point."""
        values, inequalities, equalities = zip(*outputs, strict=True)
        fun = values[0] if isinstance(values[0], np.ndarray) else np.array(values)
        if not self._constrained:
            none = np.empty((len(fun), 0))
            return Evaluation(fun, none, none, np.zeros(len(fun)))
        try:
            g, h = _as_rows(inequalities), _as_rows(equalities)
        except ValueError:
            raise InputError(
                "a constraint returned a different number of values at different points"
            ) from None
        return Evaluation(fun, g, h, self._violation(g, h))

    @np.errstate(over="ignore")
    def _violation(self, inequalities: Array, equalities: Array) -> Array:
        violation = np.add.reduce(np.maximum(inequalities, 0.0), 1)
        if equalities.size:
            violation += np.add.reduce(np.maximum(abs(equalities) - self.equality_tol, 0.0), 1)
        return np.fmin(violation, np.inf)  # NaN counts as infinite


def _as_rows(parts: Sequence[Array]) -> Array:
    return parts[0] if parts[0].ndim == 2 else np.array(parts)


def _objective_values(returned: Any, x: Array) -> Any:
    values = as_numbers(returned, "the objective")
    if x.ndim == 1:
        if values.size != 1:
            raise InputError(
                f"the objective must return one number, but returned shape {values.shape}; "
                "pass batch=True if it takes many points at once"
            )
        return values.item()
    if values.shape not in ((len(x),), (len(x), 1)):
        raise InputError(
            f"the objective returned shape {values.shape} for {len(x)} points; "
            f"with batch=True it must return shape ({len(x)},), a value for each row"
        )
    return values.ravel()
