"""Time a tracker on decoded frames. As a script it runs OpenCV's, in an environment without wildtune.

Usage: python _tracking_trial.py PEER FRAMES.npy X Y W H
"""

import json
import sys
import time
from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np

# By default both give up on a weak peak, and their box then stays behind.
PEERS = {
    "csrt": ("TrackerCSRT", {}),
    "csrt, never giving up": ("TrackerCSRT", {"psr_threshold": 0}),
    "kcf, never giving up": ("TrackerKCF", {"detect_thresh": 0}),
}


def trial(tracker: Any, frames: Sequence[np.ndarray], box: Sequence[float]) -> tuple[list[Any], float]:
    """The box in each frame, and the CPU seconds of the updates on one thread. A lost box stays put."""
    cv2.setNumThreads(1)
    tracker.init(frames[0], box)
    boxes, start = [box], time.process_time()
    for frame in frames[1:]:
        found, latest = tracker.update(frame)
        boxes.append(latest if found else boxes[-1])
    return boxes, time.process_time() - start


def opencv_tracker(name: str) -> Any:
    kind, changes = getattr(cv2, PEERS[name][0]), PEERS[name][1]
    settings = kind.Params()
    for key, value in changes.items():
        setattr(settings, key, value)
    return kind.create(settings)


if __name__ == "__main__":
    name, file, *numbers = sys.argv[1:]
    print(json.dumps(trial(opencv_tracker(name), np.load(file), [round(float(each)) for each in numbers])))
