"""Frames from folders of images and from video files, one at a time, and video files from frames."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import cv2
import numpy as np
import PIL.Image
from numpy.typing import NDArray

from wildtune._support import FilePath, InputError, atomic_path, check_choice, check_output, unreadable

Image = NDArray[np.uint8]

MAX_SIDE = 16_384
USUAL_RATE = 30.0
IMAGE_SUFFIXES = {".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff", ".webp", ".pgm", ".ppm"}
VIDEO_SUFFIXES = {
    ".mp4", ".m4v", ".mov", ".avi", ".mkv", ".webm", ".mpg", ".mpeg", ".wmv", ".flv", ".ogv", ".3gp",
    ".ts", ".mts", ".m2ts", ".mxf", ".h264", ".mjpeg", ".y4m", ".gif",
}  # fmt: skip

_COUNTED = {".mp4", ".m4v", ".mov", ".avi"}  # the others' frame counts are estimated from their duration
_SOUND_OVERHANG = 0.5  # seconds by which a file may outlast its last frame
_RETRIES = 300  # frames to try past one that fails, to tell damage from the end
_CODECS = {".mp4": "mp4v", ".mov": "mp4v", ".mkv": "mp4v", ".avi": "MJPG"}


class Footage(Protocol):
    """Frames that can be played more than once."""

    @property
    def count(self) -> int | None:
        """How many frames to expect, if that is known."""

    @property
    def rate(self) -> float:
        """Frames a second."""

    def __iter__(self) -> Iterator[Image]: ...


@dataclass(frozen=True)
class Images:
    """Image files, in the order given."""

    files: tuple[Path, ...]
    rate: float = USUAL_RATE

    @property
    def count(self) -> int:
        return len(self.files)

    def __iter__(self) -> Iterator[Image]:
        first = None
        for file in self.files:
            frame = _read_image(file)
            first = first or _size(frame)
            if _size(frame) != first:
                raise InputError(f"this frame is {_size(frame)}, but the first is {first}", file)
            yield frame


class Video:
    """A video file. One that ends early raises `InputError` after its last good frame."""

    def __init__(self, path: Path) -> None:
        self._path = path
        capture = self._open()
        count, rate = capture.get(cv2.CAP_PROP_FRAME_COUNT), capture.get(cv2.CAP_PROP_FPS)
        width, height = capture.get(cv2.CAP_PROP_FRAME_WIDTH), capture.get(cv2.CAP_PROP_FRAME_HEIGHT)
        capture.release()
        check_frame_size(int(width), int(height), path)
        self.count = int(count) if 0 < count < 2**31 else None
        self.rate = rate if 0 < rate <= 1000 else USUAL_RATE

    def __iter__(self) -> Iterator[Image]:
        capture = self._open()
        read, seconds = 0, 0.0
        try:
            while (frame := capture.read()[1]) is not None:
                read, seconds = read + 1, capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
                yield frame.astype(np.uint8, copy=False)
            resumes = any(capture.grab() for _ in range(_RETRIES))
        finally:
            capture.release()
        if not read:
            raise InputError("no frame of this video can be decoded", self._path)
        if resumes:
            raise InputError(f"frame {read + 1:,} is corrupt", self._path)
        self._check_length(read, seconds)

    def _check_length(self, read: int, seconds: float) -> None:
        """Good files fall short too: trimming hides frames, and a count may be only an estimate."""
        if not self.count or read + 1 >= self.count:
            return
        shortfall = f"only {read:,} of its {self.count:,} frames can be read"
        if self._path.suffix.lower() in _COUNTED:
            damaged = self._stored_frames() < self.count
        else:
            damaged = seconds + _SOUND_OVERHANG < self.count / self.rate
        if damaged:
            raise InputError(f"the video is cut short or damaged: {shortfall}", self._path)
        warnings.warn(
            f"{self._path} was trimmed, has an uneven rate or is damaged: {shortfall}", stacklevel=2
        )

    def _stored_frames(self) -> int:
        capture = self._open()
        capture.set(cv2.CAP_PROP_FORMAT, -1)  # packets, undecoded
        count = sum(1 for _ in iter(capture.grab, False))
        capture.release()
        return count

    def _open(self) -> cv2.VideoCapture:
        capture = cv2.VideoCapture(_name_for_opencv(self._path), cv2.CAP_FFMPEG)
        if not capture.isOpened():
            raise InputError(
                "cannot be opened as a video: it is cut short, damaged or not a video", self._path
            )
        return capture


def list_images(folder: Path) -> list[Path]:
    """A folder's images in numeric order, so that 2.png comes before 10.png. Hidden files are left out."""
    files = (file for file in folder.iterdir() if file.suffix.lower() in IMAGE_SUFFIXES)
    return sorted((file for file in files if not file.name.startswith(".")), key=numeric_order)


