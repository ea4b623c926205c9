"""Whatever there is to track in, as one kind of object."""

import warnings
from collections.abc import Iterator
from pathlib import Path

from wildtune._support import Array, FilePath, InputError

from ._depth import ToneMap, as_bgr
from ._footage import Footage, Image
from ._images import TIFF_SUFFIXES, Images, images_in
from ._otb import Target, find_images, labelled_images, read_targets
from ._video_file import VIDEO_SUFFIXES, Video


class Clip:
    """Footage of one target. `read_clips` and `synthetic_clip` make them.

    Attributes
    ----------
    name : str
        Such as ``"Crossing"`` or ``"Jogging.1"``.
    truth : ndarray or None
        The true ``(x, y, w, h)`` in each frame, counted from 0, if it is known.
    attributes : tuple of str
        OTB's codes for what makes it hard, such as ``"OCC"``.
    """

    def __init__(
        self,
        name: str,
        footage: Footage,
        truth: Array | None = None,
        attributes: tuple[str, ...] = (),
        truth_file: Path | None = None,
    ) -> None:
        self.name, self.truth, self.attributes = name, truth, attributes
        self._footage = footage
        self._truth_file = truth_file

    def frames(self) -> Iterator[Image]:
        """Yield 8-bit BGR frames, decoding one at a time. A damaged one raises `InputError` when reached.

        Deeper frames are scaled by the range of values that they use.
        """
        return map(as_bgr, map(ToneMap(), self._footage.play()))

    def __repr__(self) -> str:
        return f"<Clip {self.name!r}>"


def read_clips(source: FilePath, *, pysot: bool = False) -> list[Clip]:
    """Open a video file, a folder of images, an OTB sequence or a folder of sequences.

    Parameters
    ----------
    source
        A path. One target of a sequence that has two is ``otb/Jogging.1``.
    pysot
        Follow pysot where it differs from got10k: ``Jogging-1`` for ``Jogging.1``, and Tiger1
        without its first five frames.

    Returns
    -------
    list of Clip
        One for each target.
    """
    path = Path(source)
    if path.is_file() and path.suffix.lower() in VIDEO_SUFFIXES:
        return [Clip(path.stem, Video(path))]
    if path.is_file() and path.suffix.lower() in TIFF_SUFFIXES:
        return [Clip(path.stem, Images(tuple(images_in(path))))]
    if path.is_file() and path.suffix.lower() != ".txt":
        formats = ", ".join(sorted(VIDEO_SUFFIXES))
        raise InputError(f"give a folder of images, a TIFF, or a video that ends in one of {formats}", path)
    if targets := read_targets(path):
        _warn_of_unlabelled(path, targets)
        return [_labelled_clip(target, pysot) for target in targets]
    if images := tuple(find_images(path)):
        return [Clip(path.resolve().name, Images(images))]
    raise InputError("there are no images here, and no sequences with a groundtruth_rect.txt", path)


def _labelled_clip(target: Target, pysot: bool) -> Clip:
    images = tuple(labelled_images(target))
    name, first = (target.pysot_name, target.skipped_by_pysot) if pysot else (target.name, 0)
    return Clip(name, Images(images[first:]), target.truth[first:], target.attributes, target.file)


def _warn_of_unlabelled(path: Path, targets: list[Target]) -> None:
    if targets[0].file.parent.parent != path:
        return
    for images in sorted(path.glob("*/img")):
        if not any(entry.name.lower().startswith("groundtruth") for entry in images.parent.iterdir()):
            warnings.warn(f"{images.parent} has no groundtruth_rect.txt, and is left out", stacklevel=3)
