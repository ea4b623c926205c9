"""The tracker on the OTB sequences in $WILDTUNE_DATA/otb: accuracy, peers, optimizers, absence and scaling.

Usage: python tracking.py [PART ...] [--frames N] [--seeds N] [--plot FILE]
"""

import argparse
import json
import subprocess
import tempfile
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from _common import data_folder, peer_python, show
from _tracking_trial import PEERS, trial

from wildtune._support import new_figure, save_figure
from wildtune.applications.tracking import Tracker, score
from wildtune.datasets import Clip, read_clips, synthetic_clip

METHODS = ("sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm", "random")
BUDGETS = (100, 300, 1000)
SHORT_CUT = np.s_[:90:3]


class Result(NamedTuple):
    auc: float
    precision: float
    frames: int
    seconds: float


Runner = Callable[[np.ndarray, np.ndarray], Result]


def judged(boxes: list, seconds: float, truth: np.ndarray) -> Result:
    measures = score(boxes, truth)
    return Result(measures.auc, measures.precision, len(truth) - 1, seconds)


def ours(frames: np.ndarray, truth: np.ndarray, seeds: int = 1, **options: Any) -> Result:
    runs = [judged(*trial(Tracker(seed=seed, **options), frames, truth[0]), truth) for seed in range(seeds)]
    return Result(*np.mean(runs, axis=0))


def opencv(frames: np.ndarray, truth: np.ndarray, name: str) -> Result:
    python = peer_python("opencv", "opencv-contrib-python-headless")
    with tempfile.TemporaryDirectory() as folder:
        np.save(file := Path(folder, "frames.npy"), frames)
        command = [python, Path(__file__).with_name("_tracking_trial.py"), name, file, *map(str, truth[0])]
        return judged(*json.loads(subprocess.check_output(command)), truth)


def auc(results: Sequence[Result]) -> str:
    return f"{np.mean([each.auc for each in results]):.3f}"


def rate(results: Sequence[Result]) -> float:
    return sum(each.frames for each in results) / sum(each.seconds for each in results)


def decoded(clips: Sequence[Clip], cut: slice) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for clip in clips:
        yield np.array(list(clip.excerpt(end=cut.stop).frames()))[cut], clip.truth[cut]


def measure(
    clips: Sequence[Clip], runners: dict[Any, Runner], cut: slice = np.s_[:]
) -> dict[Any, list[Result]]:
    """Clip by clip, so that every tracker meets the same load on the machine."""
    results = defaultdict(list)
    for frames, truth in decoded(clips, cut):
        for name, runner in runners.items():
            results[name].append(runner(frames, truth))
    return results


def by_target(title: str, clips: Sequence[Clip], results: dict[str, list[Result]]) -> None:
    rows = [[clip.name, *(auc([own[row]]) for own in results.values())] for row, clip in enumerate(clips)]
    for name, part in (
        ("First, third...", np.s_[::2]),
        ("Second, fourth...", np.s_[1::2]),
        ("All", np.s_[:]),
    ):
        rows.append([name, *(auc(own[part]) for own in results.values())])
    rows.append(
        ["Precision", *(f"{np.mean([each.precision for each in own]):.3f}" for own in results.values())]
    )
    show(title, ["target", *results], rows)


def accuracy(clips: Sequence[Clip], seeds: int) -> None:
    runners = {
        name: partial(ours, seeds=seeds, appearance=name) for name in ("fused", "kernel", "kernel:paper")
    }
    by_target("Success AUC (the floor for fused is 0.69)", clips, measure(clips, runners))


def peers(clips: Sequence[Clip]) -> None:
    results = measure(clips, {"fused": ours} | {name: partial(opencv, name=name) for name in PEERS})
    rows = (
        [name, auc(own), f"{rate(own):.0f}", f"{rate(own) / rate(results['csrt']):.1f}"]
        for name, own in results.items()
    )
    show(
        "Beside OpenCV (the floor is 8 times CSRT)",
        ["tracker", "AUC", "frames a CPU second", "times CSRT"],
        rows,
    )


def lead(clips: Sequence[Clip], seeds: int) -> None:
    runners = {name: partial(ours, seeds=seeds, method=name, max_evals=300) for name in ("sfs", "random")}
    by_target("Success AUC at 300 evaluations (the floor is a lead of 0.03)", clips, measure(clips, runners))


