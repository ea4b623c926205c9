"""The search for gains."""

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wildtune._support import Array, InputError, settle_seed
from wildtune.solver import minimize

from .._model import Gains
from ._bounds import Bounds
from ._objective import UNSTABLE, Objective
from ._rounding import printable
from ._rules import pole_cancellation, ziegler_nichols
from ._task import Task

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_SMOOTH, _CONSTRAINED, _RUGGED = 800, 2000, 5000  # evaluations for each gain
_FEW_CASES = 5  # so few that the search may as well score them all
_SCOUTING = 0.2  # of the budget, for a round that may yet miss a corner
_ZOOM, _ZOOM_SHARE = 0.2, 0.4  # a small box reaches about this fraction of each gain, and gets this share
# A design stays this fraction clear of each limit, so that it meets the limit in other software too.
# Rounding its gains may use up most of that.
_CLEARANCE, _CLEARANCE_AS_PRINTED = 2e-4, 5e-5


class NothingStable(InputError):
    """No gains within the bounds stabilise the plant."""


class Found(NamedTuple):
    gains: Gains
    method: str
    seed: int
    nfev: int
    history: np.ndarray
    interrupted: bool


def search(
    task: Task, bounds: Bounds, present: Gains | None, max_evals: int | None, seed: int | None, **options: Any
) -> Found:
    """The best gains, as they will be printed. `options` are for `minimize`.

    Unless `max_evals` is given, the search goes in rounds. Of many corners only a few bind, so each
    round scores those known to matter, and adds those on which its result does worse. And before
    it gives up on the specifications, it tries once more with the largest budget.
    """
    seed, starts = settle_seed(seed), bounds.clip(_starts(task, bounds, present))
    box = np.column_stack([bounds.to_search(bounds.lower), bounds.to_search(bounds.upper)])
    whole = Objective(task, bounds.names)
    settled = max_evals is not None or len(whole.cases) <= _FEW_CASES
    cases = set(whole.cases.tolist()) if settled else whole.worse_cases(starts[-1], {0}) | {0}
    budget = _evals_per_gain(task) * len(box) if max_evals is None else max_evals
    largest = _RUGGED * len(box) if max_evals is None else max_evals
    nfev, histories = 0, list[np.ndarray]()
    while True:
        objective = partial(Objective, task, bounds.names, bounds.to_gains, sorted(cases))
        evals = budget if settled else int(_SCOUTING * budget)
        zoom = max_evals is None and evals == largest
        result = _round(
            objective(_CLEARANCE),
            box,
            bounds.to_search(starts),
            evals,
            zoom,
            seed=seed + len(histories),
            **options,
        )
        histories.append(result.history[-1 if histories else 0 :].copy())
        histories[-1]["nfev"] += nfev
        nfev, interrupted = nfev + result.nfev, result.reason == "interrupted"
        best, stable = bounds.to_gains(result.x), result.fun < UNSTABLE
        if stable:
            best = printable(objective(_CLEARANCE_AS_PRINTED), bounds, best)
        missed = whole.worse_cases(best, cases) if stable else set()
        finished, met = settled and not missed, stable and result.constr_violation == 0
        if interrupted or (finished and (met or budget == largest)):
            break
        budget = largest if finished else budget
        cases, settled, starts = cases | missed, not missed, np.vstack([best, starts])

    if interrupted and not stable:
        raise KeyboardInterrupt
    if not stable:
        raise NothingStable(
            f"no gains within the bounds ({bounds}) were found to stabilise the plant "
            f"in {nfev:,} evaluations: {_obstacle(task, bounds)}"
        )
    gains = dict(zip(bounds.names, best.tolist(), strict=True))
    return Found(gains, result.method, seed, nfev, np.concatenate(histories), interrupted)


def _round(
    objective: Objective, box: Array, starts: Array, evals: int, zoom: bool, **options: Any
) -> "OptimizeResult":
    """One search. With `zoom` it ends in a small box around its best point, in case a ridge stalled it."""
    reserve = int(_ZOOM_SHARE * evals) if zoom else 0
    first = minimize(objective.problem(box), x0=starts, max_evals=evals - reserve, **options)
    if not reserve or first.reason == "interrupted":
        return first
    near = np.clip(first.x[:, None] + [-_ZOOM, _ZOOM], box[:, :1], box[:, 1:])
    second = minimize(objective.problem(near), x0=first.x, max_evals=reserve, **options)
    ending = second.history[-1:].copy()
    ending["nfev"] += first.nfev
    second.update(nfev=first.nfev + second.nfev, history=np.concatenate([first.history, ending]))
    return second


def _evals_per_gain(task: Task) -> int:
    """Settling times jump as a peak leaves the band, and limits add kinks, so both take a longer search."""
    limits = dict(task.specifications)
    if (
        task.criterion == "zlg"
        or task.step
        or "max_settling_time" in limits
        or limits.get("max_overshoot") == 0
    ):
        return _RUGGED
    return _CONSTRAINED if limits else _SMOOTH


def _starts(task: Task, bounds: Bounds, present: Gains | None) -> Array:
    """What an engineer would try first. The last is gentle enough for any stable plant."""
    derivative, sweep = "kd" in bounds.names, task.sweep
    rules = [
        present,
        ziegler_nichols(sweep, derivative),
        *(pole_cancellation(task.plant.nominal, radians / sweep.reach(), derivative) for radians in (2, 8)),
        {name: sweep.sign * sweep.sizes(0)[name][0] for name in ("kp", "ki")},
    ]
    neutral = {"lambda": 1.0, "mu": 1.0}
    return np.array([[(neutral | rule).get(name, 0.0) for name in bounds.names] for rule in rules if rule])


def _obstacle(task: Task, bounds: Bounds) -> str:
    numerator, denominator = task.plant.nominal.open
    poles, sign = np.roots(denominator), task.sweep.sign
    if numerator[-1] == 0:
        return "it has a zero at the origin, so no steady input holds the voltage"
    if any(sweep.sign != sign for sweep in task.sweeps):
        return "the sign of its gain changes between the corners"
    if max(sign * edge for edge in bounds.spans["ki"]) <= 0:
        return f"its sign calls for {'positive' if sign > 0 else 'negative'} gains"
    if len(poles) and poles.real.max() > 0:
        return (
            f"it has an unstable pole at {poles.real.max():.3g} rad/s; try other bounds or more derivatives"
        )
    return "try lower gains, or leave the bounds to be derived from the plant"
