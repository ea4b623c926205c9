"""Time a tracker on decoded frames. As a script it runs OpenCV's, in an environment without wildtune.

Usage: python _tracking_trial.py csrt|kcf FRAMES.npy X Y W H
"""

import json
import sys
import time
from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np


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
    if name == "csrt":
        return cv2.TrackerCSRT.create()
    settings = cv2.TrackerKCF.Params()
    settings.detect_thresh = 0  # by default it gives up early, and scores far lower
    return cv2.TrackerKCF.create(settings)


if __name__ == "__main__":
    name, file, *numbers = sys.argv[1:]
    print(json.dumps(trial(opencv_tracker(name), np.load(file), [round(float(each)) for each in numbers])))
