"""One pass of a tracker over a clip."""

import warnings
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from wildtune import optimizers
from wildtune._support import FilePath, InputError, check_output, progress_bar
from wildtune.datasets import Clip

from . import _report
from ._following import Track, follow
from ._records import INTERRUPTED, Step
from ._tracker import Tracker


def track(
    clip: Clip,
    box: ArrayLike | None = None,
    *,
    method: "str | optimizers.Method" = "sfs",
    appearance: str = "fused",
    max_evals: int | None = None,
    seed: int | None = None,
    start: int | None = None,
    end: int | None = None,
    report: FilePath | None = None,
    progress: bool = False,
) -> Track:
    """Follow an object through a clip.

    Ctrl-C returns the track so far; so does a damaged frame, with a warning.

    Parameters
    ----------
    clip
        From `wildtune.datasets.read_clips` or `synthetic_clip`.
    box
        The object's ``(x, y, w, h)`` in the start frame, counted from 0; by default the ground truth's.
        For several objects, use `track_many`.
    method, appearance, max_evals, seed
        As for `Tracker`.
    start, end
        The first and last frame to track, counted from 1.
    report
        An HTML page to write, with the plots and the frames where the track went wrong.
    progress
        Whether to show a progress bar on standard error.

    Examples
    --------
    >>> from wildtune.datasets import synthetic_clip
    >>> track(synthetic_clip(), end=30, seed=0).score.auc > 0.7
    True
    """
    options: dict[str, Any] = {
        "method": method,
        "appearance": appearance,
        "max_evals": max_evals,
        "seed": seed,
    }
    return track_many(clip, [box], start=start, end=end, report=report, progress=progress, **options)[0]


def track_many(
    clip: Clip,
    boxes: Sequence[ArrayLike | None],
    *,
    start: int | None = None,
    end: int | None = None,
    report: FilePath | None = None,
    progress: bool = False,
    **options: Any,
) -> list[Track]:
    """Follow several objects in one pass over the frames. Each gets the track that `track` would give it.

    Parameters
    ----------
    clip, start, end, report, progress
        As for `track`.
    boxes
        Each object's ``(x, y, w, h)`` in the start frame. Their tracks are named ``NAME.1``, ``NAME.2``...
    **options
        Those of `Tracker`.

    Examples
    --------
    >>> from wildtune.datasets import synthetic_clip
    >>> tracks = track_many(synthetic_clip(), [(30, 80, 49, 60), (300, 60, 60, 60)], end=5, seed=0)
    >>> [each.name for each in tracks]
    ['synthetic.1', 'synthetic.2']
    """
    if not isinstance(clip, Clip):
        raise InputError(f"track takes one of the clips that datasets.read_clips returns, not {clip!r:.80}")
    if not len(boxes):
        raise InputError("there are no boxes to follow")
    clip, tracker = clip.excerpt(start, end), Tracker(**options)
    log = _report.FailureLog() if report and check_output(report) else None

    def watch(step: Step) -> None:
        if log:
            log.watch(step)
        advance()

    with progress_bar(clip.name, clip._footage.count, show=progress) as advance:
        tracks = follow(clip, tracker, boxes, watch)
    if (stopped := tracks[0].stopped) not in (None, INTERRUPTED):
        warnings.warn(f"tracking stopped after {len(tracks[0].boxes):,} frames: {stopped}", stacklevel=3)
    if report and log:
        _report.write_report(report, tracks, log.failures(tracks))
    return tracks
