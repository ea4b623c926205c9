"""Quasi-Newton descent on finite differences: SLSQP, or L-BFGS-B where that would be slow."""

import warnings

import numpy as np
from numpy.typing import NDArray

from ..._engine import Candidate, Run, probes
from ..._support import Array
from ._subproblem import Enough, Patch

_MARGIN = 1e-10  # inequalities are tightened by this, in units of x, so that the end point meets them
_FORWARD_STEP, _CENTRAL_STEP = 1e-8, 1e-6
_SMALLEST_MOVE = 1e-11
_CREEP, _MAX_CREEPS = 1e-11, 3
_MAX_DENSE, _MAX_CONSTRAINED = 100, 1000  # SLSQP's time grows as the cube of the variables
_WALL = 1e10  # what the solver sees where the functions fail


def newton(run: Run, start: Candidate, unit: Array, allowance: int, *, central: bool = False) -> Candidate:
    """Descend from `start`. `central` differences cost twice as much, and get closer."""
    from scipy import optimize

    patch = Patch(run, start, unit, allowance)
    with patch.searching(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        model = _Model(patch, central)
        dense = len(unit) <= (_MAX_CONSTRAINED if model.constraints else _MAX_DENSE)
        optimize.minimize(
            lambda z: model.values(z)[0],
            np.zeros(len(unit)),
            jac=lambda z: model.slopes(z)[0],
            bounds=optimize.Bounds(patch.lower, patch.upper),
            constraints=model.constraints if dense else (),
            method="SLSQP" if dense else "L-BFGS-B",
            options={"maxiter": allowance, "ftol": 1e-30} | ({} if dense else {"gtol": 0}),
        )
    return patch.best


class _Model:
    """The objective and constraints as one vector, each scaled to a slope of 1 at the start."""

    def __init__(self, patch: Patch, central: bool) -> None:
        self._patch, self._central = patch, central
        self._at = self._sloped_at = np.zeros(len(patch.unit))
        details = patch.evaluate(self._at[None])[1]
        self._raw = np.concatenate([details.fun, details.inequalities[0], details.equalities[0]])
        if not np.isfinite(self._raw[0]):
            raise Enough
        self._raw_slopes = self._differences(self._at)
        self._previous, self._creeps = self._raw, 0
        lengths = np.linalg.norm(self._raw_slopes, axis=1)
        self._scale = 1 / np.where(lengths > 0, lengths, 1)
        self._offset = np.zeros_like(self._raw)
        self._offset[0] = self._raw[0]
        first_equality = 1 + details.inequalities.shape[1]
        # A constraint that only stepped variables can change must not be tightened: it may stand at 0.
        margins = np.where(lengths > 0, _MARGIN, 0)[1:first_equality]
        self.constraints = [
            self._constraint(kind, rows, margin)
            for kind, rows, margin in (
                ("ineq", np.arange(1, first_equality), margins),
                ("eq", np.arange(first_equality, len(lengths)), 0.0),
            )
            if rows.size
        ]

    def values(self, z: Array) -> Array:
        scaled = (self._read(z) - self._offset) * self._scale
        return np.where(np.isnan(scaled), _WALL, scaled.clip(-_WALL, _WALL))

    def slopes(self, z: Array) -> Array:
        if (z != self._sloped_at).any():
            if not self._progressing(z):
                raise Enough
            self._sloped_at, self._raw_slopes = z.copy(), self._differences(z)
        return self._raw_slopes * self._scale[:, None]

    def _progressing(self, z: Array) -> bool:
        """Whether the solver still changes the functions by more than their last digits."""
        now = self._read(z)
        creeping = (abs(now - self._previous) <= _CREEP * abs(now)).all()
        self._previous, self._creeps = now, self._creeps + 1 if creeping else 0
        return self._creeps < _MAX_CREEPS

    def _constraint(self, kind: str, rows: NDArray[np.intp], margin: Array | float) -> dict[str, object]:
        return {
            "type": kind,
            "fun": lambda z: -self.values(z)[rows] - margin,
            "jac": lambda z: -self.slopes(z)[rows],
        }

    def _read(self, z: Array) -> Array:
        if (z != self._at).any():
            if 0 < abs(z - self._sloped_at).max() < _SMALLEST_MOVE:
                raise Enough
            self._at, self._raw = z.copy(), self._table(z[None])[0]
        return self._raw

    def _table(self, rows: Array) -> Array:
        details = self._patch.evaluate(rows)[1]
        return np.column_stack([details.fun, details.inequalities, details.equalities])

    def _probe(self, z: Array, *steps: Array) -> Array:
        batches = probes(z, np.tile(np.arange(len(z)), len(steps)), np.concatenate(steps))
        return np.vstack([self._table(batch) for batch in batches])

    def _differences(self, z: Array) -> Array:
        """The Jacobian, from probes that all lie within the bounds."""
        patch, here = self._patch, self._read(z)
        resolution = 1e3 * np.spacing(abs(patch.origin + z * patch.unit)) / patch.unit
        step = np.maximum(_CENTRAL_STEP if self._central else _FORWARD_STEP, resolution)
        ahead, behind = np.minimum(step, patch.upper - z), np.maximum(-step, patch.lower - z)
        if self._central:
            front, back = np.split(self._probe(z, ahead, behind), 2)
            slopes = (front - back).T / (ahead - behind)
        else:
            step = np.where(ahead >= -behind, ahead, behind)
            slopes = (self._probe(z, step) - here).T / step
        return np.ascontiguousarray(np.where(np.isfinite(slopes), slopes, 0))
