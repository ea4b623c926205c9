"""The files in which a track is saved."""

from pathlib import Path
from typing import NamedTuple

from wildtune._support import InputError, check_output, write_text
from wildtune.datasets import IMAGE_SUFFIXES, VIDEO_SUFFIXES, Clip, write_box_table, write_boxes

from ._records import TrackRecord


class ResultFiles(NamedTuple):
    boxes: Path | None = None
    table: Path | None = None
    got10k_boxes: Path | None = None  # these two are what GOT-10k's toolkit and server read
    got10k_times: Path | None = None

    def write(self, track: TrackRecord) -> None:
        for file in filter(None, (self.boxes, self.got10k_boxes)):
            write_boxes(file, track.boxes)
        if self.table:
            write_box_table(self.table, track.boxes, track.confidence, track.found, track.start)
        if self.got10k_times:
            write_text(self.got10k_times, "".join(f"{seconds:.8f}\n" for seconds in track.seconds))


def result_files(out: Path, clip: Clip, name: str, targets: int) -> ResultFiles:
    """The files of the track called `name`, one of so many `targets`. Refuse any that cannot be written."""
    kind = "" if out.is_dir() else out.suffix.lower()
    if kind in VIDEO_SUFFIXES | IMAGE_SUFFIXES:
        raise InputError("--out is for the boxes; a video goes to --video, and a picture to --plot", out)
    if kind in (".txt", ".csv"):
        if targets > 1:
            raise InputError(f"there are {targets} targets, so name a folder", out)
        return ResultFiles(check_output(out)) if kind == ".txt" else ResultFiles(table=check_output(out))
    names = [f"{name}.txt", f"{name}.csv"]
    if clip._rules.benchmark == "GOT-10k":
        names += [f"{name}/{name}_001.txt", f"{name}/{name}_time.txt"]
    return ResultFiles(*(check_output(out / each) for each in names))
