"""Any tracker's result files, matched to their targets and scored."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from wildtune._support import InputError
from wildtune.datasets import FILE_ORIGIN, Target, read_boxes

from ._metrics import Score, score

Files = dict[str, Path]  # by the name of the target


def score_results(results: Sequence[Path], targets: Sequence[Target]) -> dict[str, dict[str, Score]]:
    """Each tracker's score on each target that they all have a file for.

    A result is one file, a tracker's folder of ``<target>.txt``, or a folder of such folders.
    """
    trackers = {path: files for result in results for path, files in _trackers(result, targets).items()}
    for path, files in trackers.items():
        if missing := [target.name for target in targets if target.name not in files]:
            names = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if len(missing) > 5 else "")
            warnings.warn(f"{path} has no result for {names}, so no mean includes them", stacklevel=2)
    shared = [target for target in targets if all(target.name in files for files in trackers.values())]
    if not shared:
        raise InputError("there is no target that all these trackers have a result for")
    return {
        name: {target.name: _score_file(files[target.name], target) for target in shared}
        for name, files in zip(_names(list(trackers)), trackers.values(), strict=True)
    }


def _trackers(path: Path, targets: Sequence[Target]) -> Mapping[Path, Files]:
    if not path.exists():
        raise InputError("there is no such file or folder", path)
    if not path.is_dir():
        named = targets if len(targets) == 1 else [each for each in targets if each.answers_to(path.stem)]
        if not named:
            raise InputError(
                f"which target is this for? Name it after one, as in {targets[0].name}.txt", path
            )
        return {path: {named[0].name: path}}
    if files := _files(path, targets):
        return {path: files}
    folders = sorted(filter(Path.is_dir, path.iterdir()))
    if found := {folder: files for folder in folders if (files := _files(folder, targets))}:
        return found
    raise InputError(f"there are no result files here, such as {targets[0].name}.txt", path)


def _files(folder: Path, targets: Sequence[Target]) -> Files:
    """Where a target has files under several toolkits' names, the newest."""
    texts = (file for file in folder.iterdir() if file.suffix.lower() == ".txt" and file.is_file())
    oldest_first = sorted(texts, key=lambda file: file.stat().st_mtime)
    return {target.name: file for file in oldest_first for target in targets if target.answers_to(file.stem)}


def _names(paths: list[Path]) -> list[str]:
    """Short names where they tell the trackers apart, and otherwise whole paths."""
    own = [path.resolve().name if path.is_dir() else path.stem for path in paths]
    parents = [path.resolve().parent.name for path in paths]
    return next((names for names in (own, parents) if len(set(names)) == len(paths)), [*map(str, paths)])


def _score_file(file: Path, target: Target) -> Score:
    boxes, truth = read_boxes(file), target.truth
    if target.fits_result_of(len(boxes)):
        count = min(len(boxes), len(truth))
        # In the files' own coordinates, ties with a threshold are rounded exactly as in other toolkits.
        return score(boxes[-count:] + FILE_ORIGIN, truth[-count:] + FILE_ORIGIN)
    raise InputError(f"{len(boxes):,} boxes, but {target.file} has {len(truth):,}", file)
