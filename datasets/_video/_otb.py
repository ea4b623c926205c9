"""Sequences laid out as in the Object Tracking Benchmark (Wu, Lim and Yang, 2015), with its quirks."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wildtune._support import Array, InputError

from .._text import read_lines, read_text
from ._boxes import read_boxes
from ._images import StoredImage, list_images, numeric_order

# The first and last frame that have boxes, where the published sequence has more frames than that.
_LABELLED = {
    "david": (300, 770), "football1": (1, 74), "freeman3": (1, 460), "freeman4": (1, 283), "diving": (1, 215),
}  # fmt: skip
_TIGER1_BOXES, _TIGER1_SKIPPED = 354, 5
_TRUTH_FILE = re.compile(r"groundtruth(?:_rect)?(?:[._-]([0-9]+))?\.txt", re.IGNORECASE)
_NUMBERED = re.compile(r"(.+)[._-]([0-9]+)")


@dataclass(frozen=True, eq=False)
class Target:
    """One object's ground truth, counted from 0."""

    name: str  # as got10k has it: Jogging.1, Human4
    pysot_name: str  # Jogging-1, Human4-2
    file: Path
    truth: Array
    attributes: tuple[str, ...]

    @property
    def skipped_by_pysot(self) -> int:
        """The frames at the start that pysot and the MATLAB toolkit leave out."""
        return _TIGER1_SKIPPED if (self.name.lower(), len(self.truth)) == ("tiger1", _TIGER1_BOXES) else 0

    def fits_result_of(self, count: int) -> bool:
        """Whether a result file may have `count` boxes. Tiger1's may start five frames late, or early."""
        lengths = {count, len(self.truth)}
        either_tiger = {_TIGER1_BOXES, _TIGER1_BOXES - _TIGER1_SKIPPED}
        return len(lengths) == 1 or (self.name.lower() == "tiger1" and lengths == either_tiger)

    def answers_to(self, name: str) -> bool:
        """Whether `name` is any toolkit's name for this target."""
        return _plain(name) in (_plain(self.name), _plain(self.pysot_name))


def read_targets(path: Path) -> list[Target]:
    """The targets of a folder of sequences, a sequence, or one named as ``Jogging.1`` or by its file."""
    if path.is_file():
        return _targets_in(path.parent, only=path) or [_lone_target(path)]
    if not path.is_dir():
        return [_named_target(path)]
    if targets := _targets_in(path):
        return targets
    folders = sorted(filter(_is_visible_folder, path.iterdir()), key=numeric_order)
    return list({each.name: each for folder in folders for each in _targets_in(folder)}.values())


def find_images(folder: Path) -> list[StoredImage]:
    """The images in a folder's ``img/``, or else in the folder itself."""
    inner = _entry(folder, "img")
    return list_images(inner if inner and inner.is_dir() else folder)


def labelled_images(target: Target) -> list[StoredImage]:
    """The frames that a target's boxes belong to, whether or not this copy was cut to them."""
    folder = target.file.absolute().parent
    images, boxes = find_images(folder), len(target.truth)
    if not images:
        raise InputError("there are no images here or in img/", folder)
    if len(images) == boxes:
        return images
    settings = _settings(folder)
    spans = [_LABELLED.get(target.name.lower()), (settings.get("startFrame"), settings.get("endFrame"))]
    if (target.name.lower(), boxes) == ("tiger1", _TIGER1_BOXES - _TIGER1_SKIPPED):
        spans.append((_TIGER1_SKIPPED + 1, _TIGER1_BOXES))
    for first, last in filter(None, spans):
        if isinstance(first, int) and isinstance(last, int):
            chosen = [image for image in images if first <= _frame_number(image) <= last]
            if len(chosen) == boxes:
                return chosen
    raise InputError(
        f"{boxes:,} boxes for {len(images):,} frames; give one box a frame, or the numbers of the first and "
        'last labelled frames in cfg.json, as in {"startFrame": 1, "endFrame": 74}',
        target.file,
    )


def _targets_in(folder: Path, only: Path | None = None) -> list[Target]:
    name = folder.absolute().name if folder.name not in ("", "..") else folder.resolve().name
    matches = {file: _TRUTH_FILE.fullmatch(file.name) for file in sorted(folder.iterdir(), key=numeric_order)}
    numbers = {file: match[1] for file, match in matches.items() if match}
    filled = {file: number for file, number in numbers.items() if any(map(str.strip, read_lines(file)))}
    several = len(filled) > 1
    if (copy := _NUMBERED.fullmatch(name)) and copy[2] in filled.values():  # pysot's copy for one target
        name, filled = copy[1], {file: number for file, number in filled.items() if number == copy[2]}
    if sum(number is None for number in filled.values()) > 1:
        raise InputError("there is more than one ground truth file; keep groundtruth_rect.txt alone", folder)
    return [
        Target(
            f"{name}.{number}" if number and several else name,
            f"{name}-{number}" if number else name,
            file,
            read_boxes(file),
            _attributes(folder),
        )
        for file, number in (filled or numbers).items()
        if only is None or file.name == only.name
    ]


def _lone_target(file: Path) -> Target:
    return Target(file.stem, file.stem, file, read_boxes(file), ())


def _named_target(path: Path) -> Target:
    numbered = _NUMBERED.fullmatch(path.name)
    folder = _entry(path.parent, numbered[1]) if numbered and path.parent.is_dir() else None
    for target in _targets_in(folder) if folder and folder.is_dir() else []:
        if target.answers_to(path.name):
            return target
    raise InputError("there is no such file, folder or target", path)


def _attributes(folder: Path) -> tuple[str, ...]:
    if file := _entry(folder, "attrs.txt"):
        words = re.findall(r"[^\s,;\"']+", read_text(file))
    else:
        listed = _settings(folder).get("attributes")
        words = [word for word in listed if isinstance(word, str)] if isinstance(listed, list) else []
    return tuple(dict.fromkeys(word.upper() for word in words))


def _settings(folder: Path) -> dict[str, Any]:
    if not (file := _entry(folder, "cfg.json")):
        return {}
    text = read_text(file)
    try:
        settings = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "it is too deep or a number is too long")
        raise InputError(f"this is not JSON: {cause}", file, getattr(error, "lineno", None)) from None
    return settings if isinstance(settings, dict) else {}


def _entry(folder: Path, name: str) -> Path | None:
    """The file or folder of this name, in any letter case."""
    if (folder / name).exists():
        return folder / name
    return next((entry for entry in folder.iterdir() if entry.name.lower() == name.lower()), None)


def _is_visible_folder(path: Path) -> bool:
    return path.is_dir() and not path.name.startswith((".", "__MACOSX"))


def _frame_number(image: StoredImage) -> int:
    digits = re.findall(r"[0-9]+", image.file.stem)
    return int(digits[-1]) if digits else -1


def _plain(name: str) -> str:
    return re.sub(r"[_-](?=[0-9]+$)", ".", name.lower())
