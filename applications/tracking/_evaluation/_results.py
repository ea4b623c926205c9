"""Any tracker's result files, matched to their targets and scored."""

import re
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from wildtune._support import Array, InputError
from wildtune.datasets import Target, frame_range, plain_name, read_boxes

from ._metrics import Score, score_by_rules

Files = dict[str, list[Path]]  # by the name of the target, one for each repetition
Aliases = Mapping[str, str]  # the name of the target, by each of its plain names


def score_results(
    results: Sequence[Path], targets: Sequence[Target], start: int | None = None, end: int | None = None
) -> dict[str, dict[str, Score]]:
    """Each tracker's score on each target that they all have a file for, from frame `start` to `end`.

    A result is one file, a tracker's folder, a folder of such folders, or one of ``NAME_TRACKER.mat``.
    """
    frames = frame_range(start, end)
    if not (targets := [target for target in targets if not target.is_withheld]):
        raise InputError("GOT-10k's test split has only first boxes, so only its server can score results")
    trackers = {path: files for result in results for path, files in _trackers(result, targets).items()}
    for path, files in trackers.items():
        if missing := [target.name for target in targets if target.name not in files]:
            names = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if len(missing) > 5 else "")
            warnings.warn(f"{path} has no result for {names}, so no mean includes them", stacklevel=2)
    shared = [target for target in targets if all(target.name in files for files in trackers.values())]
    if not shared:
        raise InputError("there is no target that all these trackers have a result for")
    return {
        name: {target.name: _score_files(files[target.name], target, frames) for target in shared}
        for name, files in zip(_names(list(trackers)), trackers.values(), strict=True)
    }


def _trackers(path: Path, targets: Sequence[Target]) -> Mapping[Path, Files]:
    if not path.exists():
        raise InputError("there is no such file or folder", path)
    aliases = {alias: target.name for target in targets for alias in target.aliases}
    if not path.is_dir():
        if not (name := targets[0].name if len(targets) == 1 else _split_name(path, aliases)[0]):
            raise InputError(
                f"which target is this for? Name it after one, as in {targets[0].name}.txt", path
            )
        return {path: {name: [path]}}
    if found := _trackers_in(path, aliases):
        return found
    for folder in sorted(filter(Path.is_dir, path.iterdir())):
        found |= _trackers_in(folder, aliases)
    if not found:
        raise InputError(f"there are no result files here, such as {targets[0].name}.txt", path)
    return found


def _trackers_in(folder: Path, aliases: Aliases) -> dict[Path, Files]:
    """Where a target has files under several toolkits' names, the newest."""
    found: dict[Path, Files] = defaultdict(dict)
    for entry in sorted(filter(Path.exists, folder.iterdir()), key=lambda entry: entry.stat().st_mtime):
        if entry.is_dir():  # GOT-10k's NAME/NAME_001.txt
            name, pattern = aliases.get(plain_name(entry.name)), re.escape(entry.name) + r"_[0-9]+\.txt"
            if name and (
                runs := sorted(each for each in entry.iterdir() if re.fullmatch(pattern, each.name))
            ):
                found[folder][name] = runs
        elif entry.suffix.lower() in (".txt", ".mat"):
            name, tracker = _split_name(entry, aliases)
            if name:
                found[folder / f"{tracker}.mat" if tracker else folder][name] = [entry]
    return dict(sorted(found.items()))


def _split_name(file: Path, aliases: Aliases) -> tuple[str | None, str]:
    """The target and the tracker in ``NAME.txt`` or ``NAME_TRACKER.mat``. Either may have underscores."""
    words = file.stem.split("_")
    for count in range(len(words), 0, -1) if file.suffix.lower() == ".mat" else [len(words)]:
        if name := aliases.get(plain_name("_".join(words[:count]))):
            return name, "_".join(words[count:])
    return None, ""


def _names(paths: list[Path]) -> list[str]:
    """Short names where they tell the trackers apart, and otherwise whole paths."""
    own = [path.resolve().name if path.is_dir() else path.stem for path in paths]
    parents = [path.resolve().parent.name for path in paths]
    return next((names for names in (own, parents) if len(set(names)) == len(paths)), [*map(str, paths)])


def _score_files(files: list[Path], target: Target, frames: slice) -> Score:
    if not len(truth := target.truth[frames]):
        raise InputError(f"there are only {len(target.truth):,} boxes, fewer than the start", target.file)
    runs = [_aligned(file, target, frames) for file in files]
    count = min(len(truth), *map(len, runs))
    rules = target.rules.during(frames).during(slice(-count, None))
    return score_by_rules([boxes[-count:] for boxes in runs], truth[-count:], rules)


def _aligned(file: Path, target: Target, frames: slice) -> Array:
    """A file's boxes for the frames asked for. It may hold just those, or the whole sequence's."""
    boxes, wanted = read_boxes(file), len(target.truth[frames])
    absent = int(np.isfinite(boxes).all(axis=1).argmax())  # rows before the first that a `frame` column names
    if absent > frames.start + 1 and len(boxes) - absent != wanted:
        warnings.warn(f"{file} has no box before frame {absent + 1}; see --start", stacklevel=2)
    if wanted in (len(boxes), len(boxes) - absent):
        return boxes[-wanted:]
    if wanted == len(target.truth) and target.fits_result_of(len(boxes)):
        return boxes
    if wanted < len(target.truth) and len(boxes) == len(target.truth):
        return boxes[frames]
    raise InputError(
        f"{len(boxes):,} boxes, but {target.file} has {wanted:,}; for a part of it, give --start and --end",
        file,
    )
