"""A problem, and its objective and constraints at given points."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support import Array, InputError, check_number
from ._constraints import as_numbers, standardize
from ._variables import read_bounds, read_grid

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
        ``fun(x, *args)``, a number. NaN or infinity marks a point that could not be evaluated.
    bounds
        A finite ``(low, high)`` pair for each variable, or a ``scipy.optimize.Bounds``.
        Equal bounds fix a variable.
    constraints
        SciPy's ``NonlinearConstraint``, ``LinearConstraint`` or dicts, with SciPy's meaning.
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
        self._given_bounds = read_bounds(bounds)
        self.lower, self.upper, self.steps = read_grid(*self._given_bounds, integrality, steps)
        self.dimension = len(self.lower)
        self._constraints = standardize(constraints, self.dimension)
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
        """The ``(low, high)`` pair of each variable."""
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    def __repr__(self) -> str:
        return f"<Problem {self.name or 'without a name'}: {self.dimension} variables>"

    def __call__(self, x: ArrayLike) -> float:
        """The objective at one point."""
        return self.evaluate(x).fun.item()

    def evaluate(self, points: ArrayLike) -> Evaluation:
        """The objective and the constraints at one point or at rows of points, taken as they are."""
        rows = np.array(points, dtype=float, ndmin=2)
        if rows.ndim != 2 or rows.shape[1] != self.dimension or not len(rows):
            raise InputError(f"points of shape {np.shape(points)} do not fit {self.dimension} variables")
        return self._assemble([self._call(rows)] if self.batch else [self._call(x) for x in rows])

    def _call(self, x: Array) -> Outputs:
        """Call the user's functions, each on its own copy of a point or, with `batch`, of rows."""
        value = self._fun(x.copy(), *self._args)
        if self.batch or not isinstance(value, float):
            value = _objective_values(value, x)
        if not self._constraints:
            return value, _NOTHING, _NOTHING
        inequalities, equalities = zip(*(each.residuals(x) for each in self._constraints), strict=True)
        return value, np.concatenate(inequalities, axis=-1), np.concatenate(equalities, axis=-1)

    def _assemble(self, outputs: Sequence[Outputs]) -> Evaluation:
        """Add up each point's violation, given the outputs of one batch or of each point."""
        values, inequalities, equalities = zip(*outputs, strict=True)
        fun = values[0] if isinstance(values[0], np.ndarray) else np.array(values)
        if not self._constraints:
            none = np.empty((len(fun), 0))
            return Evaluation(fun, none, none, np.zeros(len(fun)))
        try:
            g, h = np.vstack(inequalities), np.vstack(equalities)
        except ValueError:
            raise InputError(
                "a constraint returned a different number of values at different points"
            ) from None
        with np.errstate(over="ignore"):
            violation = np.maximum(g, 0).sum(axis=1) + np.maximum(abs(h) - self.equality_tol, 0).sum(axis=1)
        violation[np.isnan(violation)] = np.inf
        return Evaluation(fun, g, h, violation)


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
