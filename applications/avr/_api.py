"""`tune` and `check`."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from wildtune._support import InputError

from ._design import Design
from ._model import Gains, Plant, load_plant, operating_points, parse_gains, parse_stabiliser
from ._tuning import WELL_DAMPED, Assessment, Task, cautions, judge, parse_specifications

if TYPE_CHECKING:
    from wildtune.optimizers import Method

GivenGains = Mapping[str, float] | Sequence[float]
Several = float | Sequence[float] | None

STABILISED_DAMPING = 10.0  # percent: the floor that a stabiliser is tuned for unless another is given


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
    bus: int | None = None,
    id: str | int | None = None,
    grid_reactance: Several = None,
    power: Several = None,
    reactive_power: Several = None,
    frequency: float | None = None,
    stabiliser: bool = False,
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
        A SISO system of python-control or `scipy.signal`, a model file, a ``.dyr`` file, or ``"standard"``
        (the default) or ``"ac8b"``. With a list of systems, or a file with ranges, the worst case is tuned.
    sensor
        A system in the feedback path. By default the model's, or else 1.
    controller
        ``"pi"``, ``"pid"``, ``"pidf"``, ``"pidd2"``, ``"pidd2f"`` or ``"fopid"``. By default ``"pid"``,
        or ``"pidf"`` where a derivative filter is needed or the present gains have one. A unit of a
        ``.dyr`` file has the settings of its own exciter instead.
    criterion
        ``"itae"``, ``"itse"``, ``"iae"``, ``"ise"`` or ``"zlg"``, optimised under only the specifications
        that are given. By default the design is one for service: the least ITAE with overshoot at most
        5%, phase margin at least 50 degrees, gain margin at least 6 dB and Ms at most 1.6. It also recovers
        from a load step, is no worse than the present gains, and has at most three times their noise gain.
    horizon
        Seconds over which the criterion is taken. By default 10, or more for a slow plant.
    bounds
        One ``(low, high)`` pair for all gains, a pair for each, or a dict of pairs by name. Those
        not given are derived from the plant. Naming ``b`` or ``c`` tunes that set-point weight.
    delay
        Seconds of delay in the forward path.
    limits
        The floor and ceiling of the regulator's output. With limits, the specifications must also hold
        for steps of 2% and 5%, up and down.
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
        The gains in service.
    bus, id
        The unit of a ``.dyr`` file.
    grid_reactance, power, reactive_power
        Put the machine on load, at every combination of these values, in per unit of its own base. The
        power is 0.9 and the reactive power 0 unless given.
    frequency
        Of the grid, in Hz. By default the model's, or else 60.
    stabiliser
        Also tune a speed-input stabiliser, for a damping of ``min_damping`` or else 10%.
    method, max_evals, polish, seed, progress
        As for `wildtune.minimize`.
    **specifications
        Any of ``max_overshoot`` (percent), ``max_rise_time``, ``max_settling_time`` (seconds),
        ``min_phase_margin`` (degrees), ``min_gain_margin`` (dB), ``max_ms``, ``max_effort``,
        ``max_noise_gain``, ``max_bandwidth`` (Hz) and ``min_damping`` (percent, on load).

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
    from ._tuning import Search, tuned

    task = task_for(
        plant, sensor, criterion=criterion, horizon=horizon, delay=delay, limits=limits, step=step,
        disturbance_weight=disturbance_weight, settling_band=settling_band, sample_time=sample_time,
        grid_reactance=grid_reactance, power=power, reactive_power=reactive_power, frequency=frequency,
        bus=bus, id=id, stabiliser=stabiliser, **specifications,
    )  # fmt: skip
    asked = {
        *task.plant.specifications,
        *(name for name, limit in specifications.items() if limit is not None),
    }
    search, in_service = (
        Search(max_evals, seed, method=method, polish=polish, progress=progress),
        named(task.plant, present),
    )
    design = tuned(
        task, in_service, asked, search, controller=controller, bounds=bounds, stabiliser=stabiliser
    )
    return _delivered(design, in_service)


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
    bus: int | None = None,
    id: str | int | None = None,
    grid_reactance: Several = None,
    power: Several = None,
    reactive_power: Several = None,
    frequency: float | None = None,
    stabiliser: GivenGains | None = None,
    **specifications: float | None,
) -> Design:
    """Judge given gains.

    Parameters
    ----------
    gains
        A dict such as ``design.gains`` or ``design.standard_form``, or numbers in the order of the
        first. By default the model's present gains. A dict may add the set-point weights ``b`` and ``c``,
        and for a unit it need hold only the settings that change.
    controller
        Needed only for four or five unnamed gains, which fit two controllers.
    plant, sensor, criterion, horizon, delay, limits, step, disturbance_weight, settling_band
        As for `tune`.
    stabiliser
        A speed-input stabiliser in place of any that the machine has: ``ks``, ``tw`` and ``t1`` to ``t4``.
    sample_time, present, bus, id, grid_reactance, power, reactive_power, frequency, **specifications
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
    task = task_for(
        plant, sensor, criterion=criterion, horizon=horizon, delay=delay, limits=limits, step=step,
        disturbance_weight=disturbance_weight, settling_band=settling_band, sample_time=sample_time,
        grid_reactance=grid_reactance, power=power, reactive_power=reactive_power, frequency=frequency,
        bus=bus, id=id, **specifications,
    )  # fmt: skip
    if (checked := named(task.plant, gains, controller)) is None:
        raise InputError("there are no gains to check: give them, or put them in the model's [present] table")
    if stabiliser is not None:
        if not task.points:
            raise InputError("a stabiliser acts only on load: give --grid-reactance too, such as 0.4")
        task = task.with_stabiliser(parse_stabiliser(stabiliser))
    task.check_filter(checked)
    return _delivered(judge(task, checked), named(task.plant, present))


