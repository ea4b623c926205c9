"""What all rivals share: restarts, and the ways in which they are told of a problem."""

import dataclasses
import math
import warnings
from abc import abstractmethod
from importlib import import_module
from types import ModuleType
from typing import ClassVar

import numpy as np

from ..._engine import Run, score_on_equalities
from ..._support import Array
from ...optimizers import Method

MOST_DENSE_VARIABLES = 1_000  # for rivals whose memory grows with the square of this


def penalised(run: Run, points: Array) -> Array:
    """The scores of rows of the run's box. Equalities get the same help that our optimizers get."""
    return score_on_equalities(run, np.array(points, dtype=float))


def from_unit(run: Run, points: Array) -> Array:
    return run.box.lower + run.box.span * np.atleast_2d(points)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Rival(Method):
    """Another library's optimizer, begun afresh whenever it stops before the budget is spent."""

    _settings: ClassVar[str]
    _most_variables: ClassVar[float] = math.inf

    def _library(self) -> ModuleType:
        return import_module("scipy.optimize")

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
