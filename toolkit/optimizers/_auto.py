"""The default method."""

import itertools
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wildtune._equalities import score_on_equalities
from wildtune._errors import check_count
from wildtune._local import LocalSearch
from wildtune._run import Candidate, Run
from wildtune._scores import Stall, clearly_better
from wildtune._types import Array
from wildtune.optimizers._base import advance
from wildtune.optimizers._method import MAX_POPULATION, Method
from wildtune.optimizers._sfs import SFS


@dataclass(frozen=True, kw_only=True)
class Auto(Method):
    population: int | None = None
    grow: float = 1.5
    interval: float = 2
    pat: int = 20
    p0: int = 20
    p1: int = 2
    res: int = 100
    share: float = 3
    free: int = 4
    same: float = 1e-3
    ret: int = 2

    name: ClassVar[str] = "auto"
    _polishes: ClassVar[bool] = True

    def _solve(self, run: Run) -> None:
        local = LocalSearch(run, run.local_search) if run.local_search else None
        population = self.population or min(self.p0 + self.p1 * run.box.dimension, 100)
        fruitless, x0 = 0, run.x0
        while not (run.open_ended and fruitless >= 3):
            record = run.best.score
            self._attempt(run, SFS(population=population, restart=False), local, x0)
            fruitless = 0 if clearly_better(run.best.score, record) else fruitless + 1
            population, x0 = min(int(population * self.grow), 200), None

    def _attempt(self, run: Run, sfs: SFS, local: LocalSearch | None, x0: Array | None) -> None:
        proposals = sfs._proposals(run.box, run.rng, x0)
        stall = Stall(self.pat * (sfs.population + run.box.dimension))
        leader = Candidate(run.best.x, math.inf)
        bottom = Candidate(run.best.x, math.inf)
        tried, returns = None, 0
        spent, due, start = 0, 0, run.nfev
        last_call = run.max_evals - min(self.res * (run.box.dimension + 1), run.max_evals // 4)
        points = next(proposals, None)
        while points is not None:
            before = run.nfev
            scores = score_on_equalities(run, points)
            spent += run.nfev - before
            row = scores.argmin()
            if scores[row] < leader.score:
                leader = Candidate(points[row].copy(), scores.item(row))
            over = stall.observe(scores) or (local and run.nfev > last_call > start)
            if local and (spent >= due or over) and leader is not tried:
                before = run.nfev
                found = local.quick(leader)
                due, tried = max(spent * self.interval, spent + self.share * (run.nfev - before) * (spent > sfs.population*self.free)), leader
                returns = returns + 1 if (abs(found.x - bottom.x) < self.same * run.box.span).all() else 0
                if found.score < bottom.score:
                    bottom = found
                if returns and run.space.continuous.size:
                    local.thorough(run.best)
                over = over or returns >= self.ret
            if over:
                break
            points = advance(proposals, scores)
        if local:
            local.thorough(run.best)
