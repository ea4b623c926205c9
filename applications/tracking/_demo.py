"""Tracking on the built-in clip, for `wildtune demo`."""

from pathlib import Path

from wildtune._support import save_figure
from wildtune.datasets import ToneMap, synthetic_clip

from ._following import follow
from ._records import INTERRUPTED, Step
from ._report import annotate, strip
from ._tracker import Tracker

_SHOWN = (1, 36, 63, 78, 106, 150)


def demo(folder: Path, seed: int) -> str:
    """Follow the synthetic clip's face behind a pillar, and leave a picture in `folder`."""
    clip, pictures = synthetic_clip(seed=seed), []

    def keep(step: Step) -> None:
        if step.number in _SHOWN:
            pictures.append(annotate(step._replace(truth=None), ToneMap()))

    [track] = follow(clip, Tracker(seed=seed), [None], keep)
    if track.stopped == INTERRUPTED or track.score is None:
        raise KeyboardInterrupt
    save_figure(strip(pictures, track, "Tracking through a synthetic clip"), folder / "tracking.png")
    return (
        f"Followed a face through {len(track.boxes)} synthetic frames, with success AUC "
        f"{track.score.auc:.2f}, and reported it lost in {(~track.found).sum()} as it passed behind a pillar."
    )
