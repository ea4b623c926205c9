"""Where to look for a target that is lost: one region in each frame, so that large frames cost no more."""

import itertools
from collections.abc import Iterator

import numpy as np

from wildtune._support import Array

from ._imaging import Pose

_MOST_TILES = 64  # along a side; past that, they are scattered with gaps, which later laps fill
_GOLDEN = np.array([0.618034, 0.414214])
_SCALES = (1.0, 0.8, 1.25, 1.0, 0.8, 1.25, 0.62, 1.6)  # in turn, for a target that returns nearer or further


def search_regions(last_seen: Pose, reach: Array, frame_size: Array) -> Iterator[Pose]:
    """Yield without end poses whose `reach`, in target sizes, covers the frame, nearest first.

    Every third one is at the place where the target was last seen.
    """
    yield last_seen
    tile = reach * last_seen.size
    counts = np.minimum(np.ceil(frame_size / tile), _MOST_TILES).astype(int)
    pitch = frame_size / counts
    centres = (np.indices(counts.tolist()).reshape(2, -1).T + 0.5) * pitch
    centres = centres[np.hypot(*(centres - last_seen.centre).T).argsort(kind="stable")]
    for step in itertools.count():
        lap, index = divmod(step, len(centres))
        centre = centres[index] + np.maximum(pitch - tile, 0) * (lap * _GOLDEN % 1 - 0.5)
        yield last_seen.at(centre).scaled(_SCALES[lap % len(_SCALES)])
        if step % 2:
            yield last_seen.scaled(_SCALES[step // 2 % len(_SCALES)])
