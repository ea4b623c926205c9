"""A user's callback, in our form or one of SciPy's, and the progress bar, as watchers of a run."""

import inspect
from collections.abc import Callable
from typing import Any

from .._engine import Run
from .._support import InputError

Watcher = Callable[[], object]


def so_far(run: Run) -> dict[str, Any]:
    """The fields of a result that are known while the run goes on."""
    x = run.problem._variables.decode(run.x)
    return {
        "x": x,
        "fun": run.fun,
        "constr_violation": run.violation,
        "nfev": run.nfev,
        "nit": run.batches - 1,
    }


def with_result(callback: Any) -> Callable[[Any], object]:
    """The callback as a function of the result so far, whichever form it has."""
    if not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r:.80}")
    try:
        signature = inspect.signature(callback)
    except (TypeError, ValueError):  # some built-in functions have none
        return callback

    def takes(*args: Any, **named: Any) -> bool:
        try:
            signature.bind(*args, **named)
        except TypeError:
            return False
        return True

    if "convergence" in signature.parameters and takes(0, convergence=0):
        return lambda result: callback(result.x, convergence=result.convergence)
    if takes(0):
        return callback
    if takes(intermediate_result=0):
        return lambda result: callback(intermediate_result=result)
    if takes(0, 0):
        return lambda result: callback(result.x, result.convergence)
    raise InputError(f"callback must take (intermediate_result) or (x, convergence), not {signature}")


def calling(run: Run, callback: Callable[[Any], object]) -> Watcher:
    """A watcher that tells whether the callback asks to stop."""
    from scipy.optimize import OptimizeResult

    def watch() -> bool:
        try:
            return bool(callback(OptimizeResult(so_far(run), convergence=run.nfev / run.budget)))
        except StopIteration:
            return True

    return watch


def reporting(run: Run, advance: Callable[..., None]) -> Watcher:
    """A watcher that moves the progress bar."""
    shown = 0

    def watch() -> None:
        nonlocal shown
        advance(run.nfev - shown, f"best {run.fun:.6g}" if run.violation == 0 else "nothing feasible yet")
        shown = run.nfev

    return watch
