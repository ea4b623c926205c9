"""Sharing a run's budget among strategies, and judging when there is nothing more to find."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._engine import Candidate, Restart, Run, clearly_better
from ._cma import MOST_VARIABLES
from ._descents import Descents, distance
from ._populations import Attempt, Life, evolution_strategy, fractal_search, relaxed_evolution
from ._separable import is_separable, search_lines
from ._starts import follow_trend
from ._texture import is_noisy, is_rough

_OPENING_SHARE, _OPENING_SIZES = 0.01, (1, 20)  # random points, before the first descent
_LEAST_FOR_TREND = 8  # evaluations for each variable
_HEAD_START = 50  # evaluations for each variable, that go to descents before any population begins
_RESERVE = 100  # evaluations for each variable, held back for a last descent
_FEW_VARIABLES = 8
_STILL = 1e-6  # of each variable's reach
_FRUITLESS, _FRUITLESS_IF_AGREED = 6, 2  # attempts in a row, before a run without a budget ends


class Shares(NamedTuple):
    """How the evaluations are divided."""

    descents: float
    cma: float
    sfs: float
    differential: float = 0


SHARES = {
    "few variables": Shares(0.15, 0.55, 0.3),
    "many variables": Shares(0.15, 0.75, 0.1),
    "rough": Shares(0.02, 0.88, 0.1),
    "stepped": Shares(0.6, 0.05, 0.35),
    "constrained": Shares(0.5, 0.08, 0.12, 0.3),
    "stepped and constrained": Shares(0.15, 0.03, 0.07, 0.75),
}


@dataclass
class _Strategy:
    steps: Iterator[float]
    """Takes a step, and yields the factor by which its evaluations count."""
    share: float
    spent: float = 0


class Portfolio:
    """Gives the next step to whichever strategy is furthest behind its share."""

    def __init__(self, run: Run, population: int | None) -> None:
        self._run, self._population = run, population
        self._descents = Descents(run, run.local_search) if run.local_search else None
        self._record, self._fruitless = run.best, 0
        self._began = run.nfev
        self._rough = False

    def search(self) -> None:
        """Search until the budget stops the run or, without one, until it has long found nothing better."""
        run, descents = self._run, self._descents
        self._open()
        strategies = self._strategies()
        last_call = run.max_evals - min(_RESERVE * (run.box.dimension + 1), run.max_evals // 8)
        while not (run.open_ended and self._is_exhausted()):
            if descents and run.nfev > last_call:
                last_call = run.max_evals
                descents.local.thorough(run.best)
            strategy, before = min(strategies, key=lambda each: each.spent / each.share), run.nfev
            factor = next(strategy.steps, None)
            strategy.spent += math.inf if factor is None else factor * (run.nfev - before)
        if descents:
            descents.local.thorough(run.best)

    def _open(self) -> None:
        """Descend from the best of a few points, and find out what kind of objective this is."""
        run, box = self._run, self._run.box
        count = int(np.clip(_OPENING_SHARE * run.max_evals, *_OPENING_SIZES))
        points = box.lower + box.span * run.rng.uniform(0.3, 0.7, (count, box.dimension))
        given = points[:0] if run.x0 is None else run.x0
        with run.doubting_the_target():
            scores = run.evaluate(np.vstack([given, points]))[0][: len(given)]
            self._listen(2)
        if self._descents:
            if not run.constrained and run.max_evals > _LEAST_FOR_TREND * box.dimension:
                follow_trend(run)
            start = run.best
            self._descents.descend(start)
            if len(given) and scores.min() > start.score:  # the user may know of a better valley
                self._descents.descend(Candidate(given[scores.argmin()], scores.min().item()))
            if run.space.continuous.size and is_rough(run, run.best):
                self._listen(4)
                self._rough = self._descents.local.rough = True

    def _listen(self, repeats: int) -> None:
        """Start again as a noisy run, if it is one."""
        run = self._run
        if run.noisy is None and is_noisy(run, run.best, repeats):
            run.noisy = True
            raise Restart

    def _shares(self) -> Shares:
        run, stepped = self._run, not self._run.space.continuous.size
        if run.constrained:
            return SHARES["stepped and constrained" if stepped else "constrained"]
        if stepped or self._rough:
            return SHARES["stepped" if stepped else "rough"]
        return SHARES["few variables" if run.box.dimension <= _FEW_VARIABLES else "many variables"]

    def _strategies(self) -> list[_Strategy]:
        run, shares, size = self._run, self._shares(), self._run.box.dimension
        populations = {
            fractal_search: shares.sfs,
            evolution_strategy: shares.cma * (1 < size <= MOST_VARIABLES),
            relaxed_evolution: shares.differential,
        }
        strategies = [
            _Strategy(self._attempts(kind, share), share) for kind, share in populations.items() if share
        ]
        if self._descents:
            spent = run.nfev - self._began - (0 if self._rough else _HEAD_START * size)
            strategies.append(_Strategy(self._descents.hop(), shares.descents, spent))
            if size > 1 and not run.constrained:
                strategies.append(_Strategy(self._lines(self._descents), 1, 1))
        return strategies

    def _lines(self, descents: Descents) -> Iterator[float]:
        if is_separable(self._run):
            yield from (1 for _ in search_lines(self._run))
            descents.descend(self._run.best)

    def _attempts(self, kind: Callable[[Run, Attempt], Life], share: float) -> Iterator[float]:
        run = self._run
        for number in itertools.count():
            life = kind(run, Attempt(number, self._population, share * (run.max_evals - run.nfev)))
            yield from (1 for _ in (self._descents.follow(life) if self._descents else life))
            moved = self._record.score == math.inf or distance(run, run.best.x, self._record.x) > _STILL
            if moved and clearly_better(run.best.score, self._record.score):
                self._record, self._fruitless = run.best, 0
                self._listen(3)
            else:
                self._fruitless += 1
            yield 1

    def _is_exhausted(self) -> bool:
        if self._fruitless < _FRUITLESS_IF_AGREED:
            return False
        return self._fruitless >= _FRUITLESS or bool(self._descents and self._descents.agree)
