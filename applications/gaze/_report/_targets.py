"""The picture of a correction."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wildtune._support import BLUE, GREY, ORANGE, FilePath, new_figure, save_figure

from .._correction import EyeFit
from .._geometry import Ruler

_SYMBOLS = {"pixels": " px", "degrees": "°", "mm": " mm", "fractions": ""}


def draw_targets(fits: dict[str, EyeFit], ruler: Ruler, path: FilePath | None) -> Figure:
    """A panel for each eye."""
    figure, _ = new_figure(1, len(fits), size=(1.5 + 4.75 * len(fits), 4))
    for panel, (eye, fit) in zip(figure.axes, fits.items(), strict=True):
        _draw_eye(panel, eye, fit, ruler)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    if path is not None:
        save_figure(figure, path)
    return figure


def _draw_eye(panel: Axes, eye: str, fit: EyeFit, ruler: Ruler) -> None:
    units = ruler.scales[0]
    targets, raw, corrected = (ruler.convert(each, units) for each in (fit.targets, fit.raw, fit.held_out))
    panel.plot(*np.stack([raw, corrected]).transpose(2, 0, 1), color=GREY, linewidth=0.8)
    panel.plot(*targets.T, "+", color="black", markersize=13, label="target")
    panel.plot(*raw.T, "o", color=ORANGE, markerfacecolor="none", markeredgewidth=1.5, label="raw gaze")
    panel.plot(*corrected.T, "o", color=BLUE, markersize=4, label="corrected, with this target left out")
    panel.set(xlabel=f"x ({units})", ylabel=f"y ({units})")
    panel.set_title(_title(eye, fit, ruler), fontsize="medium")
    panel.set_aspect("equal", adjustable="datalim")
    panel.margins(0.08)
    panel.invert_yaxis()


def _title(eye: str, fit: EyeFit, ruler: Ruler) -> str:
    changes = [
        " → ".join(f"{size:.3g}" for size in fit.error(ruler, units) if np.isfinite(size)) + _SYMBOLS[units]
        for units in ruler.scales
    ]
    return f"{eye} ({fit.model}): error {', '.join(changes)}"
