"""Pictures of a design."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wildtune._support import BLUE, GREEN, GREY, ORANGE, RED, SKY, Array, new_figure

from .._analysis import DISTURBED, EFFORT, VOLTAGE
from .._model import pure_derivatives
from .._tuning import UNSTABLE, Assessment, before, open_loop, own_label, regulator_output, response

_POINTS = 1000
_MOST_CURVES = 64
_LIMIT: dict[str, Any] = {"color": RED, "linestyle": "--", "linewidth": 1}


def step_picture(design: Assessment) -> Figure:
    figure, axes = new_figure()
    times = _times(design, before(design)[1])
    _before_and_after(axes, design, times, partial(response, signal=VOLTAGE))
    _draw_step_specifications(axes, design, times)
    _label(axes, "Step response", "terminal voltage, per unit of step", times)
    return figure


def disturbance(design: Assessment) -> Figure:
    figure, axes = new_figure()
    times = np.linspace(0, design.horizon, _POINTS)
    _before_and_after(axes, design, times, partial(response, signal=DISTURBED))
    axes.axhline(0, color=GREY, linewidth=0.8)
    _label(axes, "Load disturbance", "change in voltage, per unit of load step", times)
    return figure


def effort(design: Assessment) -> Figure:
    task = design._task
    figure, _ = new_figure(2, size=(7, 6)) if task.step else new_figure()
    axes, times = figure.axes[0], _times(design)
    _before_and_after(axes, design, times, partial(response, signal=EFFORT))
    if limit := design.specifications.get("max_effort"):
        axes.axhline(task.sweep.sign * limit, label=f"effort limit, {limit:g}", **_LIMIT)
    title = "Control effort" + (
        ", after the ideal derivative's impulse" if pure_derivatives(design.gains) else ""
    )
    _label(axes, title, "output, per unit of step", times)
    if task.step:
        axes = figure.axes[1]
        _before_and_after(axes, design, times, regulator_output)
        for index, limit in enumerate(task.plant.nominal.parameters.get("limits.regulator", ())):
            axes.axhline(limit, label="floor and ceiling" if index else None, **_LIMIT)
        _label(axes, f"Regulator output for a step of {task.step:g}", "per unit", times)
    return figure


def spread(design: Assessment) -> Figure:
    figure, axes = new_figure()
    times = _times(design)
    stable = [case for case, corner in enumerate(design.corners) if corner.metrics.stable]
    stable.sort(key=lambda case: -design.corners[case].cost)
    for rank, case in enumerate(stable[:: math.ceil(len(stable) / _MOST_CURVES) or 1]):
        style = {"color": SKY, "linewidth": 0.9} if rank else {"color": ORANGE, "zorder": 3}
        label = {0: "worst case", 1: "corners"}.get(rank)
        axes.plot(times, response(design, VOLTAGE, times, case), label=label, **style)
    if 0 in stable:
        axes.plot(times, response(design, VOLTAGE, times), color=BLUE, label="nominal", zorder=3)
    if unstable := len(design.corners) - len(stable):
        axes.plot([], [], " ", label=f"{unstable} unstable, not drawn")
    _draw_step_specifications(axes, design, times)
    _label(axes, "Spread over the corners", "terminal voltage, per unit of step", times)
    return figure


def bode(design: Assessment) -> Figure:
    figure, (top, bottom) = new_figure(2, size=(7, 5.5))
    metrics = design.corners[0].metrics
    crossovers = [each for each in (metrics.gain_crossover, metrics.phase_crossover) if 0 < each < math.inf]
    crossovers = crossovers or [design._task.sweep.reach()]
    frequencies = np.geomspace(min(crossovers) / 100, max(crossovers) * 20, _POINTS)
    label, earlier = before(design)
    for each, name, colour in ((earlier, label, GREY), (design, own_label(design), BLUE)):
        gain, phase = open_loop(each, frequencies)
        top.semilogx(frequencies, gain, color=colour, label=name)
        bottom.semilogx(frequencies, phase, color=colour)
    if math.isfinite(metrics.gain_margin):
        text = f"gain margin {metrics.gain_margin:.1f} dB"
        top.vlines(metrics.phase_crossover, -metrics.gain_margin, 0, GREEN, linewidth=2.5, label=text)
    if math.isfinite(metrics.phase_margin):
        text = f"phase margin {metrics.phase_margin:.1f} deg"
        bottom.vlines(
            metrics.gain_crossover, -180, metrics.phase_margin - 180, GREEN, linewidth=2.5, label=text
        )
    for axes, level, keyword, sign in (
        (top, 0, "min_gain_margin", -1),
        (bottom, -180, "min_phase_margin", 1),
    ):
        axes.axhline(level, color="black", linewidth=0.8)
        if least := design.specifications.get(keyword):
            axes.axhline(level + sign * least, label=f"least margin, {least:g}", **_LIMIT)
        axes.set_xlim(frequencies[0], frequencies[-1])
        _legend(axes)
    top.set(title="Open loop", ylabel="gain (dB)")
    bottom.set(xlabel="frequency (rad/s)", ylabel="phase (deg)", ylim=(max(bottom.get_ylim()[0], -360), None))
    return figure


def convergence(design: Assessment) -> Figure:
    figure, axes = new_figure()
    history = design._history[design._history["fun"] < UNSTABLE / 2]
    met = history["constr_violation"] == 0
    if not met.all():
        axes.plot(
            history["nfev"][~met], history["fun"][~met], ".", color=ORANGE, label="fails a specification"
        )
    if met.any():
        counts, costs = [*history["nfev"][met], design.nfev], [*history["fun"][met], history["fun"][met][-1]]
        axes.step(counts, costs, where="post", color=BLUE, label="best so far")
    axes.set(xscale="log", yscale="log" if (history["fun"] > 0).all() else "linear")
    axes.set(title=f"Convergence of {design.method}", xlabel="evaluations", ylabel=design.criterion.upper())
    _legend(axes)
    return figure


def _times(design: Assessment, other: Assessment | None = None) -> Array:
    """Long enough for the design to settle in every case, and for the other too, within reason."""
    settled = [corner.metrics.settling_time for corner in design.corners if corner.metrics.stable]
    own = 2 * max([*settled, design.specifications.get("max_settling_time", 0.0)])
    end = own if 0 < own < math.inf and settled else design.horizon
    if other and other.corners[0].metrics.stable:
        end = max(end, min(1.1 * other.corners[0].metrics.settling_time, 3 * end))
    return np.linspace(0, min(end, design._task.end), _POINTS)


def _before_and_after(axes: Axes, design: Assessment, times: Array, trace: Callable[..., Array]) -> None:
    label, earlier = before(design)
    for each, name, colour in ((earlier, label, GREY), (design, own_label(design), BLUE)):
        if each.corners[0].metrics.stable:
            axes.plot(times, trace(each, times=times), color=colour, label=name)
        else:
            axes.plot([], [], color=colour, label=f"{name}: unstable, not drawn")


def _draw_step_specifications(axes: Axes, design: Assessment, times: Array) -> None:
    limits, band = design.specifications, design._task.settling_band / 100
    final = response(design, VOLTAGE, np.array([design._task.end]))[0] if design.metrics.stable else 1.0
    axes.axhspan(
        final * (1 - band), final * (1 + band), color=GREEN, alpha=0.15, lw=0, label=f"{100 * band:g}% band"
    )
    if (overshoot := limits.get("max_overshoot")) is not None:
        axes.axhline(final * (1 + overshoot / 100), label=f"overshoot limit, {overshoot:g}%", **_LIMIT)
    if settling := limits.get("max_settling_time"):
        axes.axvline(settling, color=RED, linestyle=":", label=f"settling limit, {settling:g} s")
    if (rise := limits.get("max_rise_time")) and design.metrics.stable:
        start = times[np.argmax(response(design, VOLTAGE, times) / final >= 0.1)]
        axes.plot(start + rise, 0.9 * final, "<", color=RED, label=f"90% by here, to rise in {rise:g} s")


def _label(axes: Axes, title: str, quantity: str, times: Array) -> None:
    axes.set(title=title, xlabel="time (s)", ylabel=quantity, xlim=(-0.01 * times[-1], times[-1]))
    _legend(axes)


def _legend(axes: Axes) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")
