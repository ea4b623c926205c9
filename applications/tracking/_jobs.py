"""Tracking clips into files, several at a time. Ctrl-C ends each at its next frame and keeps its boxes."""

import multiprocessing
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from wildtune._support import Array, InputError, check_output, progress_bar
from wildtune.datasets import (
    Clip,
    ToneMap,
    check_video_output,
    video_writer,
)

from ._following import Track, follow, track_names
from ._records import Step
from ._report import Failure, FailureLog, annotate
from ._result_files import ResultFiles, result_files
from ._tracker import Tracker

_STOP = -1  # the place of the request to stop, after each job's count of frames
_shared: Any = None  # in a worker: those counts and that request


@dataclass(frozen=True, eq=False)
class Job:
    """A clip, the first boxes (None for the ground truth's), and where the results go."""

    clip: Clip
    boxes: Sequence[Array | None]
    files: Sequence[ResultFiles]  # for each box
    video: Path | None
    keeps_failures: bool
    first_frame: np.ndarray | None = None  # the one in which the box was dragged


@dataclass(frozen=True, eq=False)
class Outcome:
    """A job's tracks, if any frame was tracked, and what kept it from starting or from writing a file."""

    tracks: Sequence[Track] = ()
    errors: Sequence[Exception] = ()
    failures: Mapping[str, Sequence[Failure]] = field(default_factory=dict)


def plan_jobs(
    clips: Sequence[Clip], boxes: Sequence[Array], out: Path, video: Path | None, report: Path | None
) -> list[Job]:
    """Name each clip's files, and refuse any that cannot be written.

    `out` is a folder, or one ``.txt`` or ``.csv`` file. `video` is a folder or one file.
    """
    one_video = video and video.suffix and not video.is_dir()
    if len(clips) > 1 and one_video:
        raise InputError(f"there are {len(clips)} targets, so name a folder", video)
    if report and check_output(report).suffix.lower() not in (".html", ".htm"):
        raise InputError("a report is a web page, so its name must end in .html", report)
    jobs, count = [], max(len(boxes), 1)
    for clip in clips:
        files = [result_files(out, clip, name, count * len(clips)) for name in track_names(clip, count)]
        film = video if one_video or not video else video / f"{clip.name}.mp4"
        if film:
            check_video_output(film)
        jobs.append(Job(clip, boxes or [None], files, film, bool(report)))
    return jobs


def run_jobs(jobs: Sequence[Job], tracker: Tracker, workers: int) -> list[Outcome]:
    """Run the jobs behind one progress bar. Their results do not depend on the number of `workers`."""
    context = multiprocessing.get_context("spawn")
    shared = context.RawArray("q", len(jobs) + 1)
    counts = [job.clip._footage.count for job in jobs]
    title = jobs[0].clip.name if len(jobs) == 1 else f"{len(jobs)} targets"
    total = sum(filter(None, counts)) if all(counts) else None

    def stop(*_: object) -> None:
        if shared[_STOP]:  # for the second time
            raise KeyboardInterrupt
        shared[_STOP] = True

    with _on_ctrl_c(stop), progress_bar(title, total) as advance:
        if min(workers, len(jobs)) == 1:
            return [_run(job, tracker, shared, advance) for job in jobs]
        with ProcessPoolExecutor(min(workers, len(jobs)), context, _start_worker, (shared,)) as pool:
            longest_first = sorted(range(len(jobs)), key=lambda index: -(counts[index] or 0))
            with _on_ctrl_c(signal.SIG_IGN):  # which the workers inherit, and so are deaf from their start
                futures = {index: pool.submit(_work, index, jobs[index], tracker) for index in longest_first}
            shown, waiting = 0, set(futures.values())
            while waiting:
                waiting = wait(waiting, timeout=0.1).not_done
                advance((done := sum(shared[:_STOP])) - shown)
                shown = done
            return [futures[index].result() for index in range(len(jobs))]


def _run(job: Job, tracker: Tracker, shared: Any, advance: Callable[[], None]) -> Outcome:
    if shared[_STOP]:
        return Outcome()
    log, tone_map = FailureLog(), ToneMap()

    def watch(step: Step) -> None:
        if record:
            record(annotate(step, tone_map))
        if job.keeps_failures:
            log.watch(step)
        advance()
        if shared[_STOP]:
            raise KeyboardInterrupt

    tracks, errors = [], []
    try:
        with video_writer(job.video, job.clip._footage.rate) if job.video else nullcontext() as record:
            tracks = follow(job.clip, tracker, job.boxes, watch, job.first_frame)
    except (InputError, OSError) as error:
        errors.append(error)
    try:  # after the video, so that one which filled the disk has been removed
        for track, files in zip(tracks, job.files, strict=False):
            files.write(track)
    except (InputError, OSError) as error:
        errors.append(error)
    return Outcome(tracks, errors, log.failures(tracks))


def _start_worker(shared: Any) -> None:
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    cv2.setNumThreads(1)


def _work(index: int, job: Job, tracker: Tracker) -> Outcome:
    def count() -> None:
        _shared[index] += 1

    return _run(job, tracker, _shared, count)


@contextmanager
def _on_ctrl_c(handler: Any) -> Iterator[None]:
    """Handle Ctrl-C, and the polite request to end that schedulers send. Only the main thread can."""
    is_main = threading.current_thread() is threading.main_thread()
    kinds = [signal.SIGINT] if handler is signal.SIG_IGN else [signal.SIGINT, signal.SIGTERM]
    before = {kind: signal.signal(kind, handler) for kind in kinds if is_main}
    try:
        yield
    finally:
        for kind, previous in before.items():
            signal.signal(kind, previous)
