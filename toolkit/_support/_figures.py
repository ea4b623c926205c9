"""One look for every picture, drawn without pyplot so that no display or global state is needed."""

import io
from typing import Any

from matplotlib.figure import Figure

from ._output import check_picture, write_bytes
from ._types import FilePath

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = PALETTE = (
    "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#777777",
)  # fmt: skip


def new_figure(rows: int = 1, columns: int = 1, size: tuple[float, float] = (7, 4)) -> tuple[Figure, Any]:
    """Return a figure of `size` inches and its axes, shaped as ``pyplot.subplots`` shapes them."""
    figure = Figure(figsize=size, dpi=110, layout="constrained")
    axes = figure.subplots(rows, columns)
    for panel in figure.axes:
        panel.set_prop_cycle(color=PALETTE)
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.25)
    return figure, axes


def figure_for(ax: Any) -> tuple[Figure, Any]:
    """The user's axes and their figure, or else new ones."""
    return new_figure() if ax is None else (ax.figure, ax)


def literal(text: str) -> str:
    """Users' text as a label: Matplotlib would read ``$`` as mathematics, and hide a leading ``_``."""
    text = text.replace("$", r"\$")
    return " " + text if text.startswith("_") else text


def save_figure(figure: Figure, path: FilePath) -> None:
    """Write a picture in the format that its suffix names, all of it or none."""
    picture = io.BytesIO()
    figure.savefig(picture, format=check_picture(path))
    write_bytes(path, picture.getvalue())
