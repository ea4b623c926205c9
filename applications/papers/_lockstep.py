"""Many runs of the published cuttlefish at once.

Its pseudocode renews the best point after every cell, so a run cannot evaluate in batches. But the same
cell of a hundred runs can. A few runs also try several cells ahead, and try them again if a best point has
moved meanwhile. Each run keeps its own random numbers, and ends as `run_trial` would end it: a test holds
the two equal to the last digit.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from wildtune import functions
from wildtune._support import Array
from wildtune.functions import side_by_side
from wildtune.optimizers import Cuttlefish
from wildtune.problem import Problem

from ._trials import Trial, target_of

MOST_RUNS = 100
_AT_ONCE = 3000  # coordinates, whose arithmetic takes about as long as the calls that do it


def suits_lockstep(trial: Trial) -> bool:
    """Whether it is the published cuttlefish, with any limits of R and V, sent after a minimum."""
    method = trial.method
    return (
        isinstance(method, Cuttlefish)
        and method == Cuttlefish.paper(r1=method.r1, r2=method.r2, v1=method.v1, v2=method.v2)
        and trial.tolerance is not None
    )


def run_in_lockstep(trial: Trial, seeds: Sequence[int]) -> list[dict[str, float]]:
    """Each seed's evaluations, success and best value."""
    problem = functions.problem(trial.problem, dimension=trial.dimension)
    target = cast(float, target_of(trial, cast(float, problem.best_known)))
    school = _School(trial, problem, seeds)
    counts, bests = np.full(len(seeds), trial.max_evals), np.full(len(seeds), np.inf)
    for spent in range(0, trial.max_evals, school.size):
        values = school.iterate() if spent else school.scores.T
        so_far = np.minimum.accumulate(values[:, : trial.max_evals - spent], axis=1)
        ended, last = so_far[:, -1] <= target, np.full(len(so_far), so_far.shape[1] - 1)
        if spent:  # the first population is one batch, which counts whole
            last[ended] = (so_far[ended] <= target).argmax(axis=1)
        bests[school.runs] = np.minimum(bests[school.runs], so_far[np.arange(len(last)), last])
        counts[school.runs] = spent + last + 1
        if ended.all():
            break
        if ended.any():
            school.keep(np.flatnonzero(~ended))
    return [
        {"evaluations": count, "success": 100.0 * (best <= target), "best": best}
        for count, best in zip(counts.tolist(), bests.tolist(), strict=True)
    ]


class _School:
    """The populations of the `runs` that are still going. Arrays are indexed by cell, run and variable."""

    def __init__(self, trial: Trial, problem: Problem, seeds: Sequence[int]) -> None:
        self._trial, self._problem, self._seeds = trial, problem, seeds
        self._method = cast(Cuttlefish, trial.method)
        self._rngs = [np.random.default_rng(seed) for seed in seeds]
        self.size, self.runs = self._method.population, np.arange(len(seeds))
        self._objective = self._objectives()
        self.cells = np.stack([self._scatter(rng, self.size) for rng in self._rngs], axis=1)
        self.scores = np.asfortranarray(self._objective(self.cells))  # quick to search for each run's best
        self._starts = [*(int(group[0]) for group in np.array_split(range(self.size), 4)), self.size]

    def keep(self, rows: np.ndarray) -> None:
        self.runs, self.cells, self.scores = (
            self.runs[rows],
            self.cells.take(rows, 1),
            self.scores[:, rows],
        )
        self._objective = self._objectives()

    def iterate(self) -> Array:
        """Give each cell its trial, and return the trials' values, a row for each run."""
        lower, upper = self._problem.lower[0], self._problem.upper[0]  # a test function's box is a cube
        self._renew()
        drawn, values = self._draw(), np.empty(self.scores.shape)
        average, ahead = self._best.mean(axis=1, keepdims=True), max(_AT_ONCE // self._best.size, 1)
        for group, (first, end) in enumerate(itertools.pairwise(self._starts), 1):
            while first < end:
                turn = slice(first, min(first + ahead, end))
                cells, best = self.cells[turn], self._best
                if group == 1:
                    trials = cells * drawn[turn] + (best - cells)  # (1), (3), (4)
                elif group < 4:
                    trials = best + (best - (cells if group == 2 else average)) * drawn[turn]  # (7) to (9)
                else:
                    trials = drawn[turn]  # (2)
                np.minimum(np.maximum(trials, lower, out=trials), upper, out=trials)
                values[turn] = self._objective(trials)
                first += self._accept(turn, trials, values[turn])
        return values.T

    def _accept(self, turn: slice, trials: Array, values: Array) -> int:
        """Take the trials up to the first that may renew a best point, and return their number."""
        cells, runs = (values < self.scores[turn]).nonzero()
        if not len(cells):
            return len(values)
        new, count = values[cells, runs], len(values)
        if len(renewing := cells[new <= self._records[runs]]) and renewing[0] + 1 < count:
            count = renewing.item(0) + 1
            cells, runs, new = (each[cells < count] for each in (cells, runs, new))
        self.cells[turn][cells, runs], self.scores[turn][cells, runs] = trials[cells, runs], new
        if len(renewing):
            self._renew()
        return count

    def _renew(self) -> None:
        leaders = self.scores.argmin(axis=0), np.arange(len(self.runs))
        self._best, self._records = self.cells[leaders], self.scores[leaders]

    def _draw(self) -> Array:
        """R for the first group, V for the next two, and points for the fourth, laid out like `cells`."""
        method, drawn = self._method, np.empty_like(self.cells)
        r, v, points = np.split(drawn, [self._starts[1], self._starts[3]])
        for row, run in enumerate(self.runs):
            r[:, row] = self._rngs[run].uniform(method.r2, method.r1, r.shape[::2])
            v[:, row] = self._rngs[run].uniform(method.v2, method.v1, v.shape[::2])
            points[:, row] = self._scatter(self._rngs[run], len(points))
        return drawn

    def _scatter(self, rng: np.random.Generator, count: int) -> Array:
        lower, upper = self._problem.lower[0], self._problem.upper[0]
        return lower + (upper - lower) * rng.random((count, self._problem.dimension))

    def _objectives(self) -> Callable[[Array], Array]:
        seeds = [self._seeds[run] for run in self.runs.tolist()]
        return side_by_side(self._trial.problem, self._problem.dimension, self._trial.moved, seeds)
