"""Gains, and how they perform."""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .._model import Gains, standard_form, transfer_function
from ._specifications import LABELS, Specification
from ._task import Task

if TYPE_CHECKING:
    from .._analysis import Discrete


@dataclass(frozen=True)
class Metrics:
    """How a loop performs. An unstable loop has NaN throughout; what never happens is infinite.

    Attributes
    ----------
    stable
        Whether every pole of the closed loop is in the left half plane.
    overshoot, rise_time, settling_time, peak_time, steady_state_error
        Of the terminal voltage after a step: percent, seconds (the rise from 10% to 90%), and a
        fraction of the step.
    phase_margin, gain_margin, ms, gain_crossover, phase_crossover
        Of the open loop: degrees, dB, the peak of the sensitivity, and rad/s.
    peak_effort
        The controller's largest output, per unit of step. Infinite for an ideal derivative.
    disturbance_peak
        The voltage's largest deviation after a unit step at the plant's input.
    """

    stable: bool
    overshoot: float
    rise_time: float
    settling_time: float
    peak_time: float
    steady_state_error: float
    phase_margin: float
    gain_margin: float
    ms: float
    gain_crossover: float
    phase_crossover: float
    peak_effort: float
    disturbance_peak: float


@dataclass(frozen=True)
class Corner:
    """One loop of an uncertain plant: its values of the uncertain parameters, and how it performs."""

    parameters: dict[str, float]
    cost: float
    metrics: Metrics


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """Gains and their figures.

    Attributes
    ----------
    gains, standard_form
        The controller in parallel form, and as ``kp``, ``ti`` and ``td``.
    cost, metrics
        The criterion's value and the `Metrics`, each the worst over the corners.
    success, message, failed
        Whether the loop is stable and meets every specification, the same in words, and the
        keywords of the specifications that it fails.
    corners
        The ``parameters``, ``cost`` and ``metrics`` of the nominal loop, then of each corner.
    discrete
        With a sample time: the coefficients as ``sections``, and whether that loop is ``stable``.
    criterion, horizon, specifications
        What the gains were judged by, defaults included.
    bounds, method, seed, nfev
        Of the search, if there was one.
    warnings
        What the user should know before using the gains.
    """

    gains: Gains
    standard_form: Gains = field(repr=False)
    cost: float
    metrics: Metrics
    success: bool
    message: str
    failed: tuple[str, ...] = field(repr=False)
    corners: tuple[Corner, ...] = field(repr=False)
    discrete: "Discrete | None" = field(repr=False)
    criterion: str = field(repr=False)
    horizon: float = field(repr=False)
    specifications: dict[str, float] = field(repr=False)
    bounds: dict[str, tuple[float, float]] | None = field(default=None, repr=False)
    method: str | None = field(default=None, repr=False)
    seed: int | None = field(default=None, repr=False)
    nfev: int = field(default=0, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    _task: Task = field(repr=False, compare=False)
    _risen: float = field(repr=False, compare=False)
    _present: Gains | None = field(default=None, repr=False, compare=False)
    _history: Any = field(default=None, repr=False, compare=False)


def judge(task: Task, gains: Gains) -> Assessment:
    point, cases = np.array([list(gains.values())]), np.arange(len(task.plant.loops))
    (figures,) = task.measure(tuple(gains), point, cases, everything=True)
    corners = tuple(
        Corner(loop.place, _cost(figures[row : row + 1]), _worst(figures[row : row + 1]))
        for row, loop in enumerate(task.plant.loops)
    )
    discrete = None
    if task.sample_time:
        from .._analysis import discretise

        discrete = discretise(transfer_function(task.setting(gains)), task.plant, task.sample_time)
        if not discrete.stable:
            figures["growth"] = 0
    metrics = _worst(figures)
    failed = [
        each
        for each in task.specifications
        if not metrics.stable or each.miss(figures[each.metric]).max() > 0
    ]
    success, message = _verdict(task, corners, metrics, failed)
    return Assessment(
        gains=gains,
        standard_form=standard_form(gains),
        cost=_cost(figures),
        metrics=metrics,
        success=success,
        message=message,
        failed=tuple(each.keyword for each in failed),
        corners=corners,
        discrete=discrete,
        criterion=task.criterion,
        horizon=task.horizon,
        specifications=dict(task.specifications),
        _task=task,
        _risen=float(figures["risen"][0]),
    )


def _cost(figures: np.ndarray) -> float:
    return float(figures["cost"].max()) if (figures["growth"] < 0).all() else math.inf


def _worst(figures: np.ndarray) -> Metrics:
    """Each metric from the loop where it is worst. A time or frequency goes with its figure."""
    names = [each.name for each in fields(Metrics)][1:]
    if not (figures["growth"] < 0).all():
        return Metrics(False, *[math.nan] * len(names))
    rows = {name: figures[name].argmax() for name in names}
    rows["peak_time"] = rows["overshoot"]
    rows["phase_margin"] = rows["gain_crossover"] = abs(figures["phase_margin"]).argmin()
    rows["gain_margin"] = rows["phase_crossover"] = abs(figures["gain_margin"]).argmin()
    return Metrics(True, **{name: float(figures[name][row]) for name, row in rows.items()})


def _verdict(
    task: Task, corners: tuple[Corner, ...], metrics: Metrics, failed: list[Specification]
) -> tuple[bool, str]:
    if not metrics.stable:
        count = sum(not corner.metrics.stable for corner in corners)
        where = f" in {count} of its {len(corners)} cases" if count and len(corners) > 1 else ""
        when = f" when sampled every {task.sample_time:g} s" if task.sample_time else ""
        return False, f"The loop is unstable{where}{when}, so it has no step metrics."
    faults = []
    if failed:
        faults.append(f"Not met: {'; '.join(_shortfall(each, metrics) for each in failed)}.")
    if task.step and not math.isfinite(metrics.settling_time):
        faults.append(f"The voltage does not settle within {task.end:g} s of the step.")
    if faults:
        return False, " ".join(faults)
    meets = " and meets every specification" if task.specifications else ""
    return True, f"The loop is stable{meets}{' at every corner' if len(corners) > 1 else ''}."


def _shortfall(specification: Specification, metrics: Metrics) -> str:
    label, unit = LABELS[specification.metric]
    value = getattr(metrics, specification.metric)
    shown = next(
        (text for n in range(4, 17) if float(text := f"{value:.{n}g}") != specification.limit), value
    )
    return f"{label} is {shown}{unit}, but should be {specification.demand}"
