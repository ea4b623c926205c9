"""One object's ground truth, whichever benchmark it comes from."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from wildtune._support import Array, Mask

from .._images import StoredImage, list_images

TIGER1_BOXES, TIGER1_SKIPPED = 354, 5


@dataclass(frozen=True, eq=False)
class Rules:
    """How a benchmark scores a target."""

    benchmark: str = "OTB"
    counted: Mask | None = None  # the frames that count; None for all
    frame_size: tuple[int, int] | None = None  # to which boxes are clipped

    def during(self, frames: slice) -> Self:
        return type(self)(
            self.benchmark, None if self.counted is None else self.counted[frames], self.frame_size
        )


@dataclass(frozen=True, eq=False)
class Target:
    """One object's ground truth, counted from 0."""

    name: str  # as got10k has it: Jogging.1, Human4
    pysot_name: str  # Jogging-1, Human4-2
    file: Path
    truth: Array
    attributes: tuple[str, ...] = ()
    rules: Rules = field(default_factory=Rules)
    folder: Path | None = None  # of its frames, if they are not beside `file`
    first_frame: int | None = None  # among those, counted from 1, if they are shared with other targets

    @property
    def is_withheld(self) -> bool:
        """Whether only the first box is published, as in GOT-10k's test split."""
        return self.rules.benchmark == "GOT-10k" and len(self.truth) == 1

    @property
    def skipped_by_pysot(self) -> int:
        """The frames at the start that pysot and the MATLAB toolkit leave out."""
        return TIGER1_SKIPPED if (self.name.lower(), len(self.truth)) == ("tiger1", TIGER1_BOXES) else 0

    def fits_result_of(self, count: int) -> bool:
        """Whether a result file may have `count` boxes. Tiger1's may start five frames late, or early."""
        lengths = {count, len(self.truth)}
        either_tiger = {TIGER1_BOXES, TIGER1_BOXES - TIGER1_SKIPPED}
        return len(lengths) == 1 or (self.name.lower() == "tiger1" and lengths == either_tiger)

    @property
    def aliases(self) -> set[str]:
        """Every toolkit's name for it, as `plain_name` writes them."""
        return {plain_name(self.name), plain_name(self.pysot_name)}


def plain_name(name: str) -> str:
    """One spelling for ``Jogging.1``, ``Jogging-1`` and ``jogging_1``."""
    return re.sub(r"[_-](?=[0-9]+$)", ".", name.lower())


def find_images(folder: Path) -> list[StoredImage]:
    """The images in a folder's ``img/`` or ``color/``, or else in the folder itself."""
    inner = entry(folder, "img") or entry(folder, "color")
    return list_images(inner if inner and inner.is_dir() else folder)


def entry(folder: Path, name: str) -> Path | None:
    """The file or folder of this name, in any letter case."""
    if (folder / name).exists():
        return folder / name
    return next((each for each in folder.iterdir() if each.name.lower() == name.lower()), None)
