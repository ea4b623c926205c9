"""`minimize`, and the checks of its arguments."""

import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import optimizers
from .._engine import Evaluator, Journal, Run
from .._support import (
    FilePath,
    InputError,
    check_choice,
    check_count,
    check_number,
    progress_bar,
    settle_seed,
)
from ..optimizers import KINDS, drive
from ..problem import Problem
from ._callback import calling, reporting, so_far, with_result
from ._outcome import outcome

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_EVALS_PER_VARIABLE = 10_000  # the ceiling when there is no max_evals


def minimize(
    fun: Callable[..., Any] | Problem,
    bounds: Any = None,
    method: "str | optimizers.Method" = "auto",
    *,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    steps: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    args: Any = (),
    max_evals: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    batch: bool = False,
    maximize: bool = False,
    noisy: bool | None = None,
    polish: bool | str | None = None,
    callback: Callable[..., object] | None = None,
    workers: int | Executor | Callable[..., Any] = 1,
    journal: FilePath | None = None,
    progress: bool = False,
) -> "OptimizeResult":
    """Find the lowest value of a function within bounds.

    Parameters
    ----------
    fun, bounds, constraints, integrality, steps, args, batch, maximize
        As for `Problem`; or give a `Problem` alone.
    method
        A name such as ``"sfs"``, ``"paddy:paper"`` or ``"sfs:population=40"``, or an optimizer.
    x0
        A point to try first, or several as rows. Infinite bounds need it.
    max_evals
        The most points to try, local search included. Without it the search ends when it stalls.
    target
        Stop once a feasible point is this good.
    seed
        Makes the run repeatable. Without it, one is drawn and returned.
    noisy
        Whether one point gives different values. The result is then an estimate of the best point, with the
        mean of fresh values there. None lets ``"auto"`` find out, and means False for other methods.
    polish
        Whether to finish with a local search, or which: ``"nelder-mead"`` or ``"newton"``.
        None means only for ``"auto"``.
    callback
        Called with the result so far after each batch, or as SciPy's ``callback(x, convergence)``.
        Return True or raise StopIteration to stop.
    workers
        Processes that share each batch (-1 for every core), a ``concurrent.futures`` executor, or a
        function like ``map``.
    journal
        A file that records each evaluation. The same call resumes from it, evaluating nothing twice.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    scipy.optimize.OptimizeResult
        ``x``, ``fun``, ``constr_violation``, ``inequalities`` (met where at most 0) and
        ``equalities`` of the best point; ``nfev``; ``nit``, the batches after the first; ``success``,
        ``message`` and ``reason``; ``noisy``, and ``fun_error``, the standard error of ``fun``;
        ``seed``, ``method`` and the names of the ``variables``; and ``history``, a record array with a
        row for each improvement. Ctrl-C returns the best so far.

    Examples
    --------
    >>> result = minimize(lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2, [(-5, 5)] * 2, seed=0)
    >>> result.x.round(4).tolist()
    [1.0, -2.0]
    """
    problem = _as_problem(
        fun, bounds, constraints=constraints, integrality=integrality, steps=steps,
        args=args, batch=batch, maximize=maximize,
    )  # fmt: skip
    chosen = optimizers.get(method)
    local_search = _local_search(polish, chosen)
    start = problem._variables.start(x0)
    budget = _budget(max_evals, problem)
    if target is not None:
        check_number("target", target)
    if noisy is not None and not isinstance(noisy, bool | np.bool_):
        raise InputError(f"noisy must be True, False or None, not {noisy!r:.80}")
    notify = None if callback is None else with_result(callback)

    log = None if journal is None else Journal(journal, problem, str(chosen), seed)
    seed = log.seed if log else settle_seed(seed)
    evaluator = Evaluator(problem, workers, log)
    run = Run(
        problem, evaluator, seed=seed, max_evals=budget, open_ended=max_evals is None,
        x0=start, target=target, local_search=local_search, noisy=noisy,
    )  # fmt: skip
    if notify:
        run.watchers.append(calling(run, notify))
    total = None if run.open_ended else budget
    with closing(evaluator), progress_bar(str(chosen), total, show=progress) as advance:
        if progress:
            run.watchers.append(reporting(run, advance))
        reason = drive(run, chosen)
    if log and log.unused and reason == "budget":
        warnings.warn(f"this run did not come to {log.unused:,} of the points in {journal}", stacklevel=2)
    return result_of(run, reason, chosen, seed, target)


def result_of(
    run: Run, reason: str, method: "optimizers.Method", seed: int, target: float | None = None
) -> "OptimizeResult":
    from ._result import Result

    success, message = outcome(run, reason, target)
    return Result(
        so_far(run), success=success, message=message, reason=reason, seed=seed, method=str(method),
        history=run.history, inequalities=run.inequalities.copy(), equalities=run.equalities.copy(),
        noisy=bool(run.noisy), fun_error=run.fun_error, variables=run.problem.variables,
    )  # fmt: skip


def _as_problem(fun: Any, bounds: Any, **details: Any) -> Problem:
    if not isinstance(fun, Problem):
        if bounds is None:
            raise InputError("bounds are needed: one (low, high) pair for each variable")
        return Problem(fun, bounds, **details)
    for name, value in {"bounds": bounds, **details}.items():
        if not (value is None or value is False or (isinstance(value, tuple | list) and not value)):
            raise InputError(f"{name} cannot be given beside a Problem, which has its own")
    return fun


def _budget(max_evals: float | None, problem: Problem) -> int:
    if max_evals is None:
        return _EVALS_PER_VARIABLE * (problem.dimension + 1)
    if isinstance(max_evals, float) and max_evals.is_integer():  # as in 1e4
        max_evals = int(max_evals)
    check_count("max_evals", max_evals)
    return int(max_evals)


def _local_search(polish: bool | str | None, method: "optimizers.Method") -> str | None:
    if isinstance(polish, str):
        check_choice("polish", polish.lower(), KINDS)
        return polish.lower()
    return "both" if (method._polishes if polish is None else polish) else None
