"""OTB's success and precision plots, and a strip of tracked frames."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from wildtune._support import BLUE, PALETTE, RED, literal, new_figure

from .._evaluation import DISTANCES, NEAR, OVERLAPS, Score
from .._imaging import Image
from .._records import Track

_STYLES = ("-", "--", ":", "-.")


def score_plots(scores: Mapping[str, Score]) -> Figure:
    """One curve for each tracker in each plot, with the best first in each legend."""
    figure, (success, precision) = new_figure(1, 2, (10, 4.2))
    looks = {
        name: {
            "color": PALETTE[index % len(PALETTE)],
            "linestyle": _STYLES[index // len(PALETTE) % len(_STYLES)],
        }
        for index, name in enumerate(scores)
    }
    for name, each in sorted(scores.items(), key=lambda item: -item[1].auc):
        success.plot(OVERLAPS, each.success_curve, label=f"{literal(name)} ({each.auc:.3f})", **looks[name])
    for name, each in sorted(scores.items(), key=lambda item: -item[1].precision):
        label = f"{literal(name)} ({each.precision:.3f})"
        precision.plot(DISTANCES, each.precision_curve, label=label, **looks[name])
    success.set(
        title="Success", xlabel="Overlap above", ylabel="Share of frames", xlim=(0, 1), ylim=(0, 1.02)
    )
    precision.set(title="Precision", xlabel="Centre error within (pixels)", xlim=(0, 50), ylim=(0, 1.02))
    success.legend(title="AUC", loc="lower left")
    precision.legend(title=f"At {NEAR} pixels", loc="lower right")
    return figure


def strip(pictures: Sequence[Image], track: Track, title: str) -> Figure:
    """Six annotated BGR frames, over the confidence in every frame."""
    figure, panels = new_figure(3, 3, (9, 5.6))
    grid = panels[0, 0].get_gridspec()
    grid.set_height_ratios([1, 1, 0.5])
    for panel, picture in zip(panels.flat, pictures, strict=False):
        panel.imshow(picture[..., ::-1])
        panel.set_axis_off()
    for panel in panels[2]:
        panel.remove()
    below, frames = figure.add_subplot(grid[2, :]), np.arange(1, len(track.found) + 1)
    below.plot(frames, track.confidence, color=BLUE)
    below.fill_between(frames, 1.05, where=~track.found, step="mid", color=RED, alpha=0.2, lw=0, label="lost")
    below.set(xlabel="Frame", ylabel="Confidence", xlim=(1, len(frames)), ylim=(0, 1.05))
    below.spines[["top", "right"]].set_visible(False)
    below.legend(loc="lower left", frameon=False)
    figure.suptitle(literal(title))
    return figure
