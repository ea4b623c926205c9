"""Where each gain is searched for, and on what scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from wildtune._support import Array, InputError, check_choice

from ..._model import NEUTRAL, SHAPES, STABILISER, Gains, check_gain

Span = tuple[float, float]

_NEAR = 2e-4  # of a span, on the scale of the search
_WIDER = 10.0


@dataclass(frozen=True)
class Bounds:
    """A span for each gain. `given` names those that are the user's own.

    The search runs on ``asinh(gain / small)``: logarithmic over the decades that gains span, yet able to
    reach zero and either sign.
    """

    spans: dict[str, Span]
    small: Gains
    given: frozenset[str] = field(default_factory=frozenset)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.spans)

    @cached_property
    def _arrays(self) -> tuple[Array, Array, Array]:
        lower, upper = np.array(list(self.spans.values())).T
        largest = np.maximum(abs(lower), abs(upper))
        small = [self.small.get(name, 1.0) for name in self.spans]
        return lower, upper, np.minimum(small, np.where(largest, largest, 1))

    @property
    def box(self) -> Array:
        """The spans on the scale of the search."""
        return np.column_stack([self.to_search(edge) for edge in self._arrays[:2]])

    def to_search(self, gains: Array) -> Array:
        return np.arcsinh(self.clip(gains) / self._arrays[2])

    def to_gains(self, points: Array) -> Array:
        return self.clip(np.sinh(points) * self._arrays[2])

    def clip(self, gains: Array) -> Array:
        return np.minimum(np.maximum(gains, self._arrays[0]), self._arrays[1])

    def rows(self, candidates: Sequence[Gains]) -> Array:
        """Within the bounds. A gain that a candidate lacks is given the value that leaves it out."""
        return self.clip(
            np.array([[(NEUTRAL | each).get(name, 0.0) for name in self.spans] for each in candidates])
        )

    def overridden(self, given: Mapping[str, Span]) -> "Bounds":
        """By those of the user's spans that name one of these gains."""
        own = {name: span for name, span in given.items() if name in self.spans}
        return Bounds(self.spans | own, self.small, self.given | set(own))

    def __or__(self, other: "Bounds") -> "Bounds":
        """A stabiliser's settings stay last."""
        spans = sorted((self.spans | other.spans).items(), key=lambda each: each[0] in STABILISER)
        return Bounds(dict(spans), self.small | other.small, self.given | other.given)

    def sharpest(self) -> Gains:
        """The largest gains, with the least filtering."""
        return {name: span[0] if name == "tf" else max(span, key=abs) for name, span in self.spans.items()}

    def snapped(self, gains: Array, within: float = _NEAR) -> Array:
        """With those that are all but on a bound moved onto it."""
        point, (low, high), (lower, upper, _) = self.to_search(gains), self.box.T, self._arrays
        near = within * (high - low)
        return np.where(point - low < near, lower, np.where(high - point < near, upper, gains))

    def reached(self, gains: Gains, within: float = _NEAR) -> Gains:
        """The bound of each gain that ended on one, unless its bounds fix it."""
        snapped = self.snapped(np.array([gains[name] for name in self.spans]), within)
        pairs = zip(self.spans.items(), snapped.tolist(), strict=True)
        return {name: value for (name, span), value in pairs if value in span and span[0] != span[1]}

    def widened(self, edges: Gains) -> "Bounds":
        """Where one of these `edges` is the derived bound on a gain's size."""
        wider = {
            name: (low * _WIDER if edge < 0 else low, high * _WIDER if edge > 0 else high)
            for name, edge in edges.items()
            for low, high in [self.spans[name]]
            if name not in (*self.given, *SHAPES) and edge == max(low, high, key=abs)
        }
        return replace(self, spans=self.spans | wider)

    def __str__(self) -> str:
        return ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in self.spans.items())


def parse_bounds(given: Any, names: Sequence[str], others: Sequence[str] = ()) -> dict[str, Span]:
    """Take one pair for all gains, a pair for each, or pairs by name, which may also name the `others`."""
    if given is None:
        return {}
    if hasattr(given, "lb"):
        given = np.column_stack([given.lb, given.ub]).tolist()
    if not isinstance(given, Mapping):
        given = _by_name(given, names)
    return {
        str(name).lower(): _span(str(name).lower(), pair, [*names, *others]) for name, pair in given.items()
    }


def _by_name(given: Any, names: Sequence[str]) -> dict[str, Any]:
    pairs = list(given) if np.iterable(given) else [given]
    pairs = pairs if all(map(np.iterable, pairs)) else [given]
    gains = [name for name in names if name not in SHAPES]
    if len(pairs) == 1:
        pairs *= len(gains)
    if len(pairs) not in (len(gains), len(names)):
        raise InputError(f"{len(pairs)} bounds do not fit {', '.join(names)}: give one for all, or one each")
    return dict(zip(names, pairs, strict=False))


def _span(name: str, pair: Any, names: Sequence[str]) -> Span:
    check_choice("gain in the bounds", name, names)
    if not np.iterable(pair) or len(list(pair)) != 2:
        raise InputError(f"the bounds of {name} must be a pair (low, high), not {pair!r}")
    low, high = pair
    for value in pair:
        check_gain(name, value, f"a bound of {name}")
    if low > high:
        raise InputError(f"the bounds of {name} are reversed: {low:g} is above {high:g}")
    return float(low), float(high)