def budget(clips: Sequence[Clip], seeds: int, plot: Path) -> None:
    runners = {
        (method, evals): partial(ours, seeds=seeds, method=method, max_evals=evals)
        for method in METHODS
        for evals in BUDGETS
    }
    results = measure(clips, runners, SHORT_CUT)
    rows = [[method, *(auc(results[method, evals]) for evals in BUDGETS)] for method in METHODS]
    show("Success AUC by budget, on every third of the first 90 frames", ["method", *map(str, BUDGETS)], rows)
    print(f"The plot is in {plot}")
    figure, ax = new_figure()
    for method, *scores in rows:
        ax.plot(BUDGETS, np.array(scores, float), "k--o" if method == "random" else "-o", label=method)
    ax.set(xscale="log", xlabel="Evaluations in a search", ylabel="Success AUC")
    ax.set_xticks(BUDGETS, map(str, BUDGETS))
    ax.minorticks_off()
    ax.legend(frameon=False)
    save_figure(figure, plot)


def painted_over(frame: np.ndarray, box: np.ndarray) -> np.ndarray:
    """The frame with a box and its margin replaced by a far part of the same frame."""
    left, top = np.maximum(box[:2] - 0.15 * box[2:], 0).astype(int)
    right, bottom = (box[:2] + 1.15 * box[2:]).astype(int)
    painted, far = frame.copy(), np.roll(frame, np.array(frame.shape[:2]) // 2, (0, 1))
    painted[top:bottom, left:right] = far[top:bottom, left:right]
    return painted


def absence(clips: Sequence[Clip]) -> None:
    """Each target is there for 30 frames, painted over for 20, and there again for 20."""
    lost, regained = defaultdict(list), defaultdict(int)
    for frames, truth in decoded(clips, np.s_[:70]):
        for appearance in ("fused", "kernel"):
            tracker = Tracker(appearance=appearance, seed=0)
            tracker.init(frames[0], truth[0])
            for number, (box, frame) in enumerate(zip(truth[1:], frames[1:], strict=True), 1):
                absent = 30 <= number < 50
                found, latest = tracker.update(painted_over(frame, box) if absent else frame)
                lost[appearance] += [not found] if absent else []
            regained[appearance] += found and score([box, latest], [box, box]).precision == 1
    rows = ([name, f"{np.mean(lost[name]):.1%}", f"{regained[name]} of {len(clips)}"] for name in lost)
    show("When the target is gone", ["appearance", "frames reported lost", "targets found again"], rows)


def scaling(_: Sequence[Clip]) -> None:
    """The synthetic clip's first 40 frames, enlarged; then played to and fro for ever longer."""
    clip = synthetic_clip()
    frames, truth = np.array(list(clip.frames())[:40]), clip.truth[:40]
    rows = []
    for zoom in (1, 4, 8):
        large = frames.repeat(zoom, axis=1).repeat(zoom, axis=2)
        padded = np.zeros_like(large)
        padded[:, : frames.shape[1], : frames.shape[2]] = frames
        rates = (rate([ours(*pair)]) for pair in ((padded, truth), (large, zoom * truth)))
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help="accuracy, peers, lead, budget, absence or scaling; by default all"
    )
    parser.add_argument("--frames", type=int, help="use only so many of each target's frames")
    parser.add_argument("--seeds", type=int, default=1, help="average over so many seeds, from 0")
    parser.add_argument("--plot", type=Path, default=Path(tempfile.gettempdir(), "tracking-budget.png"))
    given = parser.parse_args()
    parts = {
        "accuracy": partial(accuracy, seeds=given.seeds),
        "peers": peers,
        "lead": partial(lead, seeds=given.seeds),
        "budget": partial(budget, seeds=given.seeds, plot=given.plot),
        "absence": absence,
        "scaling": scaling,
    }
    targets = [clip.excerpt(end=given.frames) for clip in read_clips(data_folder() / "otb")]
    for kind in ("fused", "kernel"):  # loads the compiled code
        ours(*next(decoded([synthetic_clip()], np.s_[:4])), appearance=kind)
    for part in given.parts or parts:
        parts[part](targets)
