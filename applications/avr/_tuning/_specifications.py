"""Limits on a design's metrics."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, check_choice, check_number

WELL_DAMPED = {"max_overshoot": 5.0, "min_phase_margin": 50.0, "min_gain_margin": 6.0, "max_ms": 1.6}

# Each metric's label and unit.
LABELS = {
    "overshoot": ("overshoot", "%"),
    "rise_time": ("rise time", " s"),
    "settling_time": ("settling time", " s"),
    "peak_time": ("peak time", " s"),
    "steady_state_error": ("steady-state error", ""),
    "phase_margin": ("phase margin", " deg"),
    "gain_margin": ("gain margin", " dB"),
    "ms": ("Ms", ""),
    "peak_effort": ("peak effort", ""),
    "disturbance_peak": ("disturbance peak", ""),
}
# The metric that each keyword limits, and the least unit in which a miss is counted.
_KEYWORDS = {
    "max_overshoot": ("overshoot", 10.0),
    "max_rise_time": ("rise_time", 0.0),
    "max_settling_time": ("settling_time", 0.0),
    "min_phase_margin": ("phase_margin", 10.0),
    "min_gain_margin": ("gain_margin", 1.0),
    "max_ms": ("ms", 0.0),
    "max_effort": ("peak_effort", 0.0),
}
_FAR = 1e12


class Specification(NamedTuple):
    keyword: str
    limit: float

    @property
    def metric(self) -> str:
        return _KEYWORDS[self.keyword][0]

    @property
    def is_ceiling(self) -> bool:
        return self.keyword.startswith("max")

    @property
    def demand(self) -> str:
        return f"{'at most' if self.is_ceiling else 'at least'} {self.limit:g}{LABELS[self.metric][1]}"

    def tightened(self, fraction: float) -> "Specification":
        return Specification(self.keyword, self.limit * (1 - fraction if self.is_ceiling else 1 + fraction))

    def miss(self, values: Array) -> Array:
        """Positive where not met: the relative excess, damped so that one large miss does not hide the rest.

        A margin counts by its size, since a loop can be as near to instability from below as from above.
        """
        excess = (abs(values) - self.limit) / max(self.limit, _KEYWORDS[self.keyword][1])
        return np.arcsinh(np.maximum(np.fmin(excess if self.is_ceiling else -excess, _FAR), -10))


def parse_specifications(
    given: Mapping[str, float | None], defaults: Mapping[str, float]
) -> list[Specification]:
    """The `defaults`, overridden by what is `given`. An infinite ceiling or a floor of zero lifts one."""
    for keyword in given:
        check_choice("option", keyword, _KEYWORDS)
    limits = {**defaults, **{keyword: limit for keyword, limit in given.items() if limit is not None}}
    result = []
    for keyword, (_, unit) in _KEYWORDS.items():
        lifted = math.inf if keyword.startswith("max") else 0
        if limits.get(keyword, lifted) != lifted:
            check_number(keyword, limits[keyword], 0, above=not unit)
            result.append(Specification(keyword, float(limits[keyword])))
    return result
