"""The sizes of gains and times that suit a plant, read from its frequency response."""

import math
from collections.abc import Sequence

import numpy as np

from wildtune._support import Array

from .._model import Loop, Roots, derivatives_of

_POINTS_PER_DECADE = 200
_HEADROOM = 5.0  # a loop that never lags enough is taken to be usable this far above its fastest corner


class FrequencyResponse:
    """A loop's `gain` and its phase `lag` in degrees at rising `frequencies`, with its `sign` taken out."""

    def __init__(self, loop: Loop) -> None:
        numerator, denominator = loop.open
        zeros, poles = np.roots(numerator), np.roots(denominator)
        corners = np.abs(np.concatenate([zeros, poles, np.roots([loop.delay, 1])]))
        corners = corners[corners > 0] if corners.any() else np.ones(1)
        low, high = corners.min() / 100, corners.max() * _HEADROOM
        self.frequencies = np.geomspace(low, high, int(_POINTS_PER_DECADE * math.log10(high / low)))
        self.integrates = denominator[-1] == 0
        self.slowest = float(corners.min())
        self.sign = math.copysign(1, np.trim_zeros(numerator)[-1] * denominator[0])  # that ki must have
        s = 1j * self.frequencies
        self.gain = abs(np.polyval(numerator, s) / np.polyval(denominator, s))
        unstable = (poles.real > 1e-9 * abs(poles)).sum()
        radians = _phase(poles, s) - _phase(zeros, s) + math.pi * unstable + loop.delay * self.frequencies
        self.lag = np.degrees(radians)

    def crossing(self, lag: float) -> float | None:
        """The first frequency at which the lag grows past this many degrees."""
        rows = np.flatnonzero((self.lag[:-1] < lag) & (self.lag[1:] >= lag))
        if not len(rows):
            return None
        around = slice(rows[0], rows[0] + 2)
        return float(np.interp(lag, self.lag[around], self.frequencies[around]))

    def gain_at(self, frequency: float) -> float:
        return math.exp(np.interp(math.log(frequency), np.log(self.frequencies), np.log(self.gain)))

    def reach(self, derivatives: int = 0) -> float:
        """About the highest crossover that a controller with this many derivatives can give."""
        lag = max(150 + 90 * derivatives, self.lag.min() + 20)
        return self.crossing(lag) or float(self.frequencies[-1])

    def is_unlimited(self, names: Sequence[str]) -> bool:
        """Whether the loop never lags enough to limit the gains of a controller with these `names`."""
        return self.crossing(90 + 90 * derivatives_of(names)) is None

    def horizon(self) -> float:
        """Ten seconds, or a longer round time for a slow plant."""
        needed = max(15 / self.reach(), 10.0)
        decade = 10.0 ** math.floor(math.log10(needed))
        return next(step * decade for step in (1, 2, 5, 10) if step * decade >= needed)

    def sizes(self, derivatives: int) -> dict[str, tuple[float, float]]:
        """For each gain, a size that is small for this plant and one that is more than it can use."""
        fast = self.reach(derivatives)
        slow = min(self.slowest, self.reach() / (30 if self.integrates else 3))
        usable = self.gain[(self.frequencies >= slow / 3) & (self.frequencies <= 1.02 * fast)]
        weak, strong = 0.1 / usable.max(), 2 / usable.min()
        return {
            "kp": (weak, strong),
            "ki": (weak * slow, strong * fast / 2),
            "kd": (weak / self.reach(), strong / fast),
            "kd2": (weak / self.reach() ** 2, strong / fast**2),
            "tf": (0.05 / fast, 5 / self.reach()),
        }


def _phase(roots: Roots, s: Roots) -> Array:
    """The phase of a polynomial with these roots, from zero and without jumps of a turn."""
    others = roots[roots != 0].astype(complex)
    others -= 1e-9 * abs(others)  # one on the axis counts as stable
    return np.angle(1 - s[:, None] / others).sum(axis=1) + math.pi / 2 * (len(roots) - len(others))
