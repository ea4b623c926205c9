"""Frames from image files. Each page of a TIFF is a frame."""

import io
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
import PIL.Image

from wildtune._support import InputError, protect, unreadable

from ._footage import USUAL_RATE, Frame, check_frame_size, size_text

TIFF_SUFFIXES = {".tif", ".tiff"}
IMAGE_SUFFIXES = {".jpg", ".jpeg", ".png", ".bmp", ".webp", ".pgm", ".ppm", *TIFF_SUFFIXES}

_ANY_DEPTH = cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH
_CORRUPT = "this frame is corrupt, cut short or not an image"


class StoredImage(NamedTuple):
    """A file, and for a TIFF the index of a page in it."""

    file: Path
    page: int | None = None


@dataclass(frozen=True)
class Images:
    """Stored images, in the order given."""

    images: tuple[StoredImage, ...]
    rate: float = USUAL_RATE

    @property
    def count(self) -> int:
        return len(self.images)

    def play(self, skip: int = 0) -> Iterator[Frame]:
        first = None
        for file, group in itertools.groupby(self.images[skip:], lambda image: image.file):
            pages = [image.page for image in group if image.page is not None]
            for frame in _read_pages(file, pages) if pages else [_read_image(file)]:
                first = first or size_text(frame)
                if size_text(frame) != first:
                    raise InputError(f"this frame is {size_text(frame)}, but the first is {first}", file)
                yield frame


def list_images(folder: Path) -> list[StoredImage]:
    """A folder's images in numeric order, so that 2.png comes before 10.png. Hidden files are left out."""
    files = (file for file in folder.iterdir() if file.suffix.lower() in IMAGE_SUFFIXES)
    visible = sorted((file for file in files if not file.name.startswith(".")), key=numeric_order)
    return [image for file in visible for image in images_in(file)]


def images_in(file: Path) -> list[StoredImage]:
    """One image, or a TIFF's pages without its thumbnails. Damage is named when it is played."""
    protect(file)
    if file.suffix.lower() not in TIFF_SUFFIXES:
        return [StoredImage(file)]
    pages: list[int] = []
    try:
        with _open_tiff(file) as tiff:
            pages.extend(index for index, page in enumerate(tiff.pages) if not page.is_reduced)
            if len(tiff.pages) == 1:  # ImageJ lists only the first page of a large stack
                pages.extend(range(1, (tiff.imagej_metadata or {}).get("images", 1)))
            if _ends_early(tiff):
                pages.append(len(tiff.pages))
    except InputError:
        pages.append(max(pages, default=-1) + 1)
    return [StoredImage(file, page) for page in pages or [0]]


def numeric_order(path: Path) -> tuple[list[int | str], str]:
    """The sort key that compares runs of digits as numbers."""
    parts = re.split(r"([0-9]+)", path.name.lower())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def _read_image(file: Path) -> Frame:
    """Decode from bytes, since ``cv2.imread`` cannot open every path and fills in what is cut off."""
    try:
        data = file.read_bytes()
    except OSError as error:
        raise unreadable(file, error) from None
    check_frame_size(*_stated_size(data, file), file)
    if (frame := cv2.imdecode(np.frombuffer(data, np.uint8), _ANY_DEPTH)) is None:
        raise InputError(_CORRUPT, file)
    return frame


def _stated_size(data: bytes, file: Path) -> tuple[int, int]:
    """Read the header alone. ``PIL.Image.open`` would add a limit of its own, lower than ours."""
    for kind in ("JPEG", "PNG", "BMP", "PPM", "WEBP", "TIFF"):
        if kind not in PIL.Image.OPEN:
            PIL.Image.preinit() if kind == "JPEG" else PIL.Image.init()
        opener, accepts = PIL.Image.OPEN[kind]
        if accepts and accepts(data[:16]):
            try:
                with warnings.catch_warnings(action="ignore"):
                    return opener(io.BytesIO(data), "").size
            except (OSError, ValueError, SyntaxError):
                break
    raise InputError(_CORRUPT, file)


@contextmanager
def _open_tiff(file: Path) -> Iterator[Any]:
    import tifffile

    logger, was_disabled = tifffile.logger(), tifffile.logger().disabled
    logger.disabled = True  # it would repeat our message
    try:
        with tifffile.TiffFile(file) as tiff:
            yield tiff
    except InputError:
        raise
    except OSError as error:
        raise unreadable(file, error) from None
    except Exception:  # damaged tags can raise anything
        raise InputError(_CORRUPT, file) from None
    finally:
        logger.disabled = was_disabled


def _ends_early(tiff: Any) -> bool:
    """Whether the last page that can be read points to another."""
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    return any(tiff.filehandle.read(tiff.tiff.offsetsize))


def _read_pages(file: Path, indices: Iterable[int]) -> Iterator[Frame]:
    with _open_tiff(file) as tiff:
        for index in indices:
            if index and tiff.is_imagej and len(tiff.pages) == 1:
                page = tiff.pages.first
                start = page.dataoffsets[0] + index * page.nbytes
                pixels = tiff.filehandle.read_array(tiff.byteorder + page.dtype.char, page.size, start)
                yield _channels_last(pixels.reshape(page.shape), page.axes)
            else:
                yield _decode_page(file, index, tiff.pages[index])


def _decode_page(file: Path, index: int, page: Any) -> Frame:
    """tifffile reads every depth. OpenCV has the codecs and colour tables that it lacks."""
    import tifffile

    check_frame_size(page.imagewidth, page.imagelength, file)
    is_plain = page.photometric in (tifffile.PHOTOMETRIC.MINISBLACK, tifffile.PHOTOMETRIC.RGB)
    if is_plain and page.samplesperpixel <= 4 and page.imagedepth == 1:
        try:
            return _channels_last(page.asarray(), page.axes)
        except (ValueError, ImportError, NotImplementedError):
            pass
    flags = _ANY_DEPTH if page.bitspersample <= 16 else cv2.IMREAD_UNCHANGED
    _, [frame] = cv2.imdecodemulti(np.memmap(file, mode="r"), flags, range=(index, index + 1))
    return frame


def _channels_last(pixels: Frame, axes: str) -> Frame:
    """As grey or BGR."""
    if "S" not in axes:
        return pixels
    pixels = np.moveaxis(pixels, axes.index("S"), -1)
    return np.ascontiguousarray(pixels[..., 2::-1] if pixels.shape[2] > 2 else pixels[..., 0])
