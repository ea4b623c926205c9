"""Counts a run's evaluations and keeps its best point. Every method evaluates through here."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._support import Array
from ..problem import Evaluation, Outputs, Problem
from ._evaluator import Evaluator
from ._ranking import score
from ._space import Space

_HISTORY = np.dtype([("nfev", np.int64), ("fun", float), ("constr_violation", float)])


class Stop(BaseException):
    """Unwinds a method when its run is over. Not an `Exception`, which a library might swallow."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


class Candidate(NamedTuple):
    """A point in a run's box, and its score."""

    x: Array
    score: float


class Run:
    """Counts evaluations, keeps the best point and the history, and raises `Stop` when it is time.

    A method searches `box`, drawing from `rng` and trying the rows of `x0` first if there are any.
    """

    def __init__(
        self,
        problem: Problem,
        evaluator: Evaluator,
        *,
        seed: int,
        max_evals: int,
        open_ended: bool,
        x0: Array | None,
        target: float | None,
        local_search: str | None,
    ) -> None:
        self.problem = problem
        self.space = Space(problem.lower, problem.upper, problem.steps)
        self.box = self.space.box
        self.rng = np.random.default_rng(seed)
        self.x0 = None if x0 is None else self.space.reduce(x0)
        self.max_evals = max_evals
        self.open_ended = open_ended  # the user set no budget, so the method should judge when to end
        self.local_search = local_search  # the kind that the user allows, if any
        self.watchers: list[Callable[[], object]] = []  # called after each batch; True stops the run
        self.nfev = self.batches = 0
        self.best = Candidate(self.space.bounds.lower, math.inf)
        self.fun = self.violation = math.nan
        self.inequalities = self.equalities = np.empty(0)
        self._evaluator = evaluator
        self._sign = -1.0 if problem.maximize else 1.0
        self._target = -math.inf if target is None else self._sign * target
        self._history: list[tuple[int, float, float]] = []

    @property
    def history(self) -> np.recarray:
        """A row for each improvement."""
        return np.array(self._history, dtype=_HISTORY).view(np.recarray)

    def evaluate(self, points: Array) -> tuple[Array, Evaluation]:
        """The scores of rows of `box`, and the details behind them with `fun` signed for minimising."""
        if self.nfev >= self.max_evals:
            raise Stop("budget")
        allowed = self.space.snap(points[: self.max_evals - self.nfev])
        outputs: list[Outputs] = []
        try:
            self._evaluator.evaluate(self.space.expand(allowed), outputs)
        except KeyboardInterrupt:
            if outputs:
                self._record(allowed, outputs)
            raise
        result = self._record(allowed, outputs)
        wants_stop = [watch() for watch in self.watchers]
        if self.violation == 0 and self._sign * self.fun <= self._target:
            raise Stop("target")
        if any(wants_stop):
            raise Stop("callback")
        if len(allowed) < len(points):
            raise Stop("budget")
        return result

    def _record(self, points: Array, outputs: list[Outputs]) -> tuple[Array, Evaluation]:
        details = self.problem._assemble(outputs)
        if self.problem.maximize:
            details = details._replace(fun=-details.fun)
        scores = score(details.fun, details.violation if self.problem._constraints else None)
        for row in (scores < self.best.score).nonzero()[0].tolist():
            if scores[row] < self.best.score:
                self.best = Candidate(points[row], scores.item(row))
                self.fun, self.violation = self._sign * details.fun.item(row), details.violation.item(row)
                self.inequalities, self.equalities = details.inequalities[row], details.equalities[row]
                self._history.append((self.nfev + row + 1, self.fun, self.violation))
        self.nfev += len(scores)
        self.batches += 1
        return scores, details
