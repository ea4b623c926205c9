"""The continuous variables around one point, as a SciPy solver should see them."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..._engine import INFEASIBLE, Candidate, Run
from ..._support import Array, one_thread
from ...problem import Evaluation

_MEMORY = 4  # iterations
_TOO_SLOW = 1e-3  # of the way to the run's best score, in that many iterations
_NEGLIGIBLE = 1e-11


class EndDescent(Exception):
    """Ends one local search, and not the run."""


class Progress:
    """Ends a descent that changes only last digits, or that is too slow to catch the run's best point."""

    def __init__(self, run: Run) -> None:
        self._record = run.best.score
        self._recent: deque[tuple[Array, float]] = deque(maxlen=_MEMORY)

    def is_behind(self, score: float) -> bool:
        """Whether a score is plainly worse than the best before this descent."""
        return score > self._record + 1e-6 * abs(self._record)

    def check(self, values: Array, score: float) -> None:
        """Take an iteration's objective and constraints, and its score."""
        self._recent.append((values, score))
        if len(self._recent) < _MEMORY:
            return
        old, old_score = self._recent[0]
        if (abs(values - old) <= _NEGLIGIBLE * np.maximum(abs(values), np.arange(len(values)) > 0)).all():
            raise EndDescent
        if max(score, old_score) < INFEASIBLE and abs(old_score - score) < _TOO_SLOW * (score - self._record):
            raise EndDescent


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
        self.inequalities, self.tolerance = run.inequalities.size, run.problem.equality_tol
        self.latest = start.score  # of the last point that was evaluated
        self._run = run
        self._start = start.x
        self._last_eval = run.nfev + allowance
        self._users_errors = np.geterr()

    def evaluate(self, rows: Array) -> tuple[Array, Evaluation]:
        if self._run.nfev >= self._last_eval or not np.isfinite(rows).all():
            raise EndDescent
        points = np.repeat(self._start[None], len(rows), axis=0)
        # Rounding must not keep a point off its bound, so there the box is left to clip it.
        points[:, self._run.space.continuous] = (
            self.origin + (rows + (rows >= self.upper) - (rows <= self.lower)) * self.unit
        )
        with np.errstate(**self._users_errors), one_thread.lifted():
            scores, details = self._run.evaluate(points)
        best, self.latest = scores.argmin(), scores.item(-1)
        if scores[best] < self.best.score:
            self.best = Candidate(self._run.space.snap(points[best]), scores.item(best))
        return scores, details

    def allow(self, count: int) -> None:
        """Allow this many more evaluations."""
        self._last_eval = self._run.nfev + count

    def table(self, rows: Array) -> Array:
        """For each row, the objective, the inequalities and the equalities."""
        details = self.evaluate(rows)[1]
        return np.concatenate([details.fun[:, None], details.inequalities, details.equalities], axis=1)

    @contextmanager
    def searching(self) -> Iterator[None]:
        """The context of `evaluate`. It absorbs `EndDescent`, and a solver's overflows on a wild function."""
        try:
            with np.errstate(all="ignore"), one_thread:
                yield
        except EndDescent:
            pass
