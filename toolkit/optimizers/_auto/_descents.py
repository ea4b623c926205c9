"""When to search locally, and from where."""

import math
from collections import deque
from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from ..._engine import Candidate, Run, clearly_better
from ..._support import Array
from .._local import LocalSearch
from ._populations import Life
from ._starts import starts

_SAME, _NEAR = 1e-3, 1e-2  # distances, as shares of each variable's reach
_FIRST_FOLLOWED = 100  # evaluations of a population, for each variable, before a descent follows it
_RATION = 8  # after that, it gets this many evaluations for each that such a descent took
_FEW_VARIABLES = 6  # so few that, if all are stepped, it pays to follow valleys
_REPEAT_COST = 8  # a descent that only finds the best point again counts as this many


def distance(run: Run, points: Array, centre: Array) -> Array:
    """The largest difference in any variable, as a share of its reach."""
    return (abs(points - centre) / run.space.reach(centre)).max(axis=-1)


class Descents:
    """A run's local searches, and where they have ended."""

    def __init__(self, run: Run, kind: str) -> None:
        self.local = LocalSearch(run, kind)
        self._run = run
        self._ends: deque[Array] = deque(maxlen=50)

    @property
    def agree(self) -> bool:
        """Whether most descents have led to the run's best point."""
        return bool(np.mean(distance(self._run, np.array(self._ends), self._run.best.x) < _SAME) > 0.5)

    def descend(self, start: Candidate) -> Candidate:
        found = self.local.quick(start)
        self._ends.append(found.x)
        return found

    def hop(self) -> Iterator[float]:
        """Descend from one start after another. Yields the factor by which each one's cost should count."""
        run = self._run
        for x in starts(run, self.local.visits):
            if not run.space.continuous.size and run.box.dimension <= _FEW_VARIABLES:
                self.local.thorough(run.best)
            record = run.best
            found = self.descend(Candidate(x, run.evaluate(x[None])[0].item()))
            again = run.space.continuous.size and distance(run, found.x, record.x) < _SAME
            yield _REPEAT_COST if again and not clearly_better(found.score, record.score) else 1

    def follow(self, life: Life) -> Life:
        """A population's life, with descents from its best point at growing intervals and at its end.

        The life is cut short once it has gathered at a minimum that the descents keep finding.
        """
        run = self._run
        leader = tried = bottom = Candidate(run.best.x, math.inf)
        sure, explored, due = False, 0, _FIRST_FOLLOWED * run.box.dimension
        for points, scores in life:
            explored += len(points)
            if scores[row := scores.argmin()] < leader.score:
                leader = Candidate(points[row].copy(), scores.item(row))
            if explored >= due and leader is not tried and not self.local.rough:
                before, tried = run.nfev, leader
                bottom, sure = self._deepen(leader, bottom)
                due = explored + max(explored, _RATION * (run.nfev - before) * (_REPEAT_COST if sure else 1))
            if sure and np.median(distance(run, points, bottom.x)) < _NEAR:
                break
            yield points, scores
        if leader is not tried and not (sure and distance(run, leader.x, bottom.x) < _NEAR):
            self.descend(leader)
        self.local.thorough(run.best)

    def _deepen(self, leader: Candidate, bottom: Candidate) -> tuple[Candidate, bool]:
        """The lower of `bottom` and the end of a descent, and whether that only found `bottom` once more.

        The run's best point counts as found before.
        """
        run, record = self._run, self._run.best
        found = self.descend(leader)
        if distance(run, found.x, record.x) < _SAME and record.score < min(leader.score, bottom.score):
            bottom = record
        again = bottom.score < math.inf and bool(distance(run, found.x, bottom.x) < _SAME)
        if again and not clearly_better(run.best.score, min(found.score, bottom.score)):
            found = self.local.thorough(run.best)
        return min(bottom, found, key=attrgetter("score")), again and not clearly_better(
            found.score, bottom.score
        )
