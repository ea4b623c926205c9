"""Frames from video files, and video files from frames."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import cv2

from wildtune._support import FilePath, InputError, atomic_path, check_choice, check_output, protect

from ._containers import is_cut_short
from ._footage import USUAL_RATE, Frame, Image, check_frame_size, size_text

VIDEO_SUFFIXES = {
    ".mp4", ".m4v", ".mov", ".avi", ".mkv", ".webm", ".mpg", ".mpeg", ".wmv", ".flv", ".ogv", ".3gp",
    ".ts", ".mts", ".m2ts", ".mxf", ".h264", ".mjpeg", ".y4m", ".gif",
}  # fmt: skip

_RETRIES = 300  # frames to try past one that fails, to tell damage from the end
_CODECS = {".mp4": "mp4v", ".mov": "mp4v", ".mkv": "mp4v", ".avi": "MJPG"}
_GREY_16 = b"Y1\x00\x10"  # FFmpeg's tag for the one deep pixel format that OpenCV can hand over whole


class Video:
    """A video file. One that ends early raises `InputError` after its last good frame."""

    def __init__(self, path: Path) -> None:
        protect(path)
        self._path = path
        capture = _open(path)
        count, self.rate = capture.get(cv2.CAP_PROP_FRAME_COUNT), frame_rate(capture)
        width, height = capture.get(cv2.CAP_PROP_FRAME_WIDTH), capture.get(cv2.CAP_PROP_FRAME_HEIGHT)
        pixels = (int(capture.get(cv2.CAP_PROP_CODEC_PIXEL_FORMAT)) % 2**32).to_bytes(4, "little")
        capture.release()
        check_frame_size(int(width), int(height), path)
        self.count = int(count) if 0 < count < 2**31 else None
        self._is_deep = pixels == _GREY_16
        if not self._is_deep and (pixels.startswith(b"Y1\0") or pixels.endswith(b"\x001Y")):
            advice = "save it as 16-bit grey (gray16le) or as images to keep them all"
            warnings.warn(f"only the top 8 bits of {path} can be read; {advice}", stacklevel=2)

    def play(self, skip: int = 0) -> Iterator[Frame]:
        capture, read = _open(self._path, convert=not self._is_deep), 0
        try:
            while read < skip and capture.grab():  # seeking is not exact in every codec
                read += 1
            while read >= skip and (frame := capture.read()[1]) is not None:
                read += 1
                yield frame
            resumes = any(capture.grab() for _ in range(_RETRIES))
        finally:
            capture.release()
        if not read:
            raise InputError("no frame of this video can be decoded", self._path)
        if resumes:
            raise InputError(f"frame {read + 1:,} is corrupt", self._path)
        self._check_length(read)

    def _check_length(self, read: int) -> None:
        """Good files fall short too: trimming hides frames, and a count may be only an estimate."""
        if read == self.count:
            return
        expected = f" of its {self.count:,}" if self.count and self.count > read else ""
        shortfall = f"only {read:,}{expected} frames can be read"
        if is_cut_short(self._path):
            raise InputError(f"the video is cut short or damaged: {shortfall}", self._path)
        if self.count and read + 1 < self.count:
            causes = "was trimmed, has dropped frames or has sound that outlasts its picture"
            warnings.warn(f"{self._path} {causes}: {shortfall}", stacklevel=2)


def frame_rate(capture: cv2.VideoCapture) -> float:
    rate = capture.get(cv2.CAP_PROP_FPS)
    return rate if 0 < rate <= 1000 else USUAL_RATE


def check_video_output(path: FilePath, *inputs: FilePath) -> None:
    """Refuse, before the work starts, a video that could not be written."""
    check_choice("video format", check_output(path, *inputs).suffix.lower(), _CODECS)


@contextmanager
def video_writer(path: FilePath, rate: float) -> Iterator[Callable[[Image], None]]:
    """Yield a function that takes BGR frames, one at least. The suffix names the format.

    OpenCV reports no failed write, so the file is read back before it replaces `path`. Codecs need even
    sides, so an odd one gets its last row or column twice.
    """
    check_video_output(path)
    codec, writer = cv2.VideoWriter.fourcc(*_CODECS[Path(path).suffix.lower()]), cv2.VideoWriter()
    written = 0

    def write(frame: Image) -> None:
        nonlocal written
        even = cv2.copyMakeBorder(frame, 0, frame.shape[0] % 2, 0, frame.shape[1] % 2, cv2.BORDER_REPLICATE)
        size = even.shape[1], even.shape[0]
        if not (writer.isOpened() or writer.open(name, cv2.CAP_FFMPEG, codec, round(rate, 2), size)):
            raise InputError(f"cannot write a video of {size_text(frame)} here", path)
        writer.write(even)
        written += 1

    with atomic_path(path, lambda scratch: _holds(scratch, written)) as scratch:
        name = _name_for_opencv(scratch)
        try:
            yield write
            if not writer.isOpened():
                raise InputError("no frame could be written to this video", path)
        finally:
            writer.release()


def _holds(path: Path, frames: int) -> bool:
    """Whether a file has so many frames, and the header that is written last agrees."""
    capture = cv2.VideoCapture(_name_for_opencv(path), cv2.CAP_FFMPEG, [cv2.CAP_PROP_FORMAT, -1])  # undecoded
    stated, stored = capture.get(cv2.CAP_PROP_FRAME_COUNT), sum(1 for _ in iter(capture.grab, False))
    capture.release()
    return stored == frames and 0 < stated < 2**30 and not is_cut_short(path)


def _open(path: Path, *, convert: bool = True) -> cv2.VideoCapture:
    capture = cv2.VideoCapture(_name_for_opencv(path), cv2.CAP_FFMPEG)
    if not capture.isOpened():
        raise InputError("cannot be opened as a video: it is cut short, damaged or not a video", path)
    capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)  # OpenCV 4.11 leaves a phone's video on its side
    if not convert:
        capture.set(cv2.CAP_PROP_CONVERT_RGB, 0)
    return capture


def _name_for_opencv(path: Path) -> str:
    """An absolute name, which FFmpeg cannot take for an address. Bytes that are not text crash OpenCV."""
    name = str(path.absolute())
    if name != name.encode(errors="replace").decode():
        raise InputError("a video's path must be valid Unicode; rename it", path)
    return name