def task_for(
    plant: Any, sensor: Any, *, criterion: str | None = None, stabiliser: Any = False, **options: Any
) -> Task:
    """The `options` are those of `tune` that concern the plant, the task and the specifications."""

    def taken(*names: str) -> dict[str, Any]:
        return {name: options.pop(name) for name in names if name in options}

    loaded = load_plant(plant, sensor, **taken("bus", "id", "delay", "limits", "frequency"))
    points = operating_points(**taken("grid_reactance", "power", "reactive_power"))
    if stabiliser and not points:
        raise InputError("a stabiliser is tuned on load: give --grid-reactance too, such as 0.4")
    details = taken("horizon", "settling_band", "disturbance_weight", "step", "sample_time")
    limits = parse_specifications(options, default_limits(criterion, stabiliser) | loaded.specifications)
    for_service = criterion is None
    return Task(
        loaded,
        "itae" if criterion is None else criterion,
        limits,
        points=points,
        for_service=for_service,
        **details,
    )


def default_limits(criterion: str | None, stabiliser: bool) -> dict[str, float]:
    return (WELL_DAMPED if criterion is None else {}) | (
        {"min_damping": STABILISED_DAMPING} if stabiliser else {}
    )


def named(plant: Plant, gains: GivenGains | None, controller: str | None = None) -> Gains | None:
    """The user's gains by their names, or else the plant's present ones."""
    if plant.unit:
        return plant.unit.with_settings({} if gains is None else gains, controller)
    gains = plant.present if gains is None else gains
    return None if gains is None else parse_gains(gains, controller)


def _delivered(design: Assessment, present: Gains | None) -> Design:
    """Refuse a horizon that misses the response, and give the warnings."""
    task, risen = design._task, design._figures["risen"][0, 0]
    if task.horizon_given and risen > task.horizon:
        when = f"at {risen:.3g} s" if math.isfinite(risen) else "later, if ever"
        raise InputError(
            f"the horizon of {task.horizon:g} s is shorter than the rise: the voltage reaches 90% {when}; "
            "give a longer horizon"
        )
    notes = (*task.plant.notes, *design.warnings, *cautions(design))
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return Design(**vars(replace(design, warnings=notes, _present=present)))
