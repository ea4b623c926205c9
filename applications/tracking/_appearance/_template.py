"""Templates of the target and of its four quarters, learnt by ridge regression over every shift of a window.

Weights cost more the further they lie from their part of the target, so that a wide window does not teach
them the background (Danelljan, Häger, Khan and Felsberg, 2015). That cost is simple in space, and the
regression in frequency, so a fit goes back and forth between the two (ADMM), starting from its last answer.
All five templates share the regression, and differ only in that cost.
"""

import numpy as np

from wildtune._support import Array

from .._imaging import Single, Spectrum
from ._band import Band
from ._regression import Regression, filtered

CELLS = 32  # along each side of the window
PARTS = 0.6 * np.array([[0.0, 0], [-1, -1], [1, 1], [1, -1], [-1, 1]])  # centres in the box; first the whole

_CYCLES = 11  # the most that a wave has across the window
_PLATEAU = 0.5  # the middle of the window that is not tapered; a slope there would draw the quarters inwards
_PEAK_WIDTH = 0.085  # of the wanted response, in target sizes
_CENTRE_COST, _EDGE_COST = 0.15, 0.62  # roots of a weight's cost at a part's centre, and more at its edge
_QUARTER_RADIUS = 0.72  # in the box's own coordinates
_RATE = 0.025
_ANCHOR = 0.7  # the first frame is learnt again at this share of the rate, which limits drift
_FIRST_FRAME_WEIGHT = 4  # in frames
_KEPT = 0.3  # the share of each quarter's template that stays the first frame's, to draw the size back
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
        self._band, self._wide_band = Band(CELLS, _CYCLES), Band(2 * CELLS, 2 * _CYCLES)
        self._turns = -2 * np.pi * np.array([self._band.across, self._band.down], np.float32)
        self._to_spline = 9 / (2 + np.cos(self._turns)).prod(axis=0)
        variance = float(_PEAK_WIDTH**2 * target.prod())
        self._peak = 2 * np.pi * variance * np.exp(-variance / 2 * (self._turns**2).sum(axis=0))
        self._shrinkage = (1 / (1 + _weight_costs(target))).astype(np.float32)

        sample = self.transform(features)
        self._regression = Regression(len(sample), sample.shape[2])
        self._filters, self._duals = np.zeros((2, len(PARTS), *sample.shape), np.float32)
        self._wide_filter: Spectrum | None = None
        self._count, self._first = 0, sample
        self._remember(sample, np.zeros(2), 1.0)
        self._fit(_FIRST_ROUNDS)
        self._first_quarters, self._in_use = self._filters[1:].copy(), self._filters.copy()
        self.own_peak = max(float(self.respond(sample)[0].max()), _FAINT)  # in the first frame

    def transform(self, features: Single) -> Spectrum:
        """A window's features as a sample: tapered, of a standard energy, and in frequency."""
        tapered = features * self._taper
        tapered *= np.sqrt(len(features) / (np.einsum("ijk,ijk", tapered, tapered) + _FAINT))
        return self._band.forward(tapered)

    def respond(self, sample: Spectrum) -> Single:
        """Each part's response map, as a cubic B-spline's coefficients.

        A map peaks, at about 1 for the target as it was learnt, where that part puts the target's centre.
        """
        return self._band.inverse(filtered(sample, self._in_use) * self._to_spline)

    def respond_widely(self, features: Single) -> Single:
        """The whole target's response at each cell of a larger region, without a taper."""
        if self._wide_filter is None:
            weights = np.zeros_like(features)
            weights[:, :CELLS, :CELLS] = np.fft.fftshift(self._band.inverse(self._filters[0]), axes=(1, 2))
            self._wide_filter = self._wide_band.forward(weights)[None]
        energy = (
            np.einsum("ijk,ijk", features, features)
            / max(np.count_nonzero(features[0]), 1)
            * (self._taper**2).sum()
        )
        [matches] = self._wide_band.inverse(filtered(self._wide_band.forward(features), self._wide_filter))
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
            self._refit(_EARLY_ROUNDS)
        elif not since_fit:
            self._refit(_LATER_ROUNDS[fits % len(_LATER_ROUNDS)])

    def _remember(self, sample: Spectrum, offset: Array, rate: float) -> None:
        phases = (((offset + 1) * CELLS - 1) / 2).astype(np.float32) @ self._turns
        self._regression.blend(sample, self._peak * np.array([[np.cos(phases), np.sin(phases)]]), rate)

    def _refit(self, rounds: tuple[int, ...]) -> None:
        self._fit(rounds)
        self._wide_filter, self._in_use = None, self._filters.copy()
        self._in_use[1:] += _KEPT * (self._first_quarters - self._filters[1:])

    def _fit(self, rounds: tuple[int, ...]) -> None:
        self._regression.factorise()
        for weights, dual, shrinkage, count in zip(
            self._filters, self._duals, self._shrinkage, rounds, strict=True
        ):
            for _ in range(count):
                dual += self._regression.solve(weights - dual)
                weights[:] = self._band.forward(self._band.inverse(dual) * shrinkage)
                dual -= weights


def _weight_costs(target: Array) -> Array:
    """For each part, at each cell. A filter is convolved, so it is mirrored and wraps round its origin."""
    offsets = -2 * np.fft.fftfreq(CELLS, 1 / CELLS)
    x, y = PARTS.T[..., None, None]
    distances = np.hypot(offsets / target[0] - x, offsets[:, None] / target[1] - y)
    growth = np.concatenate([distances[:1] ** 2, (distances[1:] / _QUARTER_RADIUS) ** 3])
    return (_CENTRE_COST + _EDGE_COST * growth) ** 2
