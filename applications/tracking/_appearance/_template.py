"""Templates of the target and of its four quarters, learnt by ridge regression over every shift of a window.

Weights cost more the further they lie from their part of the target, so that a wide window does not teach
them the background (Danelljan, Häger, Khan and Felsberg, 2015). That cost is simple in space, and the
regression in frequency, so a fit goes back and forth between the two (ADMM), starting from its last answer.
All five templates share the regression, and differ only in that cost.
"""

import numpy as np
from scipy import fft

from wildtune._support import Array

from .._imaging import Single, Spectrum
from ._hermitian import Covariance

CELLS = 40  # along each side of the window
PARTS = 0.6 * np.array([[0.0, 0], [-1, -1], [1, 1], [1, -1], [-1, 1]])  # centres in the box; first the whole

_PLATEAU = 0.4  # the middle of the window that is not tapered; a slope there would draw the quarters inwards
_PEAK_WIDTH = 1 / 10  # of the wanted response, in target sizes
_CENTRE_COST, _EDGE_COST = 0.05, 0.7  # roots of a weight's cost at a part's centre, and more at its edge
_QUARTER_RADIUS = 0.55  # in the box's own coordinates
_COUPLING = 1.0  # ADMM's penalty
_RATE = 0.02
_ANCHOR = 0.35  # the first frame is learnt again at this share of the rate, which limits drift
_FIRST_FRAME_WEIGHT = 5  # in frames
_FAINT = 0.2  # the energy of features below which a window is taken for blank
_FIT_EVERY = 4  # frames
_FIRST_ROUNDS = (20, 10, 10, 10, 10)  # for each part
_EARLY_ROUNDS = (2, 1, 1, 1, 1)
_LATER_ROUNDS = (2, 1, 1, 0, 0), (2, 0, 0, 1, 1)  # in turn


class Template:
    """Learns from `features` of a window, with a target of the size given, in cells, at its centre."""

    def __init__(self, features: Single, target: Array) -> None:
        from_edge = 1 - abs(2 * (np.arange(CELLS) + 0.5) / CELLS - 1)
        tukey = np.sin(np.pi / 2 * np.minimum(from_edge / (1 - _PLATEAU), 1)) ** 2
        self._taper = np.outer(tukey, tukey).astype(np.float32)
        self._down, self._across = fft.fftfreq(CELLS)[:, None], fft.rfftfreq(CELLS)
        spline = (2 + np.cos(2 * np.pi * self._down)) * (2 + np.cos(2 * np.pi * self._across)) / 9
        self._to_spline = (1 / spline).astype(np.float32)
        spread = 2 * np.pi * _PEAK_WIDTH**2 * target.prod()
        self._peak = spread * np.exp(-np.pi * spread * (self._down**2 + self._across**2))
        self._shrinkage = (_COUPLING / (_COUPLING + _weight_costs(target))).astype(np.float32)

        sample = self.transform(features)
        self._covariance, self._correlation = Covariance(len(sample), sample[0].size), np.zeros_like(sample)
        self._filters, self._duals = np.zeros((2, len(PARTS), *sample.shape), np.complex64)
        self._wide_filter: Spectrum | None = None
        self._count, self._first = 0, sample
        self._remember(sample, np.zeros(2), 1.0)
        self._fit(_FIRST_ROUNDS)
        self.own_peak = max(
            float(self.respond(sample)[0].max()), _FAINT
        )  # of its response to the first frame

    def transform(self, features: Single) -> Spectrum:
        """A window's features as a sample: tapered, of a standard energy, and in frequency."""
        tapered = features * self._taper
        tapered *= np.sqrt(len(features) / (np.einsum("ijk,ijk", tapered, tapered) + _FAINT))
        return fft.rfft2(tapered)

    def respond(self, sample: Spectrum) -> Single:
        """Each part's response map, as a cubic B-spline's coefficients.

        A map peaks, at about 1 for the target as it was learnt, where that part puts the target's centre.
        """
        return fft.irfft2((sample * self._filters).sum(axis=1) * self._to_spline)

    def respond_widely(self, features: Single) -> Single:
        """The whole target's response at each cell of a larger region, without a taper."""
        if self._wide_filter is None:
            weights = fft.fftshift(fft.irfft2(self._filters[0]), axes=(1, 2))
            self._wide_filter = fft.rfft2(weights, features.shape[1:])
        energy = np.einsum("ijk,ijk", features, features) / features[0].size * (self._taper**2).sum()
        matches = fft.irfft2((fft.rfft2(features) * self._wide_filter).sum(axis=0))
        matches *= np.float32(np.sqrt(len(features) / (energy + _FAINT)))
        return np.roll(matches, (-CELLS // 2, -CELLS // 2), (0, 1))

    def learn(self, sample: Spectrum, offset: Array) -> None:
        """Learn from a sample whose target is at `offset`, in the window's own coordinates."""
        self._count += 1
        self._remember(sample, offset, max(_RATE, 1 / (self._count + _FIRST_FRAME_WEIGHT)))
        fits, since_fit = divmod(self._count, _FIT_EVERY)
        if not since_fit:
            self._remember(self._first, np.zeros(2), _ANCHOR * _FIT_EVERY * _RATE)
        if self._count < _FIRST_FRAME_WEIGHT:
            self._fit(_EARLY_ROUNDS)
        elif not since_fit:
            self._fit(_LATER_ROUNDS[fits % len(_LATER_ROUNDS)])

    def _remember(self, sample: Spectrum, offset: Array, rate: float) -> None:
        x, y = ((offset + 1) * CELLS - 1) / 2
        wanted = self._peak * np.exp(-2j * np.pi * y * self._down) * np.exp(-2j * np.pi * x * self._across)
        self._correlation *= np.float32(1 - rate)
        self._correlation += sample.conj() * (rate * wanted).astype(np.complex64)
        self._covariance.blend(sample, rate)

    def _fit(self, rounds: tuple[int, ...]) -> None:
        self._covariance.factorise(_COUPLING)
        self._wide_filter = None
        for weights, dual, shrinkage, count in zip(
            self._filters, self._duals, self._shrinkage, rounds, strict=True
        ):
            for _ in range(count):
                dual += self._covariance.solve(self._correlation + _COUPLING * (weights - dual))
                weights[:] = fft.rfft2(fft.irfft2(dual) * shrinkage)
                dual -= weights


def _weight_costs(target: Array) -> Array:
    """For each part, at each cell. A filter is convolved, so it is mirrored and wraps round its origin."""
    offsets = -2 * fft.fftfreq(CELLS, 1 / CELLS)
    x, y = PARTS.T[..., None, None]
    distances = np.hypot(offsets / target[0] - x, offsets[:, None] / target[1] - y)
    growth = np.concatenate([distances[:1] ** 2, (distances[1:] / _QUARTER_RADIUS) ** 3])
    return (_CENTRE_COST + _EDGE_COST * growth) ** 2
