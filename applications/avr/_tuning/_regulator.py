"""The tuning of a regulator, with the safeguards that its task calls for."""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import InputError

from .._model import WEIGHTS, Gains, static_gain
from ._search import (
    Baseline,
    Bounds,
    Escalation,
    Found,
    Search,
    Span,
    damped_on_load,
    damped_poles,
    load_allowance,
    rated,
    starts_for,
    weight_bounds,
)
from ._task import Task

_SETBACK = "to meet what you asked, this design answers some steps worse than the present gains do"


class NothingStable(InputError):
    """No gains within the bounds stabilise the plant."""


class Wishes(NamedTuple):
    """The gains in service, the keywords of the user's own specifications, and the user's own bounds."""

    present: Gains | None
    asked: set[str]
    bounds: dict[str, Span]


class Tuned(NamedTuple):
    """`kept` if nothing was better than the present gains. `notes` are warnings for the user."""

    gains: Gains
    bounds: Bounds
    kept: bool = False
    notes: tuple[str, ...] = ()


def tune_regulator(
    task: Task, bounds: Bounds, wishes: Wishes, search: Search, start: Gains | None = None
) -> Tuned:
    """The user's own specifications come before being no worse than present gains that fail them."""
    task, escalation = _prepared(task, bounds, wishes, search, start)
    baseline = Baseline(task, wishes.present) if wishes.present and task.for_service else None
    task = task.but(guards=damped_on_load(task, baseline.figures if baseline else None))
    ringing = damped_poles(task, only_undamped=search.max_evals is not None)  # it may need a second search
    no_worse = baseline.guards() if baseline else []
    replaced = baseline is not None and not (
        baseline.meets(wishes.asked) and _within(baseline.gains, wishes.bounds)
    )

    attempts = [[*ringing, *no_worse], *[no_worse] * bool(ringing)]
    if baseline and no_worse and replaced:
        attempts = [*attempts[: 0 if search.max_evals else None], baseline.loose_guards()]
    results: list[Found] = []
    for guards in attempts:
        results.append(
            escalation.pursue(task.but(guards=[*task.guards, *guards]), last=guards is attempts[-1])
        )
        if results[-1].met or search.over:
            break
    found = min((rated(task, each.gains) for each in results), key=lambda each: each.miss)

    if baseline and not replaced and not baseline.is_beaten_by(found.gains, task):
        return Tuned(baseline.gains, escalation.bounds, kept=True)
    if not found.stable:
        raise KeyboardInterrupt if search.interrupted else _nothing_stable(task, escalation.bounds, search)
    worse = baseline is not None and not baseline.is_matched_by(found.gains)
    return Tuned(found.gains, escalation.bounds, notes=(_SETBACK,) * worse)


def _prepared(
    task: Task, bounds: Bounds, wishes: Wishes, search: Search, start: Gains | None
) -> tuple[Task, Escalation]:
    """The task as it is searched. Set-point weights are used only where they are named, in use or needed."""
    weights, derivative = weight_bounds(bounds.names).overridden(wishes.bounds), "kd" in bounds.names
    starts, spare = [*filter(None, [start]), *starts_for(task, wishes.present, derivative)], None
    used = weights.given
    if task.for_service:
        allowance, needed = load_allowance(task, derivative)
        if wishes.bounds.get("b") == (1, 1):  # the load error would be bought with overshoot
            allowance = math.inf
        target = 1 / (static_gain(task.plant.nominal.block("sensor")) or 1.0)
        task = task.but(load_allowance=allowance, target=target)
        if needed or set(WEIGHTS) & set(wishes.present or ()):
            used = frozenset(weights.names)
        elif not task.plant.unit:
            spare = weights
    bounds |= Bounds({name: span for name, span in weights.spans.items() if name in used}, {}, weights.given)
    return task, Escalation(search, bounds, spare, starts)


def _within(gains: Gains, spans: dict[str, Span]) -> bool:
    return all(low <= gains.get(name, low) <= high for name, (low, high) in spans.items())


def _nothing_stable(task: Task, bounds: Bounds, search: Search) -> NothingStable:
    return NothingStable(
        f"no gains within the bounds ({bounds}) were found to stabilise the plant "
        f"in {search.nfev:,} evaluations: {_obstacle(task, bounds)}"
    )


def _obstacle(task: Task, bounds: Bounds) -> str:
    if task.plant.unit:
        return "try wider bounds"
    numerator, denominator = task.plant.nominal.open
    poles, sign = np.roots(denominator), task.frequency_response.sign
    if numerator[-1] == 0:
        return "it has a zero at the origin, so no steady input holds the voltage"
    if any(each.sign != sign for each in task.frequency_responses):
        return "the sign of its gain changes between the corners"
    if max(sign * edge for edge in bounds.spans["ki"]) <= 0:
        return f"its sign calls for {'positive' if sign > 0 else 'negative'} gains"
    if len(poles) and poles.real.max() > 0:
        return (
            f"it has an unstable pole at {poles.real.max():.3g} rad/s; try other bounds or more derivatives"
        )
    return "try lower gains, or leave the bounds to be derived from the plant"
