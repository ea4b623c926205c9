"""Takes a method through a run: its windows, the local search or the referee after it, and why it ended."""

import math
from collections.abc import Callable

import numpy as np

from .._engine import Referee, Restart, Run, Stop, Window, probes, score_on_equalities
from .._support import InputError
from ._base import Optimizer
from ._local import LocalSearch
from ._method import Method

_POLISH_SHARE = 0.25  # of the budget, at the most, is held back for the local search
_POLISH_EVALS_PER_VARIABLE = 400
_NOISY_EVALS_PER_VARIABLE = 2000  # the ceiling under noise, when there is no max_evals
_CHECKS = (1e-2, 1e-3, 1e-4)  # steps, in parts of each variable's reach, that must fail to improve a minimum
_ORDINARY = 1e20  # larger changes are penalties and failures
_RANDOM_CHECKS = 20
_SLIGHT, _NEGLIGIBLE = 1e-6, 1e-12  # gains that do not count: of the value, and of its changes nearby


def drive(run: Run, method: Method) -> str:
    """Search until the run is over, and return the reason."""
    if _restartable(method) and run.space.window.may_move:
        run.watchers.insert(0, _window_watcher(run))
    elif np.isinf(run.problem.upper - run.problem.lower).any():
        raise InputError(f"{method} needs finite bounds here")
    while True:
        try:
            return _search_under_noise(run, method) if run.noisy else _search(run, method)
        except Restart:
            run.max_evals = run.budget
        except Stop as stop:
            return stop.reason
        except KeyboardInterrupt:
            if not run.nfev:
                raise
            return "interrupted"


def _search(run: Run, method: Method) -> str:
    if not run.box.dimension:
        run.evaluate(np.empty((1, 0)))
        return "converged"
    kind = None if method._polishes else run.local_search
    reserve = min(int(_POLISH_SHARE * run.budget), _POLISH_EVALS_PER_VARIABLE * run.box.dimension)
    reason = _solve(run, method, reserve if kind else 0, ["budget"])
    if kind:
        LocalSearch(run, kind).thorough(run.best)
    run.inherit()
    if reason or not run.open_ended or getattr(method, "_ends_itself", False):
        return reason or "iterations"
    if _restartable(method):
        _move(run, run.space.window.narrowed(run.x))
    if _is_minimum(run):
        return "converged"
    if method._polishes and run.local_search:
        _move(run, run.space.window)
    return "stalled"


def _search_under_noise(run: Run, method: Method) -> str:
    if run.open_ended:  # a lucky value tells nothing of convergence, so the run takes a budget
        run.budget = max(min(run.budget, _NOISY_EVALS_PER_VARIABLE * (run.box.dimension + 1)), run.nfev + 100)
    run.fun_error, open_ended, run.open_ended = math.nan, run.open_ended, False
    referee, watchers = Referee(run), run.watchers
    run.watchers = [*watchers, referee.watch]
    try:
        reason = (
            _solve(run, method, referee.reserve, ["budget", "target"]) if run.box.dimension else "converged"
        )
    finally:
        run.watchers, run.open_ended = watchers, open_ended
    run.watchers = []  # nothing is to cut the last step short
    try:
        referee.decide()
    finally:
        run.watchers = watchers
    if reason == "target" and run.best.score > run.target:
        raise Restart
    return reason or "iterations"


def _solve(run: Run, method: Method, reserve: int, expected: list[str]) -> str | None:
    """Run the method on the budget less a `reserve`. Return the `expected` reason that stopped it, if any."""
    run.max_evals = run.budget - reserve
    try:
        method._solve(run)
    except Stop as stop:
        if stop.reason not in expected:
            raise
        return stop.reason
    finally:
        run.max_evals = run.budget
    return None


def _restartable(method: Method) -> bool:
    return isinstance(method, Optimizer) or method._polishes


def _window_watcher(run: Run) -> Callable[[], None]:
    """Widens the window when the best point nears a side, and narrows a loose one late in the run."""
    seen = None

    def watch() -> None:
        nonlocal seen
        state = run.best.score, 2 * run.nfev > run.budget
        if state != seen and run.nfev < run.max_evals:
            seen, window = state, run.space.window
            _move(run, window.widened(run.x) or (window.narrowed(run.x) if state[1] else None))

    return watch


def _move(run: Run, window: Window | None) -> None:
    if window is not None:
        run.move(window, run.x[None])
        raise Restart


def _is_minimum(run: Run) -> bool:
    """Whether small steps, along each variable and at random, all fail to improve on the best point."""
    (x, value), size = run.best, run.box.dimension
    margin = _SLIGHT * abs(value)
    for share in _CHECKS:
        steps = np.maximum(share * run.space.reach(x), run.space.steps)
        for batch in (
            *probes(x, np.tile(np.arange(size), 2), np.concatenate([steps, -steps])),
            x + steps * run.rng.standard_normal((_RANDOM_CHECKS, size)),
        ):
            changes = abs(score_on_equalities(run, run.box._clip(batch)) - value)
            margin = max(margin, _NEGLIGIBLE * changes[changes < _ORDINARY].max(initial=0))
            if run.best.score < value - margin:
                return False
    return True
