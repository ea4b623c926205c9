"""Pictures of a machine on load."""

import math

import numpy as np
from matplotlib.figure import Figure

from wildtune._support import GREY, RED, new_figure

from .._analysis import SWINGS
from .._model import OperatingPoint
from .._tuning import Assessment, damping_at, modes, swing
from ._plots import drawn

_GRID = 9  # points along each side of the map
_STEP = 0.02
_LEVELS = [-20, -10, -5, 0, 3, 5, 10, 15, 20, 30]


def _shown(design: Assessment) -> list[tuple[Assessment, str, str]]:
    return [each for each in drawn(design) if each[1] != "no controller"]


def _worst_point(design: Assessment) -> OperatingPoint:
    return design._task.points[int(np.argmin([point.damping for point in design.operating_points]))]


def mode_map(design: Assessment) -> Figure:
    figure, axes = new_figure()
    top, left, right = 2 * math.pi * SWINGS[1], -4.0, 1.0
    for each, name, colour in _shown(design):
        poles = modes(each)
        poles = poles[(poles.imag >= 0) & (poles.imag <= top)]
        axes.plot(poles.real, poles.imag / (2 * math.pi), "x", color=colour, label=name, markeredgewidth=2)
        right = max(right, 1.2 * poles.real.max(initial=0))
    for percent in (0, 5, 10, 20):
        end = -top * percent / math.sqrt(100**2 - percent**2)
        axes.plot([0, end], [0, SWINGS[1]], color=GREY if percent else RED, linewidth=0.8, linestyle="--")
        axes.annotate(f" {percent}%", (end, SWINGS[1]), va="top", fontsize="small")
    axes.set(title="Modes on load", xlabel="real part (1/s)", ylabel="frequency (Hz)")
    axes.set(xlim=(left, right), ylim=(-0.05, SWINGS[1]))
    axes.legend(fontsize="small", loc="center left")
    return figure


def damping_map(design: Assessment) -> Figure:
    shown, own, reactive = _shown(design), design._task.points, _worst_point(design).reactive_power
    figure, _ = new_figure(1, len(shown), size=(2 + 3.5 * len(shown), 4))
    marks = np.array([(point.grid_reactance, point.power) for point in own]).T
    reactances = np.linspace(min(0.1, marks[0].min()), max(0.8, 1.1 * marks[0].max()), _GRID)
    powers = np.linspace(min(0.2, marks[1].min()), max(1.0, marks[1].max()), _GRID)
    points = [OperatingPoint(x, p, reactive) for p in powers.tolist() for x in reactances.tolist()]
    for axes, (each, name, _) in zip(figure.axes.copy(), shown, strict=True):
        damping = damping_at(each, points).reshape(_GRID, _GRID)
        filled = axes.contourf(
            reactances, powers, damping, _LEVELS, cmap="RdBu", vmin=-25, vmax=25, extend="both"
        )
        axes.plot(*marks, "ko", clip_on=False)
        axes.set(
            title=f"{name}, at Q {reactive:g}", xlabel="grid reactance (per unit)", ylabel="power (per unit)"
        )
    figure.colorbar(filled, ax=figure.axes, label="damping (%); blank where it drifts out of step")
    return figure


def rotor_swing(design: Assessment) -> Figure:
    figure, axes = new_figure()
    point, times = _worst_point(design), np.linspace(0, 10, 1000)
    angles = np.zeros(1)
    for each, name, colour in _shown(design):
        with np.errstate(all="ignore"):
            angles = np.clip(_STEP * swing(each, point, times), -180, 180)
        axes.plot(times, angles, color=colour, label=name)
    if design.metrics.stable:  # so that a swing that grows does not flatten the design's
        reach = 3 * abs(angles).max()
        axes.set_ylim(np.clip(axes.get_ylim(), -reach, reach).tolist())
    axes.set(title=f"Rotor after a {_STEP:.0%} step of the set point, at {point}", xlim=(0, times[-1]))
    axes.set(xlabel="time (s)", ylabel="change of rotor angle (deg)")
    axes.legend(fontsize="small")
    return figure
