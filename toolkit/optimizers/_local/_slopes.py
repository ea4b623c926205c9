"""Finite differences of the objective and the constraints."""

import numpy as np
from numpy.typing import NDArray

from ..._engine import probes
from ..._support import Array
from ._subproblem import Subproblem

_FORWARD_STEP, _CENTRAL_STEP, _ROUGH_STEP = 1e-8, 1e-5, 1e-2


class Slopes:
    """Central differences cost twice as much as forward ones, and get closer. Long ones see past a jitter."""

    def __init__(self, subproblem: Subproblem, *, central: bool, rough: bool) -> None:
        self.subproblem = subproblem
        self.central = central or rough
        self._rough = rough

    @property
    def step(self) -> float:
        return _ROUGH_STEP if self._rough else _CENTRAL_STEP if self.central else _FORWARD_STEP

    def at(self, z: Array, here: Array) -> Array:
        """The Jacobian, given the functions' values `here`. Beside a bound or a failure it is one-sided."""
        subproblem, every = self.subproblem, np.arange(len(z))
        resolution = 1e3 * np.spacing(abs(subproblem.origin + z * subproblem.unit)) / subproblem.unit
        step = np.maximum(self.step, resolution)
        ahead, behind = np.minimum(step, subproblem.upper - z), np.maximum(-step, subproblem.lower - z)
        first, second = np.where(ahead >= -behind, [ahead, behind], [behind, ahead])
        if self.central:
            front, back = np.split(
                self._changes(z, here, np.tile(every, 2), np.append(first, second)), 2, axis=1
            )
            slopes = (front - back) / (first - second)
            slopes = np.where(
                np.isfinite(slopes), slopes, np.where(np.isfinite(front), front / first, back / second)
            )
        else:
            slopes = self._changes(z, here, every, first) / first
            if (failed := np.flatnonzero(~np.isfinite(slopes[0]) & (second != 0))).size:
                slopes[:, failed] = self._changes(z, here, failed, second[failed]) / second[failed]
        return np.ascontiguousarray(np.where(np.isfinite(slopes), slopes, 0))

    def _changes(self, z: Array, here: Array, variables: NDArray[np.intp], steps: Array) -> Array:
        return (np.vstack([self.subproblem.table(batch) for batch in probes(z, variables, steps)]) - here).T
