"""`minimize`: checks the arguments, runs a method, and reports how the run ended."""

import math
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import optimizers
from ._engine import Evaluator, Journal, Run, Stop
from ._support import FilePath, InputError, check_choice, check_count, check_number, progress_bar, settle_seed
from .optimizers import KINDS, LocalSearch
from .problem import Problem, read_start

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

__all__ = ["minimize"]

_EVALS_PER_VARIABLE = 10_000  # the ceiling when there is no max_evals
_POLISH_SHARE = 0.25  # of the budget, at the most, is held back for the local search
_POLISH_EVALS_PER_VARIABLE = 400
_ENDINGS = {
    "target": "Reached the target",
    "converged": "Converged: further search found nothing clearly better",
    "budget": "Used up the budget",
    "callback": "Stopped by the callback",
    "interrupted": "Interrupted; this is the best point so far",
}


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
    polish: bool | str | None = None,
    callback: Callable[["OptimizeResult"], object] | None = None,
    workers: int | Executor = 1,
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
        A point to try first, or several as rows.
    max_evals
        The most points to try, local search included. Without it the search ends when it stalls.
    target
        Stop once a feasible point is this good.
    seed
        Makes the run repeatable. Without it, one is drawn and returned.
    polish
        Whether to finish with a local search, or which: ``"nelder-mead"`` or ``"newton"``.
        None means only for ``"auto"``.
    callback
        Called with the result so far after each batch. Return True or raise StopIteration to stop.
    workers
        Processes that share each batch (-1 for every core), or a ``concurrent.futures`` executor.
    journal
        A file that records each evaluation. The same call resumes from it, evaluating nothing twice.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    scipy.optimize.OptimizeResult
        ``x``, ``fun``, ``constr_violation``, ``inequalities`` (met where at most 0) and
        ``equalities`` of the best point; ``nfev``; ``nit``, the batches after the first; ``success``,
        ``message`` and ``reason``; ``seed`` and ``method``; and ``history``, a record array with a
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
    start = None if x0 is None else read_start(x0, *problem._given_bounds)
    budget = _budget(max_evals, problem)
    if target is not None:
        check_number("target", target)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r:.80}")

    log = None if journal is None else Journal(journal, problem, str(chosen), seed)
    seed = log.seed if log else settle_seed(seed)
    evaluator = Evaluator(problem, workers, log)
    run = Run(
        problem, evaluator, seed=seed, max_evals=budget,
        open_ended=max_evals is None, x0=start, target=target, local_search=local_search,
    )  # fmt: skip
    if callback is not None:
        run.watchers.append(lambda: _asks_to_stop(callback, _so_far(run)))
    total = None if run.open_ended else budget
    with closing(evaluator), progress_bar(str(chosen), total, show=progress) as advance:
        if progress:
            run.watchers.append(_reporter(run, advance))
        reason = _search(run, chosen)
    if log and log.unused and reason in ("budget", "converged"):
        warnings.warn(f"this run did not come to {log.unused:,} of the points in {journal}", stacklevel=2)

    result = _so_far(run)
    result.success, result.message = _outcome(run, reason, target)
    result.update(reason=reason, seed=seed, method=str(chosen), history=run.history)
    result.update(inequalities=run.inequalities.copy(), equalities=run.equalities.copy())
    return result


def _search(run: Run, method: "optimizers.Method") -> str:
    """Run the method and then the local search; return the reason for ending."""
    try:
        if not run.box.dimension:
            run.evaluate(np.empty((1, 0)))
        elif run.local_search and not method._polishes:
            return _search_and_polish(run, method, run.local_search)
        else:
            method._solve(run)
    except Stop as stop:
        return stop.reason
    except KeyboardInterrupt:
        if not run.nfev:
            raise
        return "interrupted"
    return "converged"


def _search_and_polish(run: Run, method: "optimizers.Method", kind: str) -> str:
    reserve = min(int(_POLISH_SHARE * run.max_evals), _POLISH_EVALS_PER_VARIABLE * run.box.dimension)
    reason = "converged"
    run.max_evals -= reserve
    try:
        method._solve(run)
    except Stop as stop:
        if (reason := stop.reason) != "budget":
            raise
    run.max_evals += reserve
    local = LocalSearch(run, kind)
    local.thorough(local.quick(run.best))
    return reason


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


def _so_far(run: Run) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult

    x = run.space.expand(run.best.x).copy()
    return OptimizeResult(
        x=x, fun=run.fun, constr_violation=run.violation, nfev=run.nfev, nit=run.batches - 1
    )


def _asks_to_stop(callback: Callable[["OptimizeResult"], object], result: "OptimizeResult") -> bool:
    try:
        return bool(callback(result))
    except StopIteration:
        return True


def _reporter(run: Run, advance: Callable[..., None]) -> Callable[[], None]:
    shown = 0

    def report() -> None:
        nonlocal shown
        advance(run.nfev - shown, f"best {run.fun:.6g}" if run.violation == 0 else "nothing feasible yet")
        shown = run.nfev

    return report


def _outcome(run: Run, reason: str, target: float | None) -> tuple[bool, str]:
    ending = f"{_ENDINGS[reason]} ({run.nfev:,} evaluations)."
    if reason == "budget" and run.open_ended:
        ending = f"Came to the default limit of {run.nfev:,} evaluations; a larger max_evals may find more."
    if run.violation > 0:
        nearest = f"this one is the least infeasible, by {run.violation:.3g}"
        return False, f"No feasible point was found; {nearest}. {ending}"
    if not math.isfinite(run.fun) and reason != "target":
        return False, f"The objective was NaN or infinite at every feasible point tried. {ending}"
    if target is not None and reason in ("budget", "converged"):
        return False, f"The target {target:g} was not reached. {ending}"
    return reason not in ("callback", "interrupted"), ending
