"""wildtune track run"""

import dataclasses
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wildtune import InputError
from wildtune._support import check_picture

from .. import _options
from .._console import BAD_INPUT, INTERRUPTED, described, note, print_json, print_table, reported_seed
from ._summary import Plot, figures, save_plot, summary

if TYPE_CHECKING:
    from wildtune._support import Array
    from wildtune.applications.tracking import Job, Outcome, Track
    from wildtune.datasets import Clip


def run(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE", help="A video, a folder of images, an OTB sequence or a folder of sequences."
        ),
    ],
    box: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,W,H",
            help="The first box. As in OTB's files, the top left pixel is 1,1.  "
            "[default: the ground truth's, or else drag it in a window]",
        ),
    ] = None,
    appearance: Annotated[
        str, typer.Option(metavar="NAME", help="fused, or kernel for the paper's colour histogram.")
    ] = "fused",
    method: _options.Method = "sfs",
    max_evals: _options.MaxEvals = None,
    seed: _options.Seed = None,
    out: Annotated[
        Path,
        typer.Option(
            metavar="PATH",
            help="A folder for each target's NAME.txt (boxes, counted from 1) and NAME.csv (with "
            "confidence), or one such file.",
        ),
    ] = Path("wildtune-tracks"),
    video: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="Write an annotated .mp4, .avi, .mov or .mkv, or a folder of them."
        ),
    ] = None,
    plot: Plot = None,
    pysot: Annotated[
        bool, typer.Option("--pysot", help="Name targets and start Tiger1 as pysot does, not as got10k does.")
    ] = False,
    workers: _options.Workers = -1,
    as_json: _options.Json = False,
) -> None:
    """Follow an object, write its boxes, and score them if there is ground truth.

    Example: wildtune track run clip.mp4 --box 120,80,64,78 --video tracked.mp4
    """
    # FFmpeg's own complaints would repeat ours.
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    os.environ.setdefault("OPENCV_LOG_LEVEL", "SILENT")
    from wildtune._engine import count_workers
    from wildtune.applications.tracking import Tracker, plan_jobs, run_jobs
    from wildtune.datasets import read_clips

    first, processes = None if box is None else _parse_box(box), count_workers(workers)
    clips = read_clips(source, pysot=pysot)
    jobs = plan_jobs(clips, out, video)
    _check_request(clips, first, plot)
    Tracker(method, appearance)  # refuses a wrong name before a window opens
    if first is None and clips[0].truth is None:
        first = _dragged_box(clips[0])
    tracker = Tracker(method, appearance, max_evals=max_evals, seed=reported_seed(seed))
    outcomes = run_jobs([dataclasses.replace(job, box=first) for job in jobs], tracker, processes)

    if tracks := [each.track for each in outcomes if each.track]:
        result = _result(tracks, clips) | {"seed": tracker.seed}
        print_json(result) if as_json else _print_tables(result)
        scores = {track.name: track.score for track in tracks if track.score}
        if plot and scores:
            save_plot({f"{appearance}, {method}": scores}, plot)
        if not any(each.errors for each in outcomes):
            note(f"Wrote {', '.join(str(path) for path in (out, video, plot if scores else None) if path)}")
    raise typer.Exit(_report_troubles(jobs, outcomes))


def _parse_box(text: str) -> "Array":
    from wildtune.datasets import parse_box

    if (box := parse_box(text)) is None:
        raise InputError(f"--box takes four numbers, as in 120,80,64,78, not {text!r:.80}")
    return box


def _check_request(clips: Sequence["Clip"], box: "Array | None", plot: Path | None) -> None:
    if box is not None and len(clips) > 1:
        raise InputError(f"--box is for one target, but there are {len(clips)}; name one, as {clips[0].name}")
    if plot and clips[0].truth is None:
        raise InputError("--plot needs ground truth, and this source has none")
    if plot:
        check_picture(plot)


def _dragged_box(clip: "Clip") -> "Array":
    from wildtune.applications.tracking import drag_box

    box = drag_box(next(clip.frames()))
    x, y, width, height = box.tolist()
    note(f"Repeat this choice with --box {x + 1:g},{y + 1:g},{width:g},{height:g}")
    return box


def _result(tracks: Sequence["Track"], clips: Sequence["Clip"]) -> dict[str, Any]:
    scores = {track.name: track.score for track in tracks if track.score}
    timed = [track for track in tracks if math.isfinite(track.fps)]
    seconds = sum(len(track.boxes) / track.fps for track in timed)
    targets = {
        track.name: figures(track.score)
        | {
            "fps": track.fps,
            "frames": len(track.boxes),
            "lost": int((~track.found).sum()),
            "stopped": track.stopped,
        }
        for track in tracks
    }
    return summary(scores, {clip.name: clip.attributes for clip in clips}) | {
        "fps": sum(len(track.boxes) for track in timed) / seconds if timed else math.nan,
        "frames": sum(len(track.boxes) for track in tracks),
        "lost": sum(int((~track.found).sum()) for track in tracks),
        "targets": targets,
    }


def _print_tables(result: dict[str, Any]) -> None:
    formats = {"frames": "{:,}", "lost": "{:,}", "auc": "{:.3f}", "precision": "{:.3f}", "fps": "{:.0f}"}
    columns = [key for key in formats if math.isfinite(result[key])]

    def cells(row: dict[str, Any], keys: Sequence[str]) -> list[str]:
        return [formats[key].format(row[key]) if math.isfinite(row[key]) else "-" for key in keys]

    several = len(result["targets"]) > 1
    rows = [*result["targets"].items(), *([("All", result)] if several else [])]
    header = ["target", *(key.replace("auc", "AUC") for key in columns)]
    print_table(header, ([name, *cells(row, columns)] for name, row in rows))
    if several and result["attributes"]:
        print_table(
            ["attribute", "targets", "AUC", "precision"],
            (
                [name, row["targets"], *cells(row, ["auc", "precision"])]
                for name, row in result["attributes"].items()
            ),
        )


def _report_troubles(jobs: Sequence["Job"], outcomes: Sequence["Outcome"]) -> int:
    """Say which targets ended early, and return the exit status."""
    from wildtune.applications import tracking

    status = 0
    for job, outcome in zip(jobs, outcomes, strict=True):
        for error in outcome.errors:
            status = status or BAD_INPUT
            note(f"Error: {described(error)}")
        if not (track := outcome.track):
            status = status if outcome.errors else INTERRUPTED
            continue
        kept = f"The boxes of the first {len(track.boxes):,} frames are in {job.result or job.table}"
        if track.stopped == tracking.INTERRUPTED:
            status = INTERRUPTED
            note(f"{job.clip.name} was interrupted. {kept}")
        elif track.stopped:
            status = status or BAD_INPUT
            note(f"Error: {track.stopped}. {kept}")
    if status and len(jobs) > 1:
        note("The mean scores are over the targets that were tracked to the end.")
    return status
