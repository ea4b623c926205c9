"""What users say of their variables, checked and turned into numbers: bounds, steps and starting points."""

import warnings
from typing import Any

import numpy as np

from .._support import Array, InputError, Mask
from ._kinds import Choice, Integer, Real

MAX_DIMENSION = 10_000
LARGEST_BOUND = 1e150  # so that squares of distances are finite
_ROUNDING = 1e-9  # of a step: (0.3 - 0.1) / 0.1 is a hair short of two steps
_LAST_DIGITS = 1e-12
_PAIRS = "Bounds are one (low, high) pair for each variable; for (lows, highs), write list(zip(lows, highs))"


class Variables:
    """A problem's variables as numbers, in which a `Choice` is the index of its value.

    `lower` and `upper` are drawn in to the values that a variable can take, and may be infinite.
    """

    def __init__(self, bounds: Any, integrality: Any = None, steps: Any = None) -> None:
        kinds, self._given = _read_bounds(bounds)
        count = len(self._given[0])
        self.choices = {i: kind for i, kind in kinds.items() if isinstance(kind, Choice)}
        self.log = np.zeros(count, bool)
        self._whole = _per_variable("integrality", integrality, count) != 0
        self.steps = _per_variable("steps", steps, count).copy()
        for i, kind in kinds.items():
            self._declare(i, kind)
        if (self._whole & (self.steps % 1 != 0)).any():
            raise InputError("an integer variable cannot have a fractional step")
        self.steps[self._whole & (self.steps == 0)] = 1
        self.lower, self.upper = self._drawn_in() if self.steps.any() else self._given

    def decode(self, points: Array) -> Any:
        """A copy of one point or of rows, as the user's functions get them."""
        if not self.choices:
            return points.copy()
        decoded = points.astype(object)
        for row in decoded.reshape(-1, points.shape[-1]):
            for i in np.flatnonzero(self._whole).tolist():
                row[i] = self.choices[i].values[int(row[i])] if i in self.choices else int(row[i])
        return decoded

    def encode(self, points: Any, name: str) -> Array:
        """One point or several, as users write them, as rows of numbers."""
        try:
            rows = np.array(self._with_indices(points) if self.choices else points, dtype=float, ndmin=2)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        except (TypeError, ValueError):
            raise InputError(f"{name} must be numbers, not {points!r:.80}") from None
        if rows.ndim != 2 or rows.shape[1] != len(self.lower) or not len(rows):
            shape = rows.shape[1:] if len(rows) == 1 else rows.shape
            raise InputError(f"{name} has shape {shape}, but there are {len(self.lower)} variables")
        return rows

    def start(self, x0: Any) -> Array | None:
        """The starting points as rows. One that is a rounding error outside a bound is moved onto it."""
        lower, upper = self._given
        if x0 is None:
            _refuse(
                np.isinf(upper - lower), lower, upper, "are infinite or missing, so give x0 to start from"
            )
            return None
        points = self.encode(x0, "x0")
        inside = np.clip(points, lower, upper).clip(-LARGEST_BOUND, LARGEST_BOUND)
        size = np.where(inside == 0, np.minimum(upper - lower, 1), abs(inside))
        if not (near := abs(points - inside) <= _LAST_DIGITS * size).all():
            row, i = np.argwhere(~near)[0]
            value, low, high = (
                repr(v.item()).removesuffix(".0") for v in (points[row, i], lower[i], upper[i])
            )
            raise InputError(f"x0[{i}] = {value} is outside its bounds ({low}, {high})")
        return inside

    def _declare(self, i: int, kind: Real | Integer | Choice) -> None:
        logarithmic = isinstance(kind, Real) and kind.log
        if (logarithmic and (self._whole[i] or self.steps[i])) or (i in self.choices and self.steps[i]):
            raise InputError(f"x[{i}] is {kind!r:.80}, which cannot also have integrality or a step")
        if logarithmic and not 0 < self._given[0][i] <= self._given[1][i] < np.inf:
            raise InputError(f"x[{i}] is {kind}, but log=True needs bounds that are above 0 and finite")
        self.log[i] = logarithmic
        self._whole[i] |= not isinstance(kind, Real)

    def _drawn_in(self) -> tuple[Array, Array]:
        lower, upper = self._given
        first = np.where(self._whole, np.ceil(lower), lower)
        _refuse(first > upper, lower, upper, "are an integer's, but none lies in its bounds")
        step = np.where(self.steps > 0, self.steps, 1)
        origin = np.where(np.isfinite(first), first, 0)
        last = origin + np.floor((upper - origin) / step + _ROUNDING) * step
        last = np.where(self._whole & (step == 1), np.floor(upper + _ROUNDING), last)
        return first, np.where(self.steps > 0, np.minimum(last, upper), upper)

    def _with_indices(self, points: Any) -> list[Any]:
        def indexed(row: Any) -> list[Any]:
            return [self.choices[i]._index(v) if i in self.choices else v for i, v in enumerate(row)]

        if not all(isinstance(row, list | tuple | np.ndarray) for row in points):
            return indexed(points)
        try:
            return [indexed(row) for row in points]
        except InputError:  # one point, whose values are themselves sequences
            return indexed(points)


