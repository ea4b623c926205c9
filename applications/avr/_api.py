"""`tune` and `check`."""

import dataclasses
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from wildtune._support import InputError

from ._design import Design
from ._model import CONTROLLERS, Gains, load_plant, parse_controller, parse_gains, relative_degree
from ._tuning import WELL_DAMPED, Assessment, Bounds, Task, cautions, judge, parse_specifications

if TYPE_CHECKING:
    from wildtune.optimizers import Method

GivenGains = Mapping[str, float] | Sequence[float]


def tune(
    plant: Any = None,
    sensor: Any = None,
    *,
    controller: str | None = None,
    criterion: str | None = None,
    horizon: float | None = None,
    bounds: Any = None,
    delay: float | None = None,
    limits: tuple[float, float] | None = None,
    step: float | None = None,
    disturbance_weight: float = 0.0,
    settling_band: float = 2.0,
    sample_time: float | None = None,
    present: GivenGains | None = None,
    method: "str | Method" = "auto",
    max_evals: int | None = None,
    polish: bool = True,
    seed: int | None = None,
    progress: bool = False,
    **specifications: float | None,
) -> Design:
    """Find the gains that minimise a criterion and meet specifications.

    Parameters
    ----------
    plant
        A continuous SISO python-control system, a model file, or ``"standard"`` (the default) or
        ``"ac8b"``. With a list of systems, or a file with ranges, the worst case is tuned.
    sensor
        A python-control system in the feedback path. By default the model's, or else 1.
    controller
        ``"pi"``, ``"pid"``, ``"pidf"``, ``"pidd2"``, ``"pidd2f"`` or ``"fopid"``. By default ``"pid"``,
        or ``"pidf"`` where a derivative filter is needed or the present gains have one.
    criterion
        ``"itae"``, ``"itse"``, ``"iae"``, ``"ise"`` or ``"zlg"``, optimised under only the specifications
        that are given. By default ITAE with overshoot at most 5%, phase margin at least 50 degrees,
        gain margin at least 6 dB and Ms at most 1.6.
    horizon
        Seconds over which the criterion is taken. By default 10, or more for a slow plant.
    bounds
        One ``(low, high)`` pair for all gains, a pair for each, or a dict of pairs by name. Those
        not given are derived from the plant.
    delay
        Seconds of delay in the forward path.
    limits
        The floor and ceiling of the regulator's output. They act when there is a `step`.
    step
        Judge a step of this size in the nonlinear simulation, with limits and saturation. Without a
        `criterion`, the gains must also suit a small step.
    disturbance_weight
        Adds this multiple of the criterion for a unit load step at the plant's input.
    settling_band
        In percent.
    sample_time
        Allow for the hold's delay of half a sample, give discrete coefficients, and check that the
        sampled loop is stable.
    present
        The gains in service, for comparison.
    method, max_evals, polish, seed, progress
        As for `wildtune.minimize`.
    **specifications
        Any of ``max_overshoot`` (percent), ``max_rise_time``, ``max_settling_time`` (seconds),
        ``min_phase_margin`` (degrees), ``min_gain_margin`` (dB), ``max_ms`` and ``max_effort``.

    Returns
    -------
    Design
        If the specifications cannot all be met, the nearest design, with ``success`` false.

    Raises
    ------
    wildtune.InputError
        For bad input, and when no gains within the bounds stabilise the plant.

    Examples
    --------
    >>> design = tune(criterion="itae", bounds=(0.2, 2), max_overshoot=5, max_ms=1.4, seed=0)
    >>> round(design.cost, 4)
    0.0375
    """
    from ._tuning import search

    loaded = load_plant(plant, sensor, delay, limits)
    task = Task(
        loaded,
        "itae" if criterion is None else criterion,
        parse_specifications(
            specifications, (WELL_DAMPED if criterion is None else {}) | loaded.specifications
        ),
        horizon=horizon,
        settling_band=settling_band,
        disturbance_weight=disturbance_weight,
        step=step,
        sample_time=sample_time,
    )
    in_service = _in_service(task, present)
    present_filter = (in_service or {}).get("tf", 0.0)
    if controller is None:
        direct = any(relative_degree(loop.open) == 0 for loop in loaded.loops)
        controller = "pidf" if direct or task.why_filter({"kd": 1.0}) or present_filter else "pid"
    least_filter = max(present_filter, (sample_time or 0) / 2)  # Tustin's rule makes a shorter one ring
    box = Bounds(CONTROLLERS[parse_controller(controller)], bounds, task.sweeps, least_filter)
    task.check_filter(box.sharpest())
    searched = task.with_small_step().with_sensed_target() if criterion is None else task
    found = search(
        searched, box, in_service, max_evals, seed, method=method, polish=polish, progress=progress
    )
    design = judge(task, found.gains)
    if found.interrupted:
        design = dataclasses.replace(design, success=False, message=f"Interrupted. {design.message}")
    elif design.failed:
        message = f"No gains were found that meet every specification; these come nearest. {design.message}"
        design = dataclasses.replace(design, message=message)
    details = {"bounds": box.spans, "method": found.method, "seed": found.seed, "nfev": found.nfev}
    return _delivered(
        design, box.reached(found.gains), _present=in_service, _history=found.history, **details
    )


