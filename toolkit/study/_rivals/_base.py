"""What all rivals share: restarts, and the ways in which they are told of a problem."""

import dataclasses
import math
import warnings
from abc import abstractmethod
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar

import numpy as np

from ..._engine import Run, score_on_equalities
from ..._support import Array
from ...optimizers import Method
from ...problem import Evaluation

MOST_DENSE_VARIABLES = 1_000  # for rivals whose memory grows with the square of this


def penalised(run: Run, points: Array) -> Array:
    """The scores of rows of the run's box. Equalities get the same help that our optimizers get."""
    return score_on_equalities(run, np.array(points, dtype=float))


def scored(run: Run, points: Array) -> tuple[Array, Array]:
    """As `penalised`, for a search that can go on from the points as they were clipped and moved."""
    points = run.box._clip(points)
    return points, score_on_equalities(run, points)


class Coordinates:
    """The variables as libraries like them: continuous ones from 0 to 1, and stepped ones as whole numbers.

    `upper` holds the largest value of each, and `whole` marks the stepped ones.
    """

    def __init__(self, run: Run) -> None:
        bounds, steps = run.space.bounds, run.space.steps
        self.whole = steps > 0
        self._origin, self._unit = bounds.lower, np.where(self.whole, steps, bounds.span)
        self.upper = np.rint(bounds.span / self._unit)

    def to_box(self, points: Array) -> Array:
        """Rows of the run's box, from one point or several."""
        return self._origin + self._unit * np.atleast_2d(points)

    def from_box(self, points: Array) -> Array:
        return (points - self._origin) / self._unit


def as_inequalities(run: Run, details: Evaluation) -> Array:
    """Every constraint as a column that is met where at most 0. An equality makes two."""
    tolerance = run.problem.equality_tol
    return np.hstack([details.inequalities, details.equalities - tolerance, -details.equalities - tolerance])


@dataclasses.dataclass(frozen=True, kw_only=True)
class Rival(Method):
    """Someone else's optimizer, begun afresh whenever it stops before the budget is spent."""

    _settings: ClassVar[str]
    _most_variables: ClassVar[float] = math.inf

    def _library(self) -> ModuleType:
        return import_module("scipy.optimize")

    def _description(self) -> tuple[dict[str, Any], str]:
        """The parameters, and the other settings in words, by which a stored study knows the rival."""
        return vars(self), self._settings

    def _solve(self, run: Run) -> None:
        library, restarts = self._library(), 0
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"(scipy\.optimize|cma|niapy)\b")
            while run.nfev < run.max_evals:
                self._attempt(library, run, restarts)
                restarts += 1

    @abstractmethod
    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        """Search until the library stops."""
