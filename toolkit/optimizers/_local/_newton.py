"""Quasi-Newton descent on finite differences: SLSQP, or L-BFGS-B where that would be slow."""

import warnings

import numpy as np
from numpy.typing import NDArray

from ..._engine import Candidate, Run, probes
from ..._support import Array
from ._subproblem import EndDescent, Subproblem

_MARGIN = 1e-10  # inequalities are tightened by this, in units of x, so that the end point meets them
_FORWARD_STEP, _CENTRAL_STEP = 1e-8, 1e-6
_SMALLEST_MOVE = 1e-11
_NEGLIGIBLE, _MAX_IDLE = 1e-11, 3
_MAX_DENSE, _MAX_CONSTRAINED = 100, 1000  # SLSQP's time grows as the cube of the variables
_FAILED = 1e10  # what the solver sees where the functions fail


def newton(run: Run, start: Candidate, unit: Array, allowance: int, *, central: bool = False) -> Candidate:
    """Descend from `start`. `central` differences cost twice as much, and get closer."""
    from scipy import optimize

    subproblem = Subproblem(run, start, unit, allowance)
    with subproblem.searching(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        model = _Model(subproblem, central)
        dense = len(unit) <= (_MAX_CONSTRAINED if model.constraints else _MAX_DENSE)
        optimize.minimize(
            lambda z: model.values(z)[0],
            np.zeros(len(unit)),
            jac=lambda z: model.slopes(z)[0],
            bounds=optimize.Bounds(subproblem.lower, subproblem.upper),
            constraints=model.constraints if dense else (),
            method="SLSQP" if dense else "L-BFGS-B",
            options={"maxiter": allowance, "ftol": 1e-30} | ({} if dense else {"gtol": 0}),
        )
    return subproblem.best


class _Model:
    """The objective and constraints as one vector, each scaled to a slope of 1 at the start."""

    def __init__(self, subproblem: Subproblem, central: bool) -> None:
        self._subproblem, self._central = subproblem, central
        self._at = self._sloped_at = np.zeros(len(subproblem.unit))
        details = subproblem.evaluate(self._at[None])[1]
        self._raw = np.concatenate([details.fun, details.inequalities[0], details.equalities[0]])
        if not np.isfinite(self._raw[0]):
            raise EndDescent
        self._raw_slopes = self._differences(self._at)
        self._previous, self._idle = self._raw, 0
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
        scaled = (self._raw_at(z) - self._offset) * self._scale
        return np.where(np.isnan(scaled), _FAILED, scaled.clip(-_FAILED, _FAILED))

    def slopes(self, z: Array) -> Array:
        if (z != self._sloped_at).any():
            if not self._progressing(z):
                raise EndDescent
            self._sloped_at, self._raw_slopes = z.copy(), self._differences(z)
        return self._raw_slopes * self._scale[:, None]

    def _progressing(self, z: Array) -> bool:
        """Whether the solver still changes the functions by more than their last digits."""
        now = self._raw_at(z)
        idle = (abs(now - self._previous) <= _NEGLIGIBLE * abs(now)).all()
        self._previous, self._idle = now, self._idle + 1 if idle else 0
        return self._idle < _MAX_IDLE

    def _constraint(self, kind: str, rows: NDArray[np.intp], margin: Array | float) -> dict[str, object]:
        return {
            "type": kind,
            "fun": lambda z: -self.values(z)[rows] - margin,
            "jac": lambda z: -self.slopes(z)[rows],
        }

    def _raw_at(self, z: Array) -> Array:
        if (z != self._at).any():
            if 0 < abs(z - self._sloped_at).max() < _SMALLEST_MOVE:
                raise EndDescent
            self._at, self._raw = z.copy(), self._table(z[None])[0]
        return self._raw

    def _table(self, rows: Array) -> Array:
        details = self._subproblem.evaluate(rows)[1]
        return np.column_stack([details.fun, details.inequalities, details.equalities])

    def _probe(self, z: Array, *steps: Array) -> Array:
        batches = probes(z, np.tile(np.arange(len(z)), len(steps)), np.concatenate(steps))
        return np.vstack([self._table(batch) for batch in batches])

    def _differences(self, z: Array) -> Array:
        """The Jacobian, from probes that all lie within the bounds."""
        subproblem, here = self._subproblem, self._raw_at(z)
        resolution = 1e3 * np.spacing(abs(subproblem.origin + z * subproblem.unit)) / subproblem.unit
        step = np.maximum(_CENTRAL_STEP if self._central else _FORWARD_STEP, resolution)
        ahead, behind = np.minimum(step, subproblem.upper - z), np.maximum(-step, subproblem.lower - z)
        if self._central:
            front, back = np.split(self._probe(z, ahead, behind), 2)
            slopes = (front - back).T / (ahead - behind)
        else:
            step = np.where(ahead >= -behind, ahead, behind)
            slopes = (self._probe(z, step) - here).T / step
        return np.ascontiguousarray(np.where(np.isfinite(slopes), slopes, 0))
