"""The continuous variables around one point, as a SciPy solver should see them."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..._engine import Candidate, Run
from ..._support import Array, one_thread
from ...problem import Evaluation


class EndDescent(Exception):
    """Ends one local search, and not the run."""


class Subproblem:
    """Coordinates that are 0 at `start` and move by 1 for each `unit`, with stepped variables held.

    It remembers the `best` point, so that nothing depends on what a solver returns, and raises
    `EndDescent` after `allowance` evaluations.
    """

    def __init__(self, run: Run, start: Candidate, unit: Array, allowance: int) -> None:
        self.best = start
        self.unit = unit
        self.origin = start.x[run.space.continuous]
        self.lower = (run.box.lower[run.space.continuous] - self.origin) / unit
        self.upper = (run.box.upper[run.space.continuous] - self.origin) / unit
        self._run = run
        self._start = start.x
        self._last_eval = run.nfev + allowance
        self._users_errors = np.geterr()

    def evaluate(self, rows: Array) -> tuple[Array, Evaluation]:
        if self._run.nfev >= self._last_eval or not np.isfinite(rows).all():
            raise EndDescent
        points = np.repeat(self._start[None], len(rows), axis=0)
        points[:, self._run.space.continuous] = self.origin + rows * self.unit
        with np.errstate(**self._users_errors), one_thread.lifted():
            scores, details = self._run.evaluate(points)
        best = scores.argmin()
        if scores[best] < self.best.score:
            self.best = Candidate(self._run.space.snap(points[best]), scores.item(best))
        return scores, details

    @contextmanager
    def searching(self) -> Iterator[None]:
        """The context of `evaluate`. It absorbs `EndDescent`, and a solver's overflows on a wild function."""
        try:
            with np.errstate(all="ignore"), one_thread:
                yield
        except EndDescent:
            pass
