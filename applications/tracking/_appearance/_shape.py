"""How well the target matches at other sizes and tilts than its last.

Each is judged by a correlation filter along a ladder of small patches, as scale is by Danelljan, Häger,
Khan and Felsberg (2014).
"""

from collections.abc import Callable

import cv2
import numpy as np
from scipy import fft

from wildtune._support import Array

from .._imaging import Image, Pose, Single, Spectrum, cut
from ._gradients import CELL, describe_gradients
from ._interpolation import look_up_each

_RUNGS = 11
_STEPS = np.array([0.05, 0.1])  # between rungs: log scale, and radians
_TRUST = np.array([0.55, 0.4])  # the share of each change that is made
_RIGHTING = 0.02  # the share of its tilt that a box loses at each change, so that errors do not add up
_REACH = 2.5  # the most rungs that one search may move
_NODES = 21  # at which a ladder's response is worked out, across that reach
_AREA = 900  # pixels in each patch
_MARGIN = 2.0  # the region that holds every rung, in target sizes
_DETAIL = 3  # the sides of that region's picture, in those of a patch
_PEAK_WIDTH = 0.8  # of the wanted response, in rungs
_RATE = 0.03
_ANCHOR = 0.25  # the first frame is learnt again at this share of the rate, which limits drift
_RIDGE = 0.002


class Shape:
    """A change of shape is a point ``(scale, tilt)``, each from -1 to 1."""

    def __init__(self, frame: Image, pose: Pose) -> None:
        proportions = np.clip(np.sqrt(pose.size / pose.size[::-1]), 0.4, 2.5)
        self._width, self._height = CELL * np.rint(np.sqrt(_AREA) * proportions / CELL).astype(int)
        rungs, self._frequencies = np.arange(_RUNGS) - _RUNGS // 2, fft.rfftfreq(_RUNGS)
        self._grids = _ladder_grids(self._width, self._height, rungs)
        taper = np.hanning(_RUNGS + 2)[1:-1]
        centred = np.eye(_RUNGS) - taper / taper.sum()  # what all rungs share would vote for no change
        self._analysis = (self._waves(rungs).conj().T * taper @ centred).astype(np.complex64)
        nodes = np.linspace(-_REACH, _REACH, _NODES)
        self._synthesis = (self._waves(nodes) * np.where(self._frequencies > 0, 2, 1)).T
        self._peak = np.exp(-2 * (np.pi * _PEAK_WIDTH * self._frequencies) ** 2)
        sample = self.sample(frame, pose)
        self._correlation, self._power = np.zeros_like(sample), np.zeros(sample.shape[:2])
        self._first = sample
        self._remember(sample, np.zeros(len(_STEPS)), 1.0)

    def sample(self, frame: Image, pose: Pose) -> Spectrum:
        """Each ladder's features, as (ladders, frequencies along it, features)."""
        source = cut(frame, pose.scaled(_MARGIN), _DETAIL * self._width, _DETAIL * self._height)
        strip = cv2.remap(source, *self._grids, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        cells = describe_gradients(np.asarray(strip, np.uint8))
        patches = cells.reshape(-1, len(_STEPS), _RUNGS, self._width // CELL + 2)[..., 1:-1]
        return self._analysis @ patches.transpose(1, 2, 0, 3).reshape(len(_STEPS), _RUNGS, -1)

    def respond(self, sample: Spectrum) -> Callable[[Array], Array]:
        """The score of rows of changes."""
        spectra = np.einsum("lfk,lfk->lf", sample, self._correlation) / (self._power + _RIDGE)
        profiles = (spectra @ self._synthesis).real.astype(np.float32)
        return lambda changes: look_up_each(profiles, changes)

    def adopt(self, sample: Spectrum, pose: Pose, change: Array) -> Pose:
        """Learn from a sample, given the change that suits it best, and return the changed pose."""
        rungs = _TRUST * _REACH * change
        self._remember(sample, rungs, _RATE)
        self._remember(self._first, np.zeros(len(_STEPS)), _ANCHOR * _RATE)
        scale, tilt = rungs * _STEPS
        tilt -= _RIGHTING * np.sin(pose.angle)
        return Pose(pose.centre, pose.size * np.exp(scale), pose.angle + tilt)

    def _remember(self, sample: Spectrum, rungs: Array, rate: float) -> None:
        wanted = (rate * self._peak * self._waves(rungs).conj()).astype(np.complex64)
        self._correlation *= np.float32(1 - rate)
        self._correlation += sample.conj() * wanted[..., None]
        parts = sample.view(np.float32)
        self._power += rate * (np.einsum("lfk,lfk->lf", parts, parts) - self._power)

    def _waves(self, rungs: np.ndarray) -> np.ndarray:
        return np.exp(2j * np.pi * rungs[:, None] * self._frequencies)


def _ladder_grids(width: int, height: int, rungs: np.ndarray) -> tuple[Single, Single]:
    """Where each pixel of a strip of patches lies in the region's picture.

    The patches stand side by side, each with a spare cell to its left and right.
    """
    x, y = np.meshgrid(np.arange(-CELL, width + CELL) - (width - 1) / 2, np.arange(height) - (height - 1) / 2)
    scale, tilt = _STEPS[:, None, None, None] * rungs[:, None, None]
    across = [x * np.exp(scale), x * np.cos(tilt) - y * np.sin(tilt)]
    down = [y * np.exp(scale), x * np.sin(tilt) + y * np.cos(tilt)]
    xs, ys = (
        _DETAIL / _MARGIN * np.hstack(list(np.concatenate(offsets))) + (_DETAIL * side - 1) / 2
        for offsets, side in ((across, width), (down, height))
    )
    return xs.astype(np.float32), ys.astype(np.float32)
