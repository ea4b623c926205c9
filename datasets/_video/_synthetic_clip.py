"""A synthetic clip, made from two public-domain photographs that come inside scikit-image."""

import itertools
import math
from collections.abc import Iterator

import cv2
import numpy as np
import skimage.data

from wildtune._support import Array, settle_seed

from ._clips import Clip
from ._footage import USUAL_RATE, Image

_WIDTH, _HEIGHT = 480, 320
_FACE = np.s_[30:200, 155:295]  # in the photograph of the astronaut
_FACE_SIZE = np.array([49.0, 59.5])
_PILLAR = np.s_[:, 205:275]


def synthetic_clip(*, seed: int | None = 0) -> Clip:
    """A face that crosses a panning scene, grows, darkens and passes behind a pillar, in 150 frames.

    Parameters
    ----------
    seed
        Sets its path and the noise.

    Examples
    --------
    >>> clip = synthetic_clip()
    >>> next(clip.frames()).shape, clip.truth.shape
    ((320, 480, 3), (150, 4))
    """
    scene = _Scene(settle_seed(seed))
    return Clip("synthetic", scene, scene.boxes.copy(), ("SV", "IV", "OCC"))


class _Scene:
    count = 150
    rate = USUAL_RATE

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._time = time = np.linspace(0, 1, self.count)
        phase, waves = np.random.default_rng(seed).uniform([0, 1.2], [2 * math.pi, 2.0])
        centres = np.column_stack([55 + 360 * time, 160 + 60 * np.sin(2 * math.pi * waves * time + phase)])
        sizes = _FACE_SIZE * (1 + 0.5 * time**2)[:, None]
        self.boxes = np.hstack([centres - sizes / 2, sizes]).round()

    def play(self, skip: int = 0) -> Iterator[Image]:
        return itertools.islice(self._draw(), skip, None)

    def _draw(self) -> Iterator[Image]:
        table, face = skimage.data.coffee()[..., ::-1], skimage.data.astronaut()[..., ::-1][_FACE]
        bricks = skimage.data.brick()[:_HEIGHT, :_WIDTH, None]
        rng = np.random.default_rng(self._seed)
        grain = 3 * rng.standard_normal((2 * _HEIGHT, _WIDTH, 3), np.float32)
        for time, box in zip(self._time, self.boxes, strict=True):
            left, top = round(110 * time), round(40 + 30 * math.sin(2 * math.pi * time))
            frame = table[top : top + _HEIGHT, left : left + _WIDTH].astype(np.float32)
            _paste(frame, face, box)
            frame[_PILLAR] = bricks[_PILLAR]
            frame *= 1 - 0.35 * time
            frame += grain[rng.integers(_HEIGHT) :][:_HEIGHT]
            yield frame.clip(0, 255).astype(np.uint8)


def _paste(frame: np.ndarray, picture: Image, box: Array) -> None:
    """Blend a picture into a box, with rounded corners."""
    x, y, width, height = map(int, box)
    across, down = np.linspace(-1, 1, width), np.linspace(-1, 1, height)[:, None]
    opacity = np.clip(5 * (1.1 - across**4 - down**4), 0, 1)[..., None]
    under = frame[y : y + height, x : x + width]
    under += opacity * (cv2.resize(picture, (width, height), interpolation=cv2.INTER_AREA) - under)
