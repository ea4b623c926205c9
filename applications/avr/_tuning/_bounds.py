"""Where each gain is searched for, and on what scale."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wildtune._support import Array, InputError, check_choice

from .._analysis import FrequencyResponse
from .._model import SHAPES, Gains, check_gain, significant

Span = tuple[float, float]

_ORDERS = (0.5, 1.5)
_NEAR = 2e-4  # of a span, on the scale of the search


class Bounds:
    """The user's bounds, completed from the plant.

    The search runs on ``asinh(gain / small)``: logarithmic over the decades that gains span, yet
    able to reach zero and either sign.
    """

    def __init__(
        self, names: tuple[str, ...], given: Any, sweeps: list[FrequencyResponse], least_filter: float = 0.0
    ):
        derivatives = 2 if {"kd2", "mu"} & set(names) else int("kd" in names)
        sizes = [sweep.sizes(derivatives) for sweep in sweeps]
        small = {name: min(each[name][0] for each in sizes) for name in sizes[0]}
        large = {name: max(each[name][1] for each in sizes) for name in sizes[0]}
        derived = {name: _derived(name, small, large, sweeps[0].sign, least_filter) for name in names}
        self._sweep, self._unlimited = sweeps[0], sweeps[0].crossing(90 + 90 * derivatives) is None
        self.names = names
        self.given = _parse(given, names)
        self.spans = derived | self.given
        self.lower, self.upper = np.array(list(self.spans.values())).T
        largest = np.maximum(abs(self.lower), abs(self.upper))
        self._small = np.minimum([small.get(name, 1.0) for name in names], np.where(largest, largest, 1))

    def to_search(self, gains: Array) -> Array:
        return np.arcsinh(self.clip(gains) / self._small)

    def to_gains(self, points: Array) -> Array:
        return self.clip(np.sinh(points) * self._small)

    def clip(self, gains: Array) -> Array:
        return np.minimum(np.maximum(gains, self.lower), self.upper)

    def sharpest(self) -> Gains:
        """The largest gains, with the least filtering."""
        return {name: span[0] if name == "tf" else max(span, key=abs) for name, span in self.spans.items()}

    def snapped(self, gains: Array) -> Array:
        """With those that are all but on a bound moved onto it."""
        point, low, high = (self.to_search(each) for each in (gains, self.lower, self.upper))
        near = _NEAR * (high - low)
        return np.where(point - low < near, self.lower, np.where(high - point < near, self.upper, gains))

    def reached(self, gains: Gains) -> list[str]:
        """A warning for each gain that ended on a bound, unless its bounds fix it."""
        return [
            f"{name} ended on its {side} bound, {edge:g}; {self._advice(name, edge)}"
            for name, value in zip(self.names, self.snapped(np.array(list(gains.values()))), strict=True)
            for side, edge in zip(("lower", "upper"), self.spans[name], strict=True)
            if value == edge and len(set(self.spans[name])) > 1
        ]

    def _advice(self, name: str, edge: float) -> str:
        outer = edge == max(self.spans[name], key=abs)
        if name == "tf" and not outer:
            return "less filtering scores better, so bound tf by the noise you can bear, or limit the effort"
        if not edge:
            return "the term does not help here"
        if name == "ki" and not outer and self._sweep.integrates:
            return "the plant integrates, so only a disturbance weight makes the criterion ask for ki"
        if outer and name not in (*self.given, *SHAPES) and self._unlimited:
            return "no lag in this model limits the gain, so add the sensor's lag or a delay, or give bounds"
        return "wider bounds may give a better design"

    def __str__(self) -> str:
        return ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in self.spans.items())


def _derived(name: str, small: Gains, large: Gains, sign: float, least_filter: float) -> Span:
    if name not in small:
        return _ORDERS
    if name == "tf":
        low = max(_rough(small[name]), least_filter)
        return low, _rough(max(large[name], 10 * low))
    low, high = _rough(small[name] / 100) if name == "ki" else 0.0, _rough(large[name])
    return (low, high) if sign > 0 else (-high, 0.0 - low)


def _rough(value: float) -> float:
    return significant(value, 2)


def _parse(given: Any, names: tuple[str, ...]) -> dict[str, Span]:
    """Take one pair for all gains, a pair for each, or pairs by name."""
    if given is None:
        return {}
    if hasattr(given, "lb"):
        given = np.column_stack([given.lb, given.ub]).tolist()
    if not isinstance(given, Mapping):
        given = _by_name(given, names)
    return {str(name).lower(): _span(str(name).lower(), pair, names) for name, pair in given.items()}


def _by_name(given: Any, names: tuple[str, ...]) -> dict[str, Any]:
    pairs = list(given) if np.iterable(given) else [given]
    pairs = pairs if all(map(np.iterable, pairs)) else [given]
    gains = [name for name in names if name not in SHAPES]
    if len(pairs) == 1:
        pairs *= len(gains)
    if len(pairs) not in (len(gains), len(names)):
        raise InputError(f"{len(pairs)} bounds do not fit {', '.join(names)}: give one for all, or one each")
    return dict(zip(names, pairs, strict=False))


def _span(name: str, pair: Any, names: tuple[str, ...]) -> Span:
    check_choice("gain in the bounds", name, names)
    if not np.iterable(pair) or len(list(pair)) != 2:
        raise InputError(f"the bounds of {name} must be a pair (low, high), not {pair!r}")
    low, high = pair
    for value in pair:
        check_gain(name, value, f"a bound of {name}")
    if low > high:
        raise InputError(f"the bounds of {name} are reversed: {low:g} is above {high:g}")
    return float(low), float(high)
