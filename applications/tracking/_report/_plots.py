"""Success and precision plots, a track's history, and strips of its frames."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from wildtune._support import BLUE, GREEN, PALETTE, RED, FilePath, literal, new_figure, save_figure

from .._evaluation import DISTANCES, NEAR, OVERLAPS, Score
from .._imaging import Image
from .._records import TrackRecord
from ._failures import MOST_FAILURES, Failure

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


def plot_history(track: TrackRecord, path: FilePath | None = None, ax: Any = None) -> Any:
    """Confidence and overlap in each frame, with the frames that were reported lost shaded."""
    ax = ax or new_figure(size=(10, 2.4))[1]
    frames = track.start + np.arange(len(track.found))
    ax.plot(frames, track.confidence, color=BLUE, label="confidence")
    if track.overlap is not None:
        ax.plot(frames, track.overlap, color=GREEN, label="overlap")
    ax.fill_between(frames, 1.05, where=~track.found, step="mid", color=RED, alpha=0.2, lw=0, label="lost")
    ax.set(xlabel="Frame", xlim=(frames[0] - 0.5, frames[-1] + 0.5), ylim=(0, 1.05))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    if path:
        save_figure(ax.figure, path)
    return ax


def failure_pictures(failures: Sequence[Failure]) -> Figure:
    """The first frame of each failure, side by side."""
    height, width, _ = failures[0].picture.shape
    figure, panels = new_figure(1, MOST_FAILURES, (10, 0.6 + 2.4 * min(height / width, 1.5)))
    for panel in panels:
        panel.set_axis_off()
    for panel, failure in zip(panels, failures, strict=False):
        frames = (
            f"Frames {failure.first} to {failure.last}"
            if failure.last > failure.first
            else f"Frame {failure.first}"
        )
        panel.imshow(failure.picture[..., ::-1])
        panel.set_title(f"{frames}:\n{failure.cause}", fontsize=10)
    return figure


def strip(pictures: Sequence[Image], track: TrackRecord, title: str) -> Figure:
    """Six annotated BGR frames, over the confidence in every frame."""
    figure, panels = new_figure(3, 3, (9, 5.6))
    grid = panels[0, 0].get_gridspec()
    grid.set_height_ratios([1, 1, 0.5])
    for panel, picture in zip(panels.flat, pictures, strict=False):
        panel.imshow(picture[..., ::-1])
        panel.set_axis_off()
    for panel in panels[2]:
        panel.remove()
    plot_history(track, ax=figure.add_subplot(grid[2, :]))
    figure.suptitle(literal(title))
    return figure
