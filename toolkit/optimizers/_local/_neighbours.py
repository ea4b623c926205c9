"""Neighbour moves for integer and stepped variables."""

import heapq
import itertools
from collections.abc import Callable, Iterator
from operator import attrgetter

import numpy as np

from ..._engine import Candidate, Run, clearly_better
from ..._support import Array

_PATIENCE = 40  # evaluations without improvement, for each variable
_MAX_FRONTIER = 200
_MAX_CHOICES = 30
_SCORE = attrgetter("score")
_LEAPS = 2.0 ** np.arange(1, 12)[:, None]


class NeighbourSearch:
    """One best-first search over points that are a step apart.

    Where there are continuous variables too, `refit` fits them to a setting of the stepped ones.
    """

    def __init__(self, run: Run, refit: Callable[[Candidate], Candidate]) -> None:
        self._run, self._refit = run, refit
        self._seen: set[int] = set()

    def explore(self, best: Candidate) -> Candidate:
        """Always move on from the best point that has not been left yet, even if that is uphill."""
        run, order = self._run, itertools.count()
        self._seen.add(self._key(best.x))
        frontier, improved_at = [(best.score, next(order), best)], run.nfev
        while frontier and run.nfev - improved_at < _PATIENCE * run.box.dimension:
            for point in self._neighbours(heapq.heappop(frontier)[-1], best.score):
                heapq.heappush(frontier, (point.score, next(order), point))
                if clearly_better(point.score, best.score):
                    best, improved_at = point, run.nfev
            frontier = heapq.nsmallest(_MAX_FRONTIER, frontier)
        return best

    def _neighbours(self, centre: Candidate, record: float) -> list[Candidate]:
        """Single steps from `centre`, the sum of those that beat the `record`, and leaps along the best."""
        space = self._run.space
        moves = np.zeros((len(space.stepped), len(centre.x)))
        moves[np.arange(len(moves)), space.stepped] = space.steps[space.stepped]
        found = self._try(np.vstack([centre.x - moves, centre.x + moves, *self._other_choices(centre.x)]))
        if not any(clearly_better(point.score, record) for point in found):
            found = self._refit_until_better(found, record)
        gains = [point.x - centre.x for point in found if clearly_better(point.score, record)]
        if len(gains) > 1:
            found += self._try(centre.x + np.sum(gains, axis=0, keepdims=True))
        winner = min(found, key=_SCORE, default=centre)
        if clearly_better(winner.score, record):
            leaps = sorted(self._try(centre.x + _LEAPS * (winner.x - centre.x)), key=_SCORE)
            found += map(self._refit, leaps[:1])
            self._forget(leaps[1:])
        return found

    def _other_choices(self, x: Array) -> Iterator[Array]:
        """A choice has no order, so each of its values is a neighbour. Of very many, some are drawn."""
        space = self._run.space
        for i in space.unordered:
            values = self._run.rng.permutation(int(space.bounds.upper[i]) + 1)[:_MAX_CHOICES]
            yield np.where(np.arange(len(x)) == i, values[:, None], x)

    def _refit_until_better(self, points: list[Candidate], record: float) -> list[Candidate]:
        refitted: list[Candidate] = []
        for point in points:
            refitted.append(self._refit(point))
            if clearly_better(refitted[-1].score, record):
                break
        self._forget(points[len(refitted) :])
        return refitted

    def _forget(self, unrefitted: list[Candidate]) -> None:
        """Let points be tried again that have not had a fair trial."""
        self._seen.difference_update(self._key(point.x) for point in unrefitted)

    def _try(self, points: Array) -> list[Candidate]:
        """Evaluate the points that are new; those with the lowest objective, feasible or not, come first."""
        fresh = {self._key(x): x for x in self._run.space.snap(points) if self._key(x) not in self._seen}
        if not fresh:
            return []
        self._seen.update(fresh)
        points = np.array(list(fresh.values()))
        scores, details = self._run.evaluate(points)
        return [Candidate(points[row].copy(), scores.item(row)) for row in details.fun.argsort(kind="stable")]

    def _key(self, x: Array) -> int:
        return hash(x[self._run.space.stepped].tobytes())
