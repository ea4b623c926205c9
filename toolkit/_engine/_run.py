"""Counts a run's evaluations and keeps its best point. Every method evaluates through here."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, Protocol

import numpy as np

from .._support import Array, least
from ..problem import Evaluation, Outputs, Problem
from ._journal import Journal
from ._ranking import score
from ._space import Space
from ._windows import Window

_HISTORY = np.dtype([("nfev", np.int64), ("fun", float), ("constr_violation", float)])
_HEIRS = 20  # the best points of a journal, from which a search that has left its path goes on


class Stop(BaseException):
    """Unwinds a method when its run is over. Not an `Exception`, which a library might swallow."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


class Restart(BaseException):
    """Unwinds a method so that it may begin again, since the run's box or starting points have changed."""


class Candidate(NamedTuple):
    """A point in a run's box, and its score."""

    x: Array
    score: float


class Source(Protocol):
    """Where a run's values come from."""

    journal: Journal | None

    def evaluate(self, points: Array, outputs: list[Outputs]) -> None: ...


class Run:
    """Counts evaluations, keeps the best point and the history, and raises `Stop` when it is time.

    A method searches `box`, drawing from `rng` and trying the rows of `x0` first if there are any.
    """

    def __init__(
        self,
        problem: Problem,
        evaluator: Source,
        *,
        seed: int,
        max_evals: int,
        open_ended: bool,
        x0: Array | None,
        target: float | None,
        local_search: str | None,
        noisy: bool | None = False,
    ) -> None:
        self.problem = problem
        self.rng = np.random.default_rng(seed)
        self.move(Window.first(problem._variables, x0), x0)
        self.budget = self.max_evals = max_evals  # a method sees `max_evals`, less what is held back
        self.open_ended = open_ended  # the user set no budget, so the method should judge when to end
        self.local_search = local_search  # the kind that the user allows, if any
        self.noisy = noisy  # None until it is known
        self.estimates: list[Candidate] = []  # under noise, where the method puts the best, likeliest first
        self.watchers: list[Callable[[], object]] = []  # called after each batch; True stops the run
        self.nfev = self.batches = 0
        self.best = Candidate(self.space.bounds.lower, math.inf)
        self.latest = self.best.x[None], np.array([math.inf])  # the last batch, and its scores
        self.fun = self.violation = math.nan
        self.fun_error = 0.0
        self.inequalities = self.equalities = np.empty(0)
        self.sign = -1.0 if problem.maximize else 1.0
        self.target = -math.inf if target is None else self.sign * target  # as a score
        self._evaluator, self._seed = evaluator, seed
        self._history: list[tuple[int, float, float]] = []

    @property
    def history(self) -> np.recarray:
        """A row for each improvement."""
        return np.array(self._history, dtype=_HISTORY).view(np.recarray)

    @property
    def x(self) -> Array:
        """The best point, in the problem's variables."""
        return self.space.expand(self.best.x)

    @property
    def constrained(self) -> bool:
        return bool(self.inequalities.size or self.equalities.size)

    def move(self, window: Window, x0: Array | None) -> None:
        """Search another window, from points in the problem's variables. A method must then `Restart`."""
        self.space = Space(self.problem._variables, window, x0)
        self.box = self.space.box
        self.x0 = None if x0 is None else self.space.reduce(x0)

    def evaluate(self, points: Array) -> tuple[Array, Evaluation]:
        """The scores of rows of `box`, and the details behind them with `fun` signed for minimising."""
        if self.nfev >= self.max_evals:
            raise Stop("budget")
        allowed = self.space.snap(points[: self.max_evals - self.nfev])
        wanted, journal = self.space.expand(allowed), self._evaluator.journal
        if journal and journal.is_left_by(wanted, self.budget - self.nfev):
            self.inherit()
            self._check()
            raise Restart
        outputs: list[Outputs] = []
        try:
            self._evaluator.evaluate(wanted, outputs)
        except KeyboardInterrupt:
            if outputs:
                self._record(allowed, outputs)
            raise
        result = self._record(allowed, outputs)
        self._check()
        if len(allowed) < len(points):
            raise Stop("budget")
        return result

    def inherit(self) -> None:
        """Count the journal's evaluations that this run has not come to, and start from the best of them."""
        journal = self._evaluator.journal
        if not journal or not (entries := journal.take(self.budget - self.nfev)):
            return
        points, outputs = np.array([x for x, _ in entries]), [output for _, output in entries]
        before = self.x[None] if self.nfev else points[:0]
        record = self.best.score
        self.move(self.space.window.holding(points), np.vstack([before, points]))
        scores = self._record(self.space.reduce(points), outputs)[0]
        heirs = scores.argsort(kind="stable")[:_HEIRS]
        starts = [before, points[heirs]] if record <= scores.min() else [points[heirs]]
        self.x0 = self.space.reduce(np.vstack(starts))
        if self.nfev < self.max_evals:  # the method will ask for them, and they are to count once
            journal.put_back([entries[row] for row in heirs])
            self.nfev -= len(heirs)
        self.rng = np.random.default_rng([self._seed, self.nfev])  # or it might draw the same points again

    @contextmanager
    def doubting_the_target(self) -> Iterator[None]:
        """Let the target end the run only afterwards, as a value that reaches it may prove a lucky draw."""
        target, self.target = self.target, -math.inf
        try:
            yield
        except Stop as stop:
            if stop.reason != "budget" or not self.best.score <= target:
                raise
        finally:
            self.target = target
        self._check_target()

    def _check_target(self) -> None:
        if not self.noisy and self.violation == 0 and self.sign * self.fun <= self.target:
            raise Stop("target")

    def _check(self) -> None:
        wants_stop = [watch() for watch in self.watchers]
        self._check_target()
        if any(wants_stop):
            raise Stop("callback")

    def _record(self, points: Array, outputs: list[Outputs]) -> tuple[Array, Evaluation]:
        scores, details = self._score(outputs)
        self._count(points, scores, details)
        return scores, details

    def _score(self, outputs: list[Outputs]) -> tuple[Array, Evaluation]:
        details = self.problem._assemble(outputs)
        if self.problem.maximize:
            details = details._replace(fun=-details.fun)
        return score(details.fun, details.violation if self.problem._constrained else None), details

    def _count(self, points: Array, scores: Array, details: Evaluation, first: int = 0) -> None:
        """Take a batch, whose rows in `details` begin at `first`."""
        if least(scores) < self.best.score:
            for index in (scores < self.best.score).nonzero()[0].tolist():
                if scores.item(index) < self.best.score:
                    self.best, row = Candidate(points[index], scores.item(index)), first + index
                    self.fun, self.violation = self.sign * details.fun.item(row), details.violation.item(row)
                    self.inequalities, self.equalities = details.inequalities[row], details.equalities[row]
                    self._history.append((self.nfev + index + 1, self.fun, self.violation))
        self.latest = points, scores
        self.nfev += len(scores)
        self.batches += 1


def evaluate_together(batches: Mapping[Run, Array]) -> dict[Run, tuple[Array, Array]]:
    """Score a batch for each of several runs, as far as its budget goes, in one call of their problem.

    Returns the scores and the residuals of the equalities. The runs must have the same box, and no journal,
    target or watchers.
    """
    allowed = [points[: run.max_evals - run.nfev] for run, points in batches.items()]
    leader = next(iter(batches))
    points = leader.space.snap(np.concatenate(allowed))
    scores, details = leader._score([leader.problem._call(leader.space.expand(points))])
    shares, first = {}, 0
    for run, own in zip(batches, allowed, strict=True):
        rows = slice(first, first + len(own))
        shares[run] = scores[rows], details.equalities[rows]
        run._count(points[rows], scores[rows], details, first)
        first = rows.stop
    return shares