def _read_bounds(bounds: Any) -> tuple[dict[int, Real | Integer | Choice], tuple[Array, Array]]:
    """The declared kinds by place, and every variable's bounds, from a sequence or SciPy's ``Bounds``."""
    kinds = {}
    try:
        given = (
            np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub)) if hasattr(bounds, "lb") else bounds
        )
        if not isinstance(given, np.ndarray) or given.dtype == object:
            given = list(given)
            kinds = {i: each for i, each in enumerate(given) if isinstance(each, Real | Integer | Choice)}
            given = list(map(_pair, given))
        pairs = np.array(given, dtype=float)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError(
            "bounds must be one (low, high) pair for each variable, such as [(0, 1)], or a Real, an Integer "
            f"or a Choice for each, not {bounds!r:.80}"
        )
    if len(pairs) > MAX_DIMENSION:
        raise InputError(f"{len(pairs):,} variables are more than the limit of {MAX_DIMENSION:,}")
    lower, upper = pairs.T.copy()
    transposed = len(pairs) == 2 and not kinds and not hasattr(bounds, "lb") and (pairs[0] < pairs[1]).all()
    hint = f". {_PAIRS}" if transposed else ""
    _refuse(
        np.isnan(pairs).any(axis=1) | (lower == np.inf) | (upper == -np.inf), lower, upper, "hold no number"
    )
    _refuse(lower > upper, lower, upper, f"are reversed: the lower bound is above the upper bound{hint}")
    beyond = np.isfinite(pairs) & (abs(pairs) > LARGEST_BOUND)
    _refuse(beyond.any(axis=1), lower, upper, f"are beyond the limit of {LARGEST_BOUND:g}")
    fixed = lower == upper
    if transposed and (fixed.all() or (fixed.any() and isinstance(bounds, tuple))):
        which = "both variables" if fixed.all() else f"x[{fixed.argmax()}]"
        warnings.warn(f"the bounds {pairs.tolist()} fix {which}{hint}", stacklevel=6)
    return kinds, (lower, upper)


def _pair(entry: Any) -> tuple[Any, Any]:
    if isinstance(entry, Choice):
        return 0, len(entry.values) - 1
    if isinstance(entry, str):
        raise TypeError
    low, high = (entry.low, entry.high) if isinstance(entry, Real | Integer) else entry
    return -np.inf if low is None else low, np.inf if high is None else high


def _refuse(wrong: Mask, lower: Array, upper: Array, cause: str) -> None:
    if wrong.any():
        i = wrong.argmax()
        raise InputError(f"the bounds of x[{i}], ({lower[i]:g}, {upper[i]:g}), {cause}")


def _per_variable(name: str, given: Any, dimension: int) -> Array:
    try:
        values = np.broadcast_to(np.asarray(0 if given is None else given, dtype=float), dimension)
    except (TypeError, ValueError):
        raise InputError(f"{name} must have one entry for each of the {dimension} variables") from None
    if not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(f"{name} must be finite and not negative, not {given!r:.80}")
    return values
