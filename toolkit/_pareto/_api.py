"""`pareto`: check the request, run the search, and choose the points to return."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import optimizers
from .._support import InputError, check_count
from ..solver import minimize
from ._dominance import non_dominated, representatives
from ._front import Front
from ._objectives import Objectives
from ._search import Adapter, FrontSearch

_LARGEST_FRONT = 2000


def pareto(
    fun: Callable[..., Any],
    bounds: Any,
    method: str | optimizers.Method = "sfs",
    *,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    steps: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    args: Any = (),
    max_evals: int = 20_000,
    size: int = 100,
    seed: int | None = None,
    batch: bool = False,
    maximize: bool | Sequence[bool] = False,
    objectives: Sequence[str] | None = None,
    progress: bool = False,
) -> Front:
    """Find the best trade-offs between two or three objectives.

    Parameters
    ----------
    fun
        ``fun(x, *args)``, two or three numbers in any units. With `batch` it returns a row of them for
        each point. NaN or infinity in any of them marks a point that could not be evaluated.
    bounds, constraints, integrality, steps, x0, args, seed, batch, progress
        As for `minimize`.
    method
        Any optimizer, by name or as an object. ``"auto"`` means ``"sfs"``.
    max_evals
        The points to try.
    size
        The most points to return. They are the best in each objective, and those that add most to the
        hypervolume.
    maximize
        Whether higher values are better: for all the objectives, or for each.
    objectives
        The objectives' names, for the plot.

    Returns
    -------
    Front
        Its ``x`` and ``fun`` have a row for each point. Ctrl-C returns the front so far.

    Examples
    --------
    >>> front = pareto(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [(-5, 5)], max_evals=2000, seed=0)
    >>> front.x.shape, abs(front.x[[0, -1], 0]).round(1).tolist()
    ((100, 1), [0.0, 2.0])
    """
    if not callable(fun):
        raise InputError(f"the objective must be a function, not {fun!r:.80}")
    check_count("size", size, 1, _LARGEST_FRONT)
    if max_evals is None:
        raise InputError("pareto needs max_evals, since a front can always be refined")
    optimizer = _optimizer(method)
    logged = Objectives(fun, batch, _count(maximize, objectives))
    signs = np.where(maximize, -1.0, 1.0)
    search = FrontSearch(optimizer, logged, signs, size)
    result = minimize(
        logged, bounds, Adapter(search=search), constraints=constraints, integrality=integrality,
        steps=steps, x0=x0, args=args, max_evals=max_evals, seed=seed, batch=batch, progress=progress,
    )  # fmt: skip

    count = logged.count or 2
    rows = [int(result.fun)] if result.constr_violation == 0 and np.isfinite(result.fun) else []
    if not search.archive.empty:
        search.archive.update()
        front = search.archive.front.take(non_dominated(search.archive.front.values))
        rows = front.rows[representatives(front.values, size)].tolist()
    rows.sort(key=lambda row: logged.values[row][0])
    return Front(
        x=np.array([logged.points[row] for row in rows]).reshape(len(rows), len(result.x)),
        fun=np.array([logged.values[row] for row in rows]).reshape(len(rows), count),
        objectives=tuple(map(str, objectives or (f"objective {number + 1}" for number in range(count)))),
        maximize=tuple(np.broadcast_to(signs < 0, count).tolist()),
        success=bool(rows) and result.reason != "interrupted",
        message=_message(len(rows), result),
        reason=result.reason,
        nfev=result.nfev,
        seed=result.seed,
        method=str(optimizer),
    )


def _optimizer(method: str | optimizers.Method) -> optimizers.Optimizer:
    chosen = optimizers.get(method)
    if isinstance(chosen, optimizers.Auto):
        return optimizers.SFS()
    if not isinstance(chosen, optimizers.Optimizer):
        raise InputError(f"pareto needs an Optimizer, such as sfs; {chosen} is not one")
    return chosen


def _count(maximize: Any, names: Any) -> int | None:
    """The number of objectives, if these arguments tell it."""
    if np.asarray(maximize).dtype != bool or np.ndim(maximize) > 1:
        raise InputError(f"maximize must be true or false, or one of those for each objective: {maximize!r}")
    if names is not None and np.ndim(names) != 1:
        raise InputError(f"objectives must be a list of names, not {names!r:.80}")
    counts = {len(given) for given in (maximize, names) if np.ndim(given)}
    if len(counts) > 1 or counts - {2, 3}:
        raise InputError("maximize and objectives must have an entry for each of two or three objectives")
    return counts.pop() if counts else None


def _message(points: int, result: Any) -> str:
    spent = f"{result.nfev:,} evaluations"
    if result.reason == "interrupted":
        return f"Interrupted after {spent}; this is the front so far."
    if points:
        return f"Found a front of {points:,} point{'s' * (points > 1)} in {spent}."
    if result.constr_violation > 0:
        return (
            f"No feasible point was found in {spent}; the least violation was {result.constr_violation:.3g}."
        )
    return f"An objective was NaN or infinite at every feasible point tried ({spent})."
