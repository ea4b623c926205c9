"""Follow a face through the built-in synthetic clip, frame by frame, and say when it is out of sight.

For your own video, take the frames from ``datasets.read_clips("clip.mp4")[0].frames()`` or from OpenCV.
"""

from wildtune import datasets
from wildtune.applications import tracking

clip = datasets.synthetic_clip(seed=0)
frames = clip.frames()
boxes = [clip.truth[0]]  # (x, y, w, h), counted from 0

tracker = tracking.Tracker(method="sfs", seed=0)
tracker.init(next(frames), boxes[0])
was_found = True
for number, frame in enumerate(frames, 2):
    found, box = tracker.update(frame)
    boxes.append(box)
    if found != was_found:
        print(
            f"Frame {number}: {'found again' if found else 'lost'}, with confidence {tracker.confidence:.2f}"
        )
    was_found = found

score = tracking.score(boxes, clip.truth)
print(f"Success AUC {score.auc:.3f}, precision {score.precision:.3f}")
datasets.write_boxes("synthetic.txt", boxes)  # an OTB result file, which counts from 1
