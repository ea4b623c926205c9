"""Finite bounds to search, where the user's are infinite or far looser than the answer needs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._support import Array, Mask
from ..problem import LARGEST_BOUND, Variables

_ROOM = 5  # on either side of a point, in units of its size, or of 1 if that is more
_EDGE = 0.05  # of the window: a best point this near to a side that is no bound widens it
_VAST = 1e7  # a range that may be no more than a stand-in for infinity
_LOOSE = 1e3  # such a range is narrowed if it is this many times the variable's size


@dataclass(frozen=True)
class Window:
    """The part of the `variables`' bounds that is being searched. It is usually all of them."""

    variables: Variables
    lower: Array
    upper: Array
    growth: float = 10.0

    @classmethod
    def first(cls, variables: Variables, x0: Array | None) -> Self:
        """The bounds, with each infinite one replaced by a side that leaves room around `x0`."""
        whole = cls(variables, variables.lower, variables.upper)
        return whole if x0 is None else whole._around(x0, np.isinf(whole.lower), np.isinf(whole.upper))

    @property
    def may_move(self) -> bool:
        return bool(self._vast.any())

    @property
    def _vast(self) -> Mask:
        return (self.variables.upper - self.variables.lower > _VAST) & ~self.variables.log

    def holding(self, points: Array) -> Self:
        """This window, stretched to hold some points."""
        return self._with_sides(
            np.minimum(self.lower, points.min(axis=0)), np.maximum(self.upper, points.max(axis=0))
        )

    def widened(self, x: Array) -> Self | None:
        """A wider window if `x` is near a side that can give way. Each widening is larger than the last."""
        span = self.upper - self.lower
        below = (x - self.lower < _EDGE * span) & (
            self.lower > np.maximum(self.variables.lower, -LARGEST_BOUND)
        )
        above = (self.upper - x < _EDGE * span) & (
            self.upper < np.minimum(self.variables.upper, LARGEST_BOUND)
        )
        if not (below | above).any():
            return None
        room = self.growth * span * (below | above)  # on both sides, or `x` would be near the other
        wider = self._with_sides(self.lower - room, self.upper + room)
        return replace(wider, growth=min(2 * self.growth, 1e100))

    def narrowed(self, x: Array) -> Self | None:
        """A window around `x`, if this one is loose in any variable."""
        loose = (self.upper - self.lower > _LOOSE * self._size(x)) & self._vast
        return replace(self._around(x[None], loose, loose), growth=Window.growth) if loose.any() else None

    def _size(self, points: Array) -> Array:
        return np.maximum(abs(points), np.maximum(self.variables.steps, 1))

    def _around(self, points: Array, below: Mask, above: Mask) -> Self:
        if not (below | above).any():
            return self
        room = _ROOM * self._size(points)
        return self._with_sides(
            np.where(below, (points - room).min(axis=0), self.lower),
            np.where(above, (points + room).max(axis=0), self.upper),
        )

    def _with_sides(self, lower: Array, upper: Array) -> Self:
        """New sides, moved out onto the variables' steps and kept within their bounds."""
        bounds, stepped = self.variables, self.variables.steps > 0
        step = np.where(stepped, bounds.steps, 1)
        origin = np.where(np.isfinite(bounds.lower), bounds.lower, 0) % step
        lower = np.where(
            stepped & (lower > bounds.lower), origin + np.floor((lower - origin) / step) * step, lower
        )
        upper = np.where(
            stepped & (upper < bounds.upper), origin + np.ceil((upper - origin) / step) * step, upper
        )
        lower, upper = np.clip([lower, upper], bounds.lower, bounds.upper).clip(-LARGEST_BOUND, LARGEST_BOUND)
        return replace(self, lower=lower, upper=upper)
