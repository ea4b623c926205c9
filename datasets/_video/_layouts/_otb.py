"""Sequences laid out as in the Object Tracking Benchmark (Wu, Lim and Yang, 2015), with its quirks.

LaSOT, GOT-10k and VOT also keep each sequence in a folder with its ground truth.
"""

import json
import re
from pathlib import Path
from typing import Any

from wildtune._support import InputError

from ..._text import read_lines, read_text
from .._boxes import read_boxes
from .._images import StoredImage, numeric_order
from ._rules import labelled, rules_for
from ._target import TIGER1_BOXES, TIGER1_SKIPPED, Target, entry, find_images, plain_name

# The first and last frame that have boxes, where the published sequence has more frames than that.
_LABELLED = {
    "david": (300, 770), "football1": (1, 74), "freeman3": (1, 460), "freeman4": (1, 283), "diving": (1, 215),
}  # fmt: skip
_TRUTH_FILE = re.compile(r"groundtruth(?:_rect)?(?:[._-]([0-9]+))?\.txt", re.IGNORECASE)
_NUMBERED = re.compile(r"(.+)[._-]([0-9]+)")


def labelled_images(target: Target) -> list[StoredImage]:
    """The frames that a target's boxes belong to, whether or not this copy was cut to them."""
    folder = target.folder or target.file.absolute().parent
    images, boxes = find_images(folder) if folder.is_dir() else [], len(target.truth)
    if not images:
        raise InputError("there are no images here or in img/", folder)
    unlabelled = int(labelled(target.truth).argmax())  # where a `frame` column starts above 1
    if len(images) in (boxes, boxes - unlabelled) or target.is_withheld:
        return images
    if target.first_frame and len(part := images[target.first_frame - 1 :][:boxes]) == boxes:
        return part
    settings = _settings(folder)
    spans = [_LABELLED.get(target.name.lower()), (settings.get("startFrame"), settings.get("endFrame"))]
    if (target.name.lower(), boxes) == ("tiger1", TIGER1_BOXES - TIGER1_SKIPPED):
        spans.append((TIGER1_SKIPPED + 1, TIGER1_BOXES))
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


def targets_in(folder: Path, only: Path | None = None) -> list[Target]:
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
            truth := read_boxes(file),
            _attributes(folder),
            rules_for(file, truth),
        )
        for file, number in (filled or numbers).items()
        if only is None or file.name == only.name
    ]


def named_target(path: Path) -> Target:
    numbered = _NUMBERED.fullmatch(path.name)
    folder = entry(path.parent, numbered[1]) if numbered and path.parent.is_dir() else None
    for target in targets_in(folder) if folder and folder.is_dir() else []:
        if plain_name(path.name) in target.aliases:
            return target
    raise InputError("there is no such file, folder or target", path)


def _attributes(folder: Path) -> tuple[str, ...]:
    if file := entry(folder, "attrs.txt"):
        words = re.findall(r"[^\s,;\"']+", read_text(file))
    else:
        listed = _settings(folder).get("attributes")
        words = [word for word in listed if isinstance(word, str)] if isinstance(listed, list) else []
    return tuple(dict.fromkeys(word.upper() for word in words))


def _settings(folder: Path) -> dict[str, Any]:
    if not (file := entry(folder, "cfg.json")):
        return {}
    text = read_text(file)
    try:
        settings = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "it is too deep or a number is too long")
        raise InputError(f"this is not JSON: {cause}", file, getattr(error, "lineno", None)) from None
    return settings if isinstance(settings, dict) else {}


def _frame_number(image: StoredImage) -> int:
    digits = re.findall(r"[0-9]+", image.file.stem)
    return int(digits[-1]) if digits else -1
