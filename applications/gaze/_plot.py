"""The picture of a correction."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wildtune._support import BLUE, GREY, ORANGE, FilePath, new_figure, save_figure

if TYPE_CHECKING:
    from ._correction import Correction

_SYMBOLS = {"pixels": " px", "degrees": "°", "mm": " mm", "fractions": ""}


def draw(correction: "Correction", path: FilePath | None) -> Figure:
    """A panel for each eye."""
    eyes = list(correction.models)
    figure, _ = new_figure(1, len(eyes), size=(1.5 + 4.75 * len(eyes), 4))
    for panel, eye in zip(figure.axes, eyes, strict=True):
        _draw_eye(panel, correction, eye)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    if path is not None:
        save_figure(figure, path)
    return figure


def _draw_eye(panel: Axes, correction: "Correction", eye: str) -> None:
    fit, ruler = correction._fits[eye], correction._ruler
    units = ruler.scales[0]
    targets, raw, corrected = (ruler.convert(each, units) for each in (fit.targets, fit.raw, fit.held_out))
    panel.plot(*np.stack([raw, corrected]).transpose(2, 0, 1), color=GREY, linewidth=0.8)
    panel.plot(*targets.T, "+", color="black", markersize=13, label="target")
    panel.plot(*raw.T, "o", color=ORANGE, markerfacecolor="none", markeredgewidth=1.5, label="raw gaze")
    panel.plot(*corrected.T, "o", color=BLUE, markersize=4, label="corrected, with this target left out")
    panel.set(xlabel=f"x ({units})", ylabel=f"y ({units})")
    panel.set_title(_title(correction, eye), fontsize="medium")
    panel.set_aspect("equal", adjustable="datalim")
    panel.margins(0.08)
    panel.invert_yaxis()


def _title(correction: "Correction", eye: str) -> str:
    changes = [
        " → ".join(f"{size:.3g}" for size in correction.error(eye=eye, units=units) if np.isfinite(size))
        + _SYMBOLS[units]
        for units in correction._ruler.scales
    ]
    return f"{eye} ({correction.models[eye]}): error {', '.join(changes)}"
