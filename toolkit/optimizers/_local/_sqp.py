"""SciPy's SLSQP on a problem that is scaled for it, or L-BFGS-B where SLSQP would be slow."""

import warnings
from contextlib import suppress

import numpy as np

from ..._support import Array
from ._restoration import step_inside
from ._slopes import Slopes
from ._subproblem import EndDescent, Progress

MAX_DENSE, _MAX_CONSTRAINED = 100, 1000  # a dense solver's time grows as the cube of the variables
_BAND = 0.999  # of the equalities' tolerance
_MARGIN = 1e-10  # inequalities are tightened by this, in units of x, so that the end point meets them
_TOUCHING, _LEEWAY = 1e-5, 1e-8  # one that can only just be met within the bounds is loosened instead
_SMALLEST_MOVE = 1e-11
_FAILED = 1e10  # what the solver sees where the functions fail
_LONG_SEARCH, _MOST_STRUGGLES = 5, 4  # trials in a line search, and such searches, before giving up
_RESTORATIONS = 6


def sqp(slopes: Slopes, progress: Progress, boldness: float, iterations: int) -> None:
    """Descend, with a first step of up to `boldness` units."""
    from scipy import optimize

    # Not within catch_warnings, which would undo what the user does between ask and tell.
    warnings.filterwarnings("ignore", "Values in x were outside bounds", module="scipy.optimize")
    model = _Model(slopes, progress, boldness)
    lower, upper = slopes.subproblem.lower, slopes.subproblem.upper
    constrained = bool(model.rows.size) and len(lower) <= _MAX_CONSTRAINED
    dense = constrained or len(lower) <= MAX_DENSE
    with suppress(EndDescent):
        optimize.minimize(
            model.objective,
            np.zeros(len(lower)),
            jac=model.gradient,
            bounds=optimize.Bounds(lower, upper),
            constraints={"type": "ineq", "fun": model.slacks, "jac": model.jacobian} if constrained else (),
            method="SLSQP" if dense else "L-BFGS-B",
            options={"maxiter": iterations, "ftol": 1e-30} | ({} if dense else {"gtol": 0}),
        )
    if constrained:
        model.restore()


class _Model:
    """The objective, and slacks that must not be negative, each scaled by its slope at the start.

    An equality becomes the two sides of its tolerance. SLSQP then copes with equalities that depend on each
    other, and reaches the optimum from many more starts.
    """

    def __init__(self, slopes: Slopes, progress: Progress, boldness: float) -> None:
        self._subproblem = subproblem = slopes.subproblem
        self._slopes, self._progress = slopes, progress
        self._at = self._sloped_at = np.zeros(len(subproblem.unit))
        self._raw = subproblem.table(self._at[None])[0]
        self._raw_slopes = slopes.at(self._at, self._raw)
        self._reached = self._at, self._raw  # the solver's last iterate
        self._trials, self._struggles = 0, 0.0
        lengths = np.linalg.norm(self._raw_slopes, axis=1)
        self._gain = boldness / (lengths[0] or 1)
        self._offset = self._raw[0] if np.isfinite(self._raw[0]) else 0

        count = subproblem.inequalities
        rows = np.concatenate([np.arange(1, len(lengths)), np.arange(1 + count, len(lengths))])
        signs = np.where(np.arange(len(rows)) < len(lengths) - 1, -1.0, 1.0)
        bands = np.where(rows > count, _BAND * subproblem.tolerance, 0)
        # A broken constraint that only stepped variables can mend would stop the solver at once.
        kept = (lengths[rows] > 0) | (signs * self._raw[rows] + bands >= 0)
        self.rows = rows[kept]
        scale = 1 / np.where(lengths > 0, lengths, 1)[self.rows]
        self._factors, self._bands = signs[kept] * scale, bands[kept] * scale
        jacobian = self.jacobian(self._at)
        most = self._slacks(self._raw) + np.maximum(
            jacobian * subproblem.lower, jacobian * subproblem.upper
        ).sum(axis=1)
        self._margins = np.where(abs(most) < _TOUCHING, -_LEEWAY, _MARGIN) * (self.rows <= count)

    def objective(self, z: Array) -> float:
        return float(np.fmax(np.fmin((self._raw_at(z)[0] - self._offset) * self._gain, _FAILED), -_FAILED))

    def slacks(self, z: Array) -> Array:
        return np.fmin(np.fmax(self._slacks(self._raw_at(z)) - self._margins, -_FAILED), _FAILED)

    def gradient(self, z: Array) -> Array:
        return self._slopes_at(z)[0] * self._gain

    def jacobian(self, z: Array) -> Array:
        return self._slopes_at(z)[self.rows] * self._factors[:, None]

    def restore(self) -> None:
        """SLSQP nears the constraints from outside. If it stopped short, step in, each time more deeply."""
        subproblem, (z, raw) = self._subproblem, self._reached
        jacobian, worst = self.jacobian(self._sloped_at), np.inf
        subproblem.allow(_RESTORATIONS)
        for attempt in range(_RESTORATIONS):
            slacks = self._slacks(raw)
            lack = -(slacks + self._bands * (1 / _BAND - 1)).min()
            if not 0 < lack < 2 * worst or raw[0] >= subproblem.best.score:
                return
            worst, depth = lack, 0.01 * lack * 3**attempt + 1e-14
            depths = np.where(self.rows > subproblem.inequalities, np.minimum(depth, self._bands / 2), depth)
            options = (slacks - depths * jacobian.any(axis=1), slacks + 1e-3 * lack)
            inside = step_inside(z, options, jacobian, subproblem.lower, subproblem.upper)
            if inside is None:
                return
            z, raw = inside, subproblem.table(inside[None])[0]

    def _slacks(self, raw: Array) -> Array:
        return raw[self.rows] * self._factors + self._bands

    def _slopes_at(self, z: Array) -> Array:
        if (z != self._sloped_at).any():
            raw = self._raw_at(z)
            self._struggles = (
                self._struggles + 1 if self._trials > _LONG_SEARCH else max(self._struggles - 0.5, 0)
            )
            self._trials, self._reached = 0, (z.copy(), raw)
            if self._struggles >= _MOST_STRUGGLES:
                raise EndDescent
            self._progress.check(raw, self._subproblem.latest)
            self._sloped_at, self._raw_slopes = z.copy(), self._slopes.at(z, raw)
        return self._raw_slopes

    def _raw_at(self, z: Array) -> Array:
        if (z != self._at).any():
            if 0 < abs(z - self._sloped_at).max() < _SMALLEST_MOVE:
                raise EndDescent
            self._trials += 1
            self._at, self._raw = z.copy(), self._subproblem.table(z[None])[0]
        return self._raw
