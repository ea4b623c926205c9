"""One pass of a tracker over a clip."""

import array
import math
import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from wildtune import optimizers
from wildtune._support import InputError, progress_bar
from wildtune.datasets import Clip

from ._evaluation import score
from ._records import INTERRUPTED, Step, Track
from ._tracker import Tracker

_WARM_UP = 3  # frames that are not timed, since they load or compile code


def track(
    clip: Clip,
    box: ArrayLike | None = None,
    *,
    method: "str | optimizers.Method" = "sfs",
    appearance: str = "fused",
    max_evals: int | None = None,
    seed: int | None = None,
    progress: bool = False,
) -> Track:
    """Follow an object through a clip from `wildtune.datasets`.

    `box` is the first ``(x, y, w, h)``, counted from 0, and by default the ground truth's. The other
    options are those of `Tracker`. Ctrl-C returns the track so far; so does a damaged frame, with a warning.

    Examples
    --------
    >>> from wildtune.datasets import synthetic_clip
    >>> track(synthetic_clip(), seed=0).score.auc > 0.6
    True
    """
    if not isinstance(clip, Clip):
        raise InputError(f"track takes one of the clips that datasets.read_clips returns, not {clip!r:.80}")
    tracker = Tracker(method, appearance, max_evals=max_evals, seed=seed)
    with progress_bar(clip.name, clip._footage.count, show=progress) as advance:
        result = follow(clip, tracker, box, lambda _: advance())
    if result.stopped not in (None, INTERRUPTED):
        warnings.warn(f"tracking stopped after {len(result.boxes):,} frames: {result.stopped}", stacklevel=2)
    return result


def follow(clip: Clip, tracker: Tracker, box: ArrayLike | None, watch: Callable[[Step], object]) -> Track:
    """As `track`, showing each step to `watch`, which may raise `KeyboardInterrupt` to stop."""
    numbers, stopped = array.array("d"), None
    try:
        for step in _steps(clip, tracker, box):
            numbers.extend((*step.box, step.confidence, step.found, step.seconds))
            watch(step)
    except (KeyboardInterrupt, InputError) as error:
        if not numbers:
            raise
        stopped = str(error) if isinstance(error, InputError) else INTERRUPTED
    rows = np.reshape(numbers, (-1, 7))
    boxes, seconds = rows[:, :4].round(3), rows[_WARM_UP if len(rows) > _WARM_UP else 1 :, 6]
    result = None if stopped or clip.truth is None else score(boxes, clip.truth)
    fps = len(seconds) / float(seconds.sum()) if seconds.any() else math.nan
    return Track(clip.name, boxes, rows[:, 4].copy(), rows[:, 5] > 0, result, fps, tracker.seed, stopped)


def _steps(clip: Clip, tracker: Tracker, box: ArrayLike | None) -> Iterator[Step]:
    frames = clip.frames()
    frame = next(frames)
    if box is not None:
        tracker.init(frame, box)
    elif clip.truth is None:
        raise InputError(f"{clip.name} has no ground truth, so the first box must be given")
    else:
        try:
            tracker.init(frame, box := clip.truth[0])
        except InputError as error:
            raise InputError(str(error), clip._truth_file) from None
    yield Step(0, frame, tuple(np.ravel(box).astype(float)), 1.0, True, 0.0)
    for number, frame in enumerate(frames, 1):
        start = time.thread_time()
        found, latest = tracker.update(frame)
        yield Step(number, frame, latest, tracker.confidence, found, time.thread_time() - start)
