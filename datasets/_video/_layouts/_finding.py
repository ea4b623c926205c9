"""The targets that a path holds."""

import warnings
from pathlib import Path

from wildtune._support import InputError

from .._boxes import read_boxes
from .._images import numeric_order
from ._otb import named_target, targets_in
from ._target import Target
from ._uav123 import uav123_targets


def read_targets(path: Path) -> list[Target]:
    """The targets of a benchmark's root, a sequence, or one named as ``Jogging.1`` or by its file."""
    if not path.exists():
        return [named_target(path)]
    if targets := uav123_targets(path):
        return targets
    if path.is_file():
        return targets_in(path.parent, only=path) or [Target(path.stem, path.stem, path, read_boxes(path))]
    return targets_in(path) or _sequences_in(path) or _groups_in(path)


def _sequences_in(root: Path) -> list[Target]:
    """pysot keeps copies of sequences under other names, so each target is taken once."""
    return list({each.name: each for folder in _folders(root) for each in targets_in(folder)}.values())


def _groups_in(root: Path) -> list[Target]:
    """LaSOT has a folder for each class, and GOT-10k one for each split."""
    groups = _folders(root)
    if (root / "train" / "list.txt").exists() and {"val", "test"} & {group.name for group in groups}:
        groups.remove(root / "train")
        warnings.warn(f"the training split is left out; to run it, give {root / 'train'}", stacklevel=2)
    found: dict[str, Target] = {}
    for target in (target for group in groups for target in _sequences_in(group)):
        if (other := found.setdefault(target.name, target)) is not target:
            raise InputError(f"two targets are named {target.name}: {other.file} and {target.file}")
    return list(found.values())


def _folders(root: Path) -> list[Path]:
    visible = (path for path in root.iterdir() if not path.name.startswith((".", "__MACOSX")))
    return sorted(filter(Path.is_dir, visible), key=numeric_order)
