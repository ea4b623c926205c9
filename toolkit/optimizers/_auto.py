"""The default method."""

import math
from dataclasses import dataclass
from typing import ClassVar, NoReturn

import numpy as np

from .._engine import Candidate, Run, Stall, clearly_better, score_on_equalities
from .._support import Array, InputError, check_count
from ._base import advance
from ._local import LocalSearch
from ._method import MAX_POPULATION, Method
from ._sfs import SFS

_GROWTH, _LARGEST_POPULATION = 1.5, 200
_MAX_FRUITLESS = 3  # attempts in a row, before a run without a budget ends
_PATIENCE = 40  # evaluations without clear improvement, for each point and each variable
_EARLY = 4  # evaluations for each point, during which descents are not rationed
_RATION = 4  # after that, SFS gets this many evaluations for each that a descent took
_RANDOM_SHARE = 0.1  # of SFS's evaluations, for descents from random points
_VALLEY_SHARE, _FEW_VARIABLES = 2.0, 6  # the same, for following valleys among a few stepped variables
_STILL, _SAME, _NEAR = 1e-6, 1e-3, 1e-2  # distances, as shares of each variable's range
_RESERVE = 100  # evaluations for each variable, held back for a last descent


@dataclass(frozen=True, kw_only=True)
class Auto(Method):
    """Stochastic Fractal Search with local descents and restarts.

    SFS explores. At growing intervals a local search descends from its best point, and now and then
    from a random one. When SFS stalls, or gathers at a minimum that the descents keep finding, it
    starts afresh with half as many points again. Without ``max_evals`` the run ends once three
    attempts in a row have found nothing better; or one, if most of its descents led to the best point.

    Parameters
    ----------
    population
        The points of the first attempt; by default 30, and 2 more for each variable, up to 100.

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 3), [(0, 10)], Auto(), seed=0).x.round(6).tolist()
    [3.0]
    """

    population: int | None = None

    name: ClassVar[str] = "auto"
    _polishes: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if self.population is not None:
            check_count("population", self.population, SFS._smallest_population, MAX_POPULATION)

    def start(self, *_: object, **__: object) -> NoReturn:
        """Not offered: the descents take slopes from tiny steps, which measurements would drown in noise."""
        raise InputError("auto has no ask and tell, as its descents need exact values; use sfs or another")

    def _solve(self, run: Run) -> None:
        local = LocalSearch(run, run.local_search) if run.local_search else None
        population = self.population or min(30 + 2 * run.box.dimension, 100)
        largest = max(population, _LARGEST_POPULATION)
        fruitless, x0 = 0, run.x0
        while not (run.open_ended and fruitless >= _MAX_FRUITLESS):
            record = run.best
            agreed = _attempt(run, population, local, x0)
            moved = record.score == math.inf or _distance(run, run.best.x, record.x) > _STILL
            if moved and clearly_better(run.best.score, record.score):
                fruitless = 0
            else:
                fruitless += _MAX_FRUITLESS if agreed else 1
            population, x0 = min(int(population * _GROWTH), largest), None


def _attempt(run: Run, population: int, local: LocalSearch | None, x0: Array | None) -> bool:
    """One life of SFS, with its descents. Return whether most of those led to the run's best point."""
    proposals = SFS(population=population, restart=False)._proposals(run.box, run.rng, x0)
    stall = Stall(_PATIENCE * (population + run.box.dimension))
    descents = _Descents(run, local, early=_EARLY * population) if local else None
    points = next(proposals, None)
    while points is not None:
        scores = score_on_equalities(run, points)
        stalled = stall.observe(scores)
        if (descents and descents.follow(points, scores)) or stalled:
            break
        points = advance(proposals, scores)
    return descents.finish() if descents else False


def _distance(run: Run, points: Array, centre: Array) -> Array:
    return (abs(points - centre) / run.box.span).max(axis=-1)


class _Descents:
    """Decides when to search locally during one attempt, and from where."""

    def __init__(self, run: Run, local: LocalSearch, early: int) -> None:
        self._run, self._local, self._early = run, local, early
        self._began = run.nfev
        self._last_call = run.max_evals - min(_RESERVE * (run.box.dimension + 1), run.max_evals // 4)
        self._leader = self._tried = self._bottom = Candidate(run.best.x, math.inf)
        self._sure = False  # whether the last descent found `_bottom` once more
        self._ends: list[Array] = []
        self._due = self._cost = self._side_cost = 0
        self._valleys = not run.space.continuous.size and run.box.dimension <= _FEW_VARIABLES
        self._side_share = _VALLEY_SHARE if self._valleys else _RANDOM_SHARE

    def follow(self, points: Array, scores: Array) -> bool:
        """Take a batch of SFS, and descend if it is time. Return whether the attempt should end."""
        run, row = self._run, scores.argmin()
        if scores[row] < self._leader.score:
            self._leader = Candidate(points[row].copy(), scores.item(row))
        if run.nfev > self._last_call > self._began:
            return True
        explored = run.nfev - self._began - self._cost
        before = run.nfev
        if explored >= self._due and self._leader is not self._tried:
            self._from_leader()
            pause = _RATION * (run.nfev - before) if explored > self._early else 0
            self._due = explored + max(explored, pause)
        elif self._side_cost < self._side_share * (explored - self._early):
            self._elsewhere()
            self._side_cost += run.nfev - before
        self._cost += run.nfev - before
        return self._sure and float(np.median(_distance(run, points, self._bottom.x))) < _NEAR

    def finish(self) -> bool:
        """Descend once more. Return whether most descents led to the run's best point."""
        if self._leader is not self._tried:
            self._from_leader()
        best = self._local.thorough(self._run.best)
        same = sum(bool(_distance(self._run, end, best.x) < _SAME) for end in self._ends)
        return 2 * same > len(self._ends)

    def _from_leader(self) -> None:
        found, self._tried = self._descend(self._leader), self._leader
        again = self._bottom.score < math.inf and _distance(self._run, found.x, self._bottom.x) < _SAME
        if again and not clearly_better(self._run.best.score, min(found.score, self._bottom.score)):
            found = self._local.thorough(self._run.best)
        self._sure = bool(again) and not clearly_better(found.score, self._bottom.score)
        if found.score < self._bottom.score:
            self._bottom = found

    def _elsewhere(self) -> None:
        if self._valleys:
            self._local.thorough(self._run.best)
            return
        point = self._run.box.sample(self._run.rng, 1)
        self._descend(Candidate(point[0], self._run.evaluate(point)[0].item()))

    def _descend(self, start: Candidate) -> Candidate:
        found = self._local.quick(start)
        self._ends.append(found.x)
        return found
