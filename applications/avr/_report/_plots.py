"""Pictures of a design."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wildtune._support import BLUE, GREEN, GREY, ORANGE, RED, SKY, Array, figure_for, interpreting, new_figure

from .._model import EFFORT, LOAD, SET_POINT, pure_derivatives
from .._tuning import UNSTABLE, Assessment, before, open_loop, own_label, regulator_output, response

_POINTS = 1000
_MOST_CURVES = 64
_LIMIT: dict[str, Any] = {"color": RED, "linestyle": "--", "linewidth": 1}


@interpreting()
def step_picture(design: Assessment, ax: Axes | None = None) -> Figure:
    figure, axes = figure_for(ax)
    times = _times(design, beside=True)
    _before_and_after(axes, design, times, partial(response, path=SET_POINT))
    _draw_step_specifications(axes, design, times)
    _label(axes, "Step response", "terminal voltage, per unit of step", times)
    return figure


def disturbance(design: Assessment) -> Figure:
    figure, axes = new_figure()
    times = np.linspace(0, design.horizon, _POINTS)
    _before_and_after(axes, design, times, partial(response, path=LOAD))
    axes.axhline(0, color=GREY, linewidth=0.8)
    _label(axes, "Load disturbance", "change in voltage, per unit of load step", times)
    return figure


def effort(design: Assessment) -> Figure:
    task = design._task
    figure, _ = new_figure(2, size=(7, 6)) if task.step else new_figure()
    axes, times = figure.axes[0], _times(design)
    _before_and_after(axes, design, times, partial(response, path=EFFORT))
    if limit := design.specifications.get("max_effort"):
        axes.axhline(task.frequency_response.sign * limit, label=f"effort limit, {limit:g}", **_LIMIT)
    title = ("Field voltage" if task.plant.unit else "Control effort") + (
        ", after the ideal derivative's impulse" if pure_derivatives(design.gains) else ""
    )
    _label(axes, title, "output, per unit of step", times)
    if task.step:
        _draw_regulator_output(figure.axes[1], design, times, task.step)
    return figure


def through_limits(design: Assessment) -> Figure:
    figure, _ = new_figure(2, 2, size=(9, 6))
    times, sizes = _times(design, beside=True), list(filter(None, design._task.steps))
    for column, step in enumerate((max(sizes), min(sizes))):
        _before_and_after(figure.axes[column], design, times, partial(response, path=SET_POINT, step=step))
        _label(figure.axes[column], f"A step of {100 * step:+g}%", "voltage, per unit of step", times)
        _draw_regulator_output(figure.axes[2 + column], design, times, step)
    return figure


def _draw_regulator_output(axes: Axes, design: Assessment, times: Array, step: float) -> None:
    plant = design._task.plant
    _before_and_after(axes, design, times, partial(regulator_output, step=step))
    shown = axes.get_ylim()
    for index, limit in enumerate(plant.nominal.parameters.get("limits.regulator", ())):
        axes.axhline(limit, label="floor and ceiling" if index else None, **_LIMIT)
    axes.set_ylim(shown)
    _label(axes, "Field voltage" if plant.unit else "Regulator output", "per unit", times)


def drawn(design: Assessment) -> list[tuple[Assessment, str, str]]:
    """What the design replaces and then the design, each with its label and colour."""
    earlier = before(design)
    return [*([(earlier[1], earlier[0], GREY)] if earlier else []), (design, own_label(design), BLUE)]


def spread(design: Assessment) -> Figure:
    figure, axes = new_figure()
    times = _times(design)
    stable = [case for case, corner in enumerate(design.corners) if corner.cost < math.inf]
    stable.sort(key=lambda case: -design.corners[case].cost)
    for rank, case in enumerate(stable[:: math.ceil(len(stable) / _MOST_CURVES) or 1]):
        style = {"color": SKY, "linewidth": 0.9} if rank else {"color": ORANGE, "zorder": 3}
        label = {0: "worst case", 1: "corners"}.get(rank)
        axes.plot(times, response(design, SET_POINT, times, case), label=label, **style)
    if 0 in stable:
        axes.plot(times, response(design, SET_POINT, times), color=BLUE, label="nominal", zorder=3)
    if unstable := len(design.corners) - len(stable):
        axes.plot([], [], " ", label=f"{unstable} unstable, not drawn")
    _draw_step_specifications(axes, design, times)
    _label(axes, "Spread over the corners", "terminal voltage, per unit of step", times)
    return figure


def bode(design: Assessment) -> Figure:
    figure, (top, bottom) = new_figure(2, size=(7, 5.5))
    metrics = design.corners[0].metrics
    crossovers = [each for each in (metrics.gain_crossover, metrics.phase_crossover) if 0 < each < math.inf]
    crossovers = crossovers or [design._task.frequency_response.reach()]
    frequencies = np.geomspace(min(crossovers) / 100, max(crossovers) * 20, _POINTS)
    for each, name, colour in drawn(design):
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


def _times(design: Assessment, *, beside: bool = False) -> Array:
    """Long enough for the design to settle in every case, and perhaps what it replaces, within reason."""
    settled = design._figures["settling_time"][design._figures["growth"] < 0].tolist()
    own = 2 * max([*settled, design.specifications.get("max_settling_time", 0.0)])
    end = own if 0 < own < math.inf and settled else design.horizon
    if beside and (other := drawn(design)[0][0]).corners[0].cost < math.inf:
        end = max(end, min(1.1 * other.corners[0].metrics.settling_time, 3 * end))
    return np.linspace(0, min(end, design._task.end), _POINTS)


def _before_and_after(axes: Axes, design: Assessment, times: Array, trace: Callable[..., Array]) -> None:
    for each, name, colour in drawn(design):
        if each._figures["growth"][0, 0] < 0:
            axes.plot(times, trace(each, times=times), color=colour, label=name)
        else:
            axes.plot([], [], color=colour, label=f"{name}: unstable, not drawn")


def _draw_step_specifications(axes: Axes, design: Assessment, times: Array) -> None:
    limits, band = design.specifications, design._task.settling_band / 100
    final = design._figures["final"][0, 0] if design.cost < math.inf else 1.0
    axes.axhspan(
        final * (1 - band), final * (1 + band), color=GREEN, alpha=0.15, lw=0, label=f"{100 * band:g}% band"
    )
    if (overshoot := limits.get("max_overshoot")) is not None:
        axes.axhline(final * (1 + overshoot / 100), label=f"overshoot limit, {overshoot:g}%", **_LIMIT)
    if settling := limits.get("max_settling_time"):
        axes.axvline(settling, color=RED, linestyle=":", label=f"settling limit, {settling:g} s")
    if (rise := limits.get("max_rise_time")) and design.cost < math.inf:
        start = times[np.argmax(response(design, SET_POINT, times) / final >= 0.1)]
        axes.plot(start + rise, 0.9 * final, "<", color=RED, label=f"90% by here, to rise in {rise:g} s")


def _label(axes: Axes, title: str, quantity: str, times: Array) -> None:
    axes.set(title=title, xlabel="time (s)", ylabel=quantity, xlim=(-0.01 * times[-1], times[-1]))
    _legend(axes)


def _legend(axes: Axes) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")