def numeric_order(path: Path) -> tuple[list[int | str], str]:
    """The sort key that compares runs of digits as numbers."""
    parts = re.split(r"([0-9]+)", path.name.lower())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def check_frame_size(width: int, height: int, path: FilePath | None = None) -> None:
    if max(width, height) > MAX_SIDE:
        raise InputError(f"a frame of {width}x{height} is past the limit of {MAX_SIDE:,} pixels a side", path)


def check_video_output(path: FilePath, *inputs: FilePath) -> None:
    """Refuse, before the work starts, a video that could not be written."""
    check_choice("video format", check_output(path, *inputs).suffix.lower(), _CODECS)


@contextmanager
def video_writer(path: FilePath, rate: float) -> Iterator[Callable[[Image], None]]:
    """Yield a function that takes BGR frames, one at least. The suffix names the format."""
    check_video_output(path)
    codec, writer = cv2.VideoWriter.fourcc(*_CODECS[Path(path).suffix.lower()]), cv2.VideoWriter()

    def write(frame: Image) -> None:
        size = frame.shape[1], frame.shape[0]
        if not (writer.isOpened() or writer.open(name, cv2.CAP_FFMPEG, codec, round(rate, 2), size)):
            raise InputError(f"cannot write a video of {_size(frame)} here", path)
        writer.write(frame)

    with atomic_path(path) as scratch:
        name = _name_for_opencv(scratch)
        try:
            yield write
            if not writer.isOpened():
                raise InputError("no frame could be written to this video", path)
        finally:
            writer.release()


def _name_for_opencv(path: Path) -> str:
    """An absolute name, which FFmpeg cannot take for an address. Bytes that are not text crash OpenCV."""
    name = str(path.absolute())
    if name != name.encode(errors="replace").decode():
        raise InputError("a video's path must be valid Unicode; rename it", path)
    return name


def _size(frame: Image) -> str:
    return f"{frame.shape[1]}x{frame.shape[0]}"


def _read_image(file: Path) -> Image:
    """Decode from bytes, since ``cv2.imread`` cannot open every path and fills in what is cut off."""
    try:
        data = file.read_bytes()
    except OSError as error:
        raise unreadable(file, error) from None
    frame = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR) if _is_image(data, file) else None
    if frame is None:
        raise InputError("this frame is corrupt, cut short or not an image", file)
    return frame.astype(np.uint8, copy=False)


def _is_image(data: bytes, file: Path) -> bool:
    """Read the header alone, so that a frame too large to hold is refused before it is decoded."""
    try:
        with warnings.catch_warnings(action="ignore"):
            size = PIL.Image.open(
                io.BytesIO(data), formats=("JPEG", "PNG", "BMP", "TIFF", "WEBP", "PPM")
            ).size
    except PIL.Image.DecompressionBombError:
        raise InputError("this frame has too many pixels to decode", file) from None
    except (OSError, ValueError):
        return False
    check_frame_size(*size, file)
    return True
