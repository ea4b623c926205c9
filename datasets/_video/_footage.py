"""What every source of frames offers."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wildtune._support import FilePath, InputError

Image = NDArray[np.uint8]
Frame = NDArray[Any]  # grey, BGR or BGRA, at the depth at which it is stored

MAX_SIDE = 16_384
USUAL_RATE = 30.0


class Footage(Protocol):
    """Frames that can be played more than once."""

    @property
    def count(self) -> int | None:
        """How many frames to expect, if that is known. A video's count may be an estimate."""

    @property
    def rate(self) -> float:
        """Frames a second."""

    def play(self, skip: int = 0) -> Iterator[Frame]:
        """Yield the frames after the first `skip`, decoding one at a time."""


def check_frame_size(width: int, height: int, path: FilePath | None = None) -> None:
    if max(width, height) > MAX_SIDE:
        raise InputError(f"a frame of {width}x{height} is past the limit of {MAX_SIDE:,} pixels a side", path)


def size_text(frame: Frame) -> str:
    return f"{frame.shape[1]}x{frame.shape[0]}"
