"""A template of the target, learnt by ridge regression over every shift of the window around it.

Weights cost more the further they lie from the target, so that a wide window does not teach it the
background (Danelljan, Häger, Khan and Felsberg, 2015). That cost is simple in space, and the regression in
frequency, so the fit goes back and forth between the two (ADMM), starting from its last answer.
"""

import numpy as np
from scipy import fft

from wildtune._support import Array

from .._imaging import Single, Spectrum
from . import _hermitian

CELLS = 40  # along each side of the window

_PEAK_WIDTH = 1 / 10  # of the wanted response, in target sizes
_CENTRE_COST, _EDGE_COST = 0.05, 0.7  # roots of a weight's cost at the target's centre, and more at its edge
_COUPLING = 1.0  # ADMM's penalty
_RATE = 0.02
_ANCHOR = 0.35  # the first frame is learnt again at this share of the rate, which limits drift
_FIRST_FRAME_WEIGHT = 5  # in frames
_FAINT = 0.2  # the energy of features below which a window is taken for blank
_FIT_EVERY = 4  # frames
_FIRST_ROUNDS, _ROUNDS = 30, 2


class Template:
    """Learns from `features` of a window, with a target of the size given, in cells, at its centre."""

    def __init__(self, features: Single, target: Array) -> None:
        hann = np.sin(np.pi * (np.arange(CELLS) + 0.5) / CELLS) ** 2
        self._taper = np.outer(hann, hann).astype(np.float32)
        self._down, self._across = fft.fftfreq(CELLS)[:, None], fft.rfftfreq(CELLS)
        self._recentring = 4 * np.exp(-0.5j * np.pi * (self._down + self._across)).astype(
            np.complex64
        )  # for half cells
        spread = 2 * np.pi * _PEAK_WIDTH**2 * target.prod()
        self._peak = spread * np.exp(-np.pi * spread * (self._down**2 + self._across**2))
        offsets = fft.fftfreq(CELLS, 1 / CELLS)
        radius = (2 * offsets / target[0]) ** 2 + (2 * offsets[:, None] / target[1]) ** 2
        self._shrink = (_COUPLING / (_COUPLING + (_CENTRE_COST + _EDGE_COST * radius) ** 2)).astype(
            np.float32
        )

        sample = self.transform(features)
        self._covariance, self._factors = np.zeros(
            (2, len(sample), len(sample), sample[0].size), np.complex64
        )
        self._correlation, self._filter, self._dual = np.zeros((3, *sample.shape), np.complex64)
        self._count, self._first = 0, sample
        self._remember(sample, np.zeros(2), 1.0)
        self._fit(_FIRST_ROUNDS)

    def transform(self, features: Single) -> Spectrum:
        """A window's features as a sample: tapered, of a standard energy, and in frequency."""
        tapered = features * self._taper
        tapered *= np.sqrt(len(features) / (np.einsum("ijk,ijk", tapered, tapered) + _FAINT))
        return fft.rfft2(tapered)

    def respond(self, sample: Spectrum) -> Single:
        """The match at each half cell of the window: near 1 for the target as it was learnt."""
        return _finer((sample * self._filter).sum(axis=0) * self._recentring)

    def respond_widely(self, features: Single) -> Single:
        """The match at each cell of a larger region, without the taper that favours its centre."""
        energy = np.einsum("ijk,ijk", features, features) / features[0].size * (self._taper**2).sum()
        weights = fft.fftshift(fft.irfft2(self._filter), axes=(1, 2))
        product = (fft.rfft2(features) * fft.rfft2(weights, features.shape[1:])).sum(axis=0)
        matches = fft.irfft2(product) * np.float32(np.sqrt(len(features) / (energy + _FAINT)))
        return np.roll(matches, (-CELLS // 2, -CELLS // 2), (0, 1))

    def learn(self, sample: Spectrum, offset: Array) -> None:
        """Learn from a sample whose target is at `offset`, in the window's own coordinates."""
        self._count += 1
        self._remember(sample, offset, max(_RATE, 1 / (self._count + _FIRST_FRAME_WEIGHT)))
        if self._count % _FIT_EVERY == 0:
            self._remember(self._first, np.zeros(2), _ANCHOR * _FIT_EVERY * _RATE)
        if self._count % _FIT_EVERY == 0 or self._count < _FIRST_FRAME_WEIGHT:
            self._fit(_ROUNDS)

    def _remember(self, sample: Spectrum, offset: Array, rate: float) -> None:
        x, y = ((offset + 1) * CELLS - 1) / 2
        wanted = self._peak * np.exp(-2j * np.pi * y * self._down) * np.exp(-2j * np.pi * x * self._across)
        self._correlation *= np.float32(1 - rate)
        self._correlation += sample.conj() * (rate * wanted).astype(np.complex64)
        _hermitian.blend_outer(self._covariance, sample.reshape(len(sample), -1), float(rate))

    def _fit(self, rounds: int) -> None:
        _hermitian.factorise(self._covariance, _COUPLING, self._factors)
        for _ in range(rounds):
            free = self._correlation + _COUPLING * (self._filter - self._dual)
            _hermitian.solve(self._factors, free.reshape(len(free), -1))
            self._dual += free
            self._filter = fft.rfft2(fft.irfft2(self._dual) * self._shrink)
            self._dual -= self._filter


def _finer(spectrum: Spectrum) -> Single:
    """The square map that has this spectrum, with each cell split in four."""
    half = CELLS // 2
    padded = np.zeros((2 * CELLS, CELLS + 1), np.complex64)
    padded[:half, :half], padded[1 - half :, :half] = spectrum[:half, :half], spectrum[1 - half :, :half]
    return fft.irfft2(padded)
