"""The tracker beside OpenCV's CSRT and KCF, on the OTB sequences in $WILDTUNE_DATA/otb."""

import json
import subprocess
import tempfile
import tracemalloc
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from _common import data_folder, peer_python, show
from _tracking_trial import trial

from wildtune.applications.tracking import Tracker, score
from wildtune.datasets import Clip, read_clips, synthetic_clip

OTHERS = ("cuttlefish", "paddy", "caterpillar", "cat-swarm")
SEEDS = (0, 1, 2)
CUTS = {
    "reversed": lambda count: slice(None, None, -1),
    "second half": lambda count: slice(count // 2, None),
    "every third frame": lambda count: slice(None, None, 3),
}


class Result(NamedTuple):
    auc: float
    precision: float
    frames: int
    seconds: float


def judged(boxes: list, seconds: float, truth: np.ndarray) -> Result:
    measures = score(boxes, truth)
    return Result(measures.auc, measures.precision, len(truth) - 1, seconds)


def ours(
    frames: np.ndarray, truth: np.ndarray, appearance: str, method: str = "sfs", seed: int = 0
) -> Result:
    return judged(*trial(Tracker(method, appearance, seed=seed), frames, truth[0]), truth)


def opencv(frames: np.ndarray, truth: np.ndarray, name: str) -> Result:
    python = peer_python("opencv", "opencv-contrib-python-headless")
    with tempfile.TemporaryDirectory() as folder:
        np.save(file := Path(folder, "frames.npy"), frames)
        command = [python, Path(__file__).with_name("_tracking_trial.py"), name, file, *map(str, truth[0])]
        return judged(*json.loads(subprocess.check_output(command)), truth)


def auc(results: list[Result]) -> float:
    return float(np.mean([each.auc for each in results]))


def rate(results: list[Result]) -> float:
    return sum(each.frames for each in results) / sum(each.seconds for each in results)


def measure(clips: list[Clip]) -> dict[str, list[Result]]:
    """Clip by clip, so that every tracker meets the same load on the machine."""
    results = defaultdict(list)
    for clip in clips:
        frames, truth = np.array(list(clip.frames())), clip.truth
        for name in ("csrt", "kcf"):
            results[name].append(opencv(frames, truth, name))
        for appearance in ("fused", "kernel"):
            results[appearance] += [ours(frames, truth, appearance, seed=seed) for seed in SEEDS]
        for method in OTHERS:
            results[f"fused, {method}"] += [ours(frames, truth, "fused", method, seed) for seed in SEEDS]
        for name, cut in CUTS.items():
            part = cut(len(truth))
            results[f"{name}/fused"].append(ours(frames[part], truth[part], "fused"))
            results[f"{name}/csrt"].append(opencv(frames[part], truth[part], "csrt"))
    return results


def report(clips: list[Clip], results: dict[str, list[Result]]) -> None:
    main = ["fused", "kernel", "csrt", "kcf"]
    by_target = [
        np.reshape([each.auc for each in results[name]], (len(clips), -1)).mean(axis=1) for name in main
    ]
    rows = ([clip.name, *(f"{column[row]:.3f}" for column in by_target)] for row, clip in enumerate(clips))
    show("Success AUC by target", ["target", *main], rows)

    floors = {"fused": (0.62, 4), "kernel": (0.44, 8)}
    floors |= {f"fused, {method}": (round(auc(results["fused"]) - 0.04, 3), "") for method in OTHERS}
    rows = []
    for name in [*floors, "csrt", "kcf"]:
        own, (least_auc, least_speed) = results[name], floors.get(name, ("", ""))
        precision, speed = np.mean([each.precision for each in own]), rate(own) / rate(results["csrt"])
        rows.append(
            [
                name,
                f"{auc(own):.3f}",
                least_auc,
                f"{precision:.3f}",
                f"{rate(own):.0f}",
                f"{speed:.1f}",
                least_speed,
            ]
        )
    header = ["tracker", "AUC", "floor", "precision", "frames a CPU second", "times CSRT", "floor"]
    show(f"{len(clips)} targets; ours over {len(SEEDS)} seeds", header, rows)

    rows = ([cut, *(f"{auc(results[f'{cut}/{name}']):.3f}" for name in ("fused", "csrt"))] for cut in CUTS)
    show("Success AUC on other cuts of the sequences", ["cut", "fused", "csrt"], rows)


def report_crossing(clip: Clip) -> None:
    frames = np.array(list(clip.frames()))
    rows = (
        [method, f"{min(ours(frames, clip.truth, 'kernel', method, seed).auc for seed in SEEDS):.3f}", 0.5]
        for method in ("sfs", *OTHERS)
    )
    show("The kernel appearance on Crossing", ["method", "lowest AUC", "floor"], rows)


def painted_over(frame: np.ndarray, box: np.ndarray) -> np.ndarray:
    """The frame with a box and its margin replaced by a far part of the same frame."""
    left, top = np.maximum(box[:2] - 0.15 * box[2:], 0).astype(int)
    right, bottom = (box[:2] + 1.15 * box[2:]).astype(int)
    painted, far = frame.copy(), np.roll(frame, np.array(frame.shape[:2]) // 2, (0, 1))
    painted[top:bottom, left:right] = far[top:bottom, left:right]
    return painted


def report_absence(clips: list[Clip]) -> None:
    """Each target is there for 30 frames, painted over for 20, and there again for 20."""
    rows = []
    for appearance in ("fused", "kernel"):
        lost, regained = [], []
        for clip in clips:
            tracker, frames = Tracker(appearance=appearance, seed=0), clip.frames()
            tracker.init(next(frames), clip.truth[0])
            for number, (box, frame) in enumerate(zip(clip.truth[1:70], frames, strict=False), 1):
                absent = 30 <= number < 50
                found, latest = tracker.update(painted_over(frame, box) if absent else frame)
                lost += [not found] if absent else []
            regained.append(found and score([box, latest], [box, box]).precision == 1)
        rows.append([appearance, f"{np.mean(lost):.0%}", f"{sum(regained)} of {len(clips)}"])
    show("When the target is gone", ["appearance", "frames reported lost", "targets found again"], rows)


def report_scaling() -> None:
    """The synthetic clip's first 40 frames, enlarged; then played to and fro for ever longer."""
    clip = synthetic_clip()
    frames, truth = np.array(list(clip.frames())[:40]), clip.truth[:40]
    rows = []
    for zoom in (1, 4, 8):
        large = frames.repeat(zoom, axis=1).repeat(zoom, axis=2)
        padded = np.zeros_like(large)
        padded[:, : frames.shape[1], : frames.shape[2]] = frames
        rates = (rate([ours(*pair, "fused")]) for pair in ((padded, truth), (large, zoom * truth)))
        rows.append([f"{large.shape[2]}x{large.shape[1]}", *(f"{1000 / each:.1f}" for each in rates)])
    show("CPU milliseconds a frame", ["frame", "same target", "target enlarged too"], rows)

    tracker, rows = Tracker(seed=0), []
    tracemalloc.start()
    tracker.init(frames[0], truth[0])
    for count in range(1, 3001):
        tracker.update(frames[39 - abs(count % 78 - 39)])
        if count in (300, 3000):
            rows.append([count, f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f}"])
    show("The tracker's memory", ["frames", "peak MB"], rows)


if __name__ == "__main__":
    targets = read_clips(data_folder() / "otb")
    for kind in ("fused", "kernel"):  # loads the compiled code
        ours(np.array(list(synthetic_clip().frames())[:4]), synthetic_clip().truth[:4], kind)
    report(targets, measure(targets))
    for target in targets:
        if target.name == "Crossing":
            report_crossing(target)
    report_absence(targets)
    report_scaling()
