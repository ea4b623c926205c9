"""The picture of a front."""

from collections.abc import Sequence
from typing import cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._support import BLUE, Array, FilePath, literal, new_figure, save_figure

_LOG_RATIO = 1000  # positive values that span more than this get a logarithmic axis


def draw(values: Array, names: Sequence[str], path: FilePath | None, ax: Axes | None) -> Figure:
    """A dot for each row of two or three objectives."""
    panel = new_figure(size=(6, 4.5))[1] if ax is None else ax
    figure = cast(Figure, panel.figure.figure)
    labels = [literal(name) for name in names]
    scales = [_scale(column) for column in values.T]
    if len(names) == 2:
        panel.scatter(values[:, 0], values[:, 1], s=16, color=BLUE)
    else:
        dots = panel.scatter(values[:, 0], values[:, 1], c=values[:, 2], s=28, norm=scales[2])
        panel.figure.colorbar(dots, ax=panel, label=labels[2])
    panel.set(xlabel=labels[0], ylabel=labels[1], xscale=scales[0], yscale=scales[1])
    if not len(values):
        panel.text(0.5, 0.5, "No feasible point", ha="center", transform=panel.transAxes)
    if path is not None:
        save_figure(figure, path)
    return figure


def _scale(column: Array) -> str:
    """Logarithmic if the values span many decades, and most of them would lie against the axis."""
    if not len(column) or column.min() <= 0 or column.max() < _LOG_RATIO * column.min():
        return "linear"
    return "log" if (column < column.max() / 20).mean() > 0.6 else "linear"
