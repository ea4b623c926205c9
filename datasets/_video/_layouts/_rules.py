"""Which benchmark a sequence's folder comes from, and so its rules, as the got10k toolkit has them."""

import re
from pathlib import Path

import numpy as np

from wildtune._support import Array, InputError, Mask

from ..._text import read_lines, read_text
from ._target import Rules


def rules_for(file: Path, truth: Array) -> Rules:
    """Tell by the files around the ground truth. OTB counts every frame; the others, those with a box."""
    folder = file.resolve().parent
    if file.name.lower() != "groundtruth.txt":
        return Rules()

    def has(*names: str) -> bool:
        return any((folder / name).exists() for name in names)

    is_first_box_alone = len(truth) == 1 and has("../list.txt")
    if has("cover.label", "absence.label") or folder.name.startswith("GOT-10k") or is_first_box_alone:
        return Rules("GOT-10k", labelled(truth) & _visible(folder, len(truth)), _resolution(folder))
    if has("full_occlusion.txt", "out_of_view.txt") or folder.name.startswith(f"{folder.parent.name}-"):
        return Rules("LaSOT", labelled(truth))
    if has("color", "sequence", "../list.txt") or next(read_lines(file), "").count(",") == 7:
        return Rules("VOT", labelled(truth))
    return Rules()


def labelled(truth: Array) -> Mask:
    return np.asarray(~np.isnan(truth).any(axis=1))


def _visible(folder: Path, count: int) -> Mask:
    """GOT-10k grades the visible share of the target from 0 to 8. Absence stands in where that is missing."""
    for name, hidden in (("cover.label", {"0"}), ("absence.label", {"1"})):
        if (file := folder / name).exists():
            labels = re.findall(r"[^\s,;\"]+", read_text(file))
            if len(labels) != count or not all(map(str.isdecimal, labels)):
                raise InputError(f"expected a whole number for each of {count:,} frames", file)
            return np.array([label not in hidden for label in labels])
    return np.ones(count, bool)


def _resolution(folder: Path) -> tuple[int, int] | None:
    text = read_text(file) if (file := folder / "meta_info.ini").exists() else ""
    found = re.search(r"resolution\W+([0-9]{1,9})\W+([0-9]{1,9})", text)
    return (int(found[1]), int(found[2])) if found else None