def check(
    gains: GivenGains | None = None,
    plant: Any = None,
    sensor: Any = None,
    *,
    controller: str | None = None,
    criterion: str = "itae",
    horizon: float | None = None,
    delay: float | None = None,
    limits: tuple[float, float] | None = None,
    step: float | None = None,
    disturbance_weight: float = 0.0,
    settling_band: float = 2.0,
    sample_time: float | None = None,
    present: GivenGains | None = None,
    **specifications: float | None,
) -> Design:
    """Judge given gains.

    Parameters
    ----------
    gains
        A dict such as ``design.gains`` or ``design.standard_form``, or numbers in the order of the
        first. By default the model's present gains.
    controller
        Needed only for four or five unnamed gains, which fit two controllers.
    plant, sensor, criterion, horizon, delay, limits, step, disturbance_weight, settling_band
        As for `tune`.
    sample_time, present, **specifications
        As for `tune`, but there are no default specifications.

    Returns
    -------
    Design
        With ``success`` false if the loop is unstable or fails a specification.

    Examples
    --------
    >>> round(check([1.2837, 1.3392, 0.7780]).metrics.phase_margin, 1)
    41.5
    """
    loaded = load_plant(plant, sensor, delay, limits)
    if (gains := loaded.present if gains is None else gains) is None:
        raise InputError("there are no gains to check: give them, or put them in the model's [present] table")
    named = parse_gains(gains, controller)
    task = Task(
        loaded,
        criterion,
        parse_specifications(specifications, loaded.specifications),
        horizon=horizon,
        settling_band=settling_band,
        disturbance_weight=disturbance_weight,
        step=step,
        sample_time=sample_time,
    )
    task.check_filter(named)
    return _delivered(judge(task, named), [], _present=_in_service(task, present))


def _in_service(task: Task, present: GivenGains | None) -> Gains | None:
    return task.plant.present if present is None else parse_gains(present)


def _delivered(design: Assessment, notes: list[str], **details: Any) -> Design:
    """Refuse a horizon that misses the response, and give the warnings."""
    task = design._task
    if task.horizon_given and design._risen > task.horizon:
        when = f"at {design._risen:.3g} s" if math.isfinite(design._risen) else "later, if ever"
        raise InputError(
            f"the horizon of {task.horizon:g} s is shorter than the rise: the voltage reaches 90% {when}; "
            "give a longer horizon"
        )
    notes = [*task.plant.notes, *notes, *cautions(design)]
    for note in notes:
        warnings.warn(note, stacklevel=3)
    details["warnings"] = tuple(notes)
    return Design(**vars(design) | details)
