"""Limits on a design's figures."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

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
    "bandwidth": ("bandwidth", " Hz"),
    "noise_gain": ("noise gain", ""),
    "peak_effort": ("peak effort", ""),
    "disturbance_peak": ("disturbance peak", ""),
    "load_error": ("load error", " s"),
    "damping": ("damping on load", "%"),
    "mode_frequency": ("mode frequency", " Hz"),
}
# The figures that differ between the steps of one loop.
STEP_FIGURES = ("cost", "overshoot", "rise_time", "settling_time", "steady_state_error", "peak_effort")

_KEYWORDS = (
    *("max_overshoot", "max_rise_time", "max_settling_time", "min_phase_margin", "min_gain_margin", "max_ms"),
    *("max_effort", "max_noise_gain", "max_bandwidth", "min_damping"),
)
# The least unit in which a miss is counted.
_UNITS = {"overshoot": 10.0, "phase_margin": 10.0, "gain_margin": 1.0, "damping": 5.0, "growth_on_load": 0.3}
_FAR = 1e12


class Specification(NamedTuple):
    """``max_`` or ``min_`` and a figure's name. The limit is one number, or one for each trial."""

    keyword: str
    limit: Any

    @property
    def metric(self) -> str:
        return "peak_effort" if self.keyword == "max_effort" else self.keyword[len("max_") :]

    @property
    def sign(self) -> int:
        return 1 if self.keyword.startswith("max") else -1

    @property
    def by_size(self) -> bool:
        """A margin counts by its size, since instability can be as near from below as from above."""
        return self.metric.endswith("margin")

    @property
    def scale(self) -> Any:
        """What turns an excess over the limit into a relative miss."""
        return self.sign / np.maximum(self.limit, _UNITS.get(self.metric, 1e-300))

    @property
    def demand(self) -> str:
        return f"{'at most' if self.sign > 0 else 'at least'} {self.limit:g}{LABELS[self.metric][1]}"

    def tightened(self, fraction: float) -> "Specification":
        return Specification(self.keyword, self.limit * (1 - self.sign * fraction))

    def miss(self, figures: np.ndarray) -> Array:
        values = figures[self.metric]
        return damped(((abs(values) if self.by_size else values) - self.limit) * self.scale)


def damped(excess: Array) -> Array:
    """A relative excess, so that one large miss does not hide the rest. A missing figure misses by far."""
    return np.arcsinh(np.maximum(np.fmin(excess, _FAR), -10))


def parse_specifications(
    given: Mapping[str, float | None], defaults: Mapping[str, float]
) -> list[Specification]:
    """The `defaults`, overridden by what is `given`. An infinite ceiling or a floor of zero lifts one."""
    for keyword in given:
        check_choice("option", keyword, _KEYWORDS)
    limits = {**defaults, **{keyword: limit for keyword, limit in given.items() if limit is not None}}
    result = []
    for keyword in _KEYWORDS:
        lifted = math.inf if keyword.startswith("max") else 0
        if limits.get(keyword, lifted) != lifted:
            most = 100 if keyword == "min_damping" else math.inf
            check_number(keyword, limits[keyword], 0, most, above=keyword[len("max_") :] not in _UNITS)
            result.append(Specification(keyword, float(limits[keyword])))
    return result
