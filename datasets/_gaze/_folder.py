"""The recordings in a study's folder."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from wildtune._support import FilePath, InputError

MAX_FILES = 100_000

_TABLE = r"\.(csv|tsv|txt|asc|gazedata|json|xlsx|parquet)(\.gz)?"
_TARGETS = re.compile(rf"(.+)[-_.](targets|onsets){_TABLE}", re.IGNORECASE)
_READABLE = re.compile(rf"(.+?){_TABLE}", re.IGNORECASE)
# Our own results, BIDS's companions, Pupil Core's tables that only look like gaze, and hidden files.
_COMPANION = re.compile(
    rf"(.*-corrected|.*-correction|(.*_)?(physio)?events|pupil_positions|fixations\w*){_TABLE}|.*physio\.json"
    r"|(\.|~\$).*",
    re.IGNORECASE,
)
_OWN_TABLE = re.compile(rb"(recording[,\t])?([^,\t\n]*[,\t])?eye[,\t](target_id|samples)[,\t]")


def find_recordings(folder: FilePath) -> dict[Path, Path | None]:
    """Each file, at any depth, that may be a recording, and the table ``NAME_targets`` beside it if any."""
    files = sorted(_files(Path(folder)))
    if not files:
        raise InputError("there are no recordings in this folder", folder)
    onsets = {file.with_name(match[1]): file for file in files if (match := _TARGETS.fullmatch(file.name))}
    tables = set(onsets.values())
    return {
        file: onsets.get(file.with_name(_READABLE.sub(r"\1", file.name)))
        for file in files
        if file not in tables
    }


def _files(folder: Path) -> Iterator[Path]:
    count = 0
    for home, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        if (count := count + len(names)) > MAX_FILES:
            raise InputError(f"more than the limit of {MAX_FILES:,} files", folder)
        files = [
            Path(home, name) for name in names if _READABLE.fullmatch(name) and not _COMPANION.fullmatch(name)
        ]
        yield from (file for file in files if not _is_own_table(file))


def _is_own_table(file: Path) -> bool:
    """A table of quality from an earlier run is no input, and so may be replaced. A pipe is never opened."""
    try:
        if not file.is_file():
            return file.exists()
        with file.open("rb") as stream:
            return bool(_OWN_TABLE.match(top := stream.readline(500))) and b"rms_s2s" in top
    except OSError:
        return False
