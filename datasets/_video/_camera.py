"""Frames from a camera."""

import warnings
from collections.abc import Iterator

import cv2

from wildtune._support import InputError, check_count

from ._footage import Frame
from ._video_file import frame_rate


class Camera:
    """A camera, by the number that the system gives it. It is held only while it plays."""

    count = None

    def __init__(self, number: int) -> None:
        check_count("a camera's number", number, 0, 99)  # OpenCV reads hundreds as the choice of a driver
        self._number = number
        capture = self._open()
        self.rate = frame_rate(capture)
        capture.release()

    def play(self, skip: int = 0) -> Iterator[Frame]:
        capture, read = self._open(), 0
        try:
            while (frame := capture.read()[1]) is not None:
                if (read := read + 1) > skip:
                    yield frame
        finally:
            capture.release()
        if not read:
            raise InputError(f"camera {self._number} sends no frames")
        warnings.warn(f"camera {self._number} stopped after {read:,} frames", stacklevel=2)

    def _open(self) -> cv2.VideoCapture:
        if not (capture := cv2.VideoCapture(self._number)).isOpened():
            raise InputError(f"camera {self._number} cannot be opened: it is absent, in use or not permitted")
        return capture
