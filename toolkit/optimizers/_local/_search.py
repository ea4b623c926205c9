"""Which local searches to run, and in what order."""

import math
from collections import Counter, deque

import numpy as np

from ..._engine import Candidate, Run, clearly_better
from ..._support import Array
from ._bfgs import bfgs
from ._differences import DifferenceSearch
from ._neighbours import NeighbourSearch
from ._simplex import nelder_mead
from ._slopes import Slopes
from ._sqp import MAX_DENSE, sqp
from ._subproblem import Progress, Subproblem

KINDS = ("nelder-mead", "newton")

_ITERATIONS = 150  # one call of a solver may cost as much as this many gradients
_MAX_ROUNDS = 6
_MAX_SIMPLEX = 30  # variables; with more, Nelder-Mead crawls
_MAX_SQUARE = 1000  # variables, for searches whose memory grows as the square of their number
_BOLDNESS = (10.0, 1.0, 100.0)  # SLSQP's first steps, in turn: each suits other problems
_PROMISING = 0.25  # the share of descents, the lowest, whose stepped variables are then moved too
_ORDINARY = 1e80  # larger scores stand for failures or compressed values


class LocalSearch:
    """Improves points of one run. `kind` is one of `KINDS`, or ``"both"``.

    Set `rough` if the objective jitters, and slopes are then taken over longer steps.
    """

    def __init__(self, run: Run, kind: str) -> None:
        size = len(run.space.continuous)
        self.rough = False
        self._run = run
        self._allowance = _ITERATIONS * (size + 1)
        self._slopes = size > 0 and kind != "nelder-mead"
        self._simplex = 0 < size <= {"nelder-mead": _MAX_SQUARE, "both": _MAX_SIMPLEX, "newton": 0}[kind]
        self._neighbours = 0 < len(run.space.stepped) <= _MAX_SQUARE
        self._differences = None if size else DifferenceSearch(run)
        self._by_range = run.box.span[run.space.continuous] / 10
        self._visits: Counter[int] = Counter()  # descents, by the setting of the stepped variables
        self._explored: dict[int, float] = {}  # the scores from which their neighbours were tried
        self._ends: deque[float] = deque(maxlen=100)
        self._lowest = self._finished = math.inf  # the scores that `quick` and `thorough` have reached

    def visits(self, x: Array) -> int:
        """How many descents have had the stepped variables as they are in `x`."""
        return self._visits[self._setting(self._run.space.snap(x))]

    def quick(self, start: Candidate) -> Candidate:
        """One descent and, if it ends well, moves of the stepped variables."""
        best = self._descend(start._replace(x=self._run.space.snap(start.x)))
        if self._slopes and self._is_out_of_scale(best, stuck=not clearly_better(best.score, start.score)):
            best = self._newton(best, self._by_size(best))
        if self._neighbours and self._is_promising(best):
            self._explored[self._setting(best.x)] = best.score
            best = NeighbourSearch(self._run, self._descend).explore(best)
        self._lowest = min(self._lowest, best.score)
        return best

    def thorough(self, best: Candidate) -> Candidate:
        """Go on from where `quick` ends, by slower and surer means, for as long as they help."""
        if clearly_better(best.score, min(self._lowest, self._finished)):
            best = self.quick(best)
        if self._differences:
            return self._differences.explore(best)
        if not clearly_better(best.score, self._finished):
            return best
        for _ in range(_MAX_ROUNDS):
            before = best.score
            if self._slopes:
                best = self._newton(best, self._by_size(best), central=True)
            if self._simplex:
                best = nelder_mead(self._run, best, self._by_size(best), self._allowance, size=0.01)
            if not clearly_better(best.score, before):
                break
        self._finished = best.score
        return best

    def _descend(self, start: Candidate) -> Candidate:
        self._visits[self._setting(start.x)] += 1
        if self._slopes:
            return self._newton(start, self._by_range)
        if self._simplex:
            return nelder_mead(self._run, start, self._by_range, self._allowance, size=0.5)
        return start

    def _newton(self, start: Candidate, unit: Array, *, central: bool = False) -> Candidate:
        run = self._run
        subproblem = Subproblem(run, start, unit, self._allowance)
        slopes = Slopes(subproblem, central=central, rough=self.rough)
        with subproblem.searching():
            if run.constrained:
                boldness = 1 if central else _BOLDNESS[(self._visits.total() - 1) % len(_BOLDNESS)]
                sqp(slopes, Progress(run), boldness, self._allowance)
            elif len(unit) > MAX_DENSE:
                sqp(slopes, Progress(run), 1, self._allowance)
            elif abs(start.score) < _ORDINARY:
                bfgs(slopes, Progress(run))
            elif np.isfinite(run.fun) and start.score <= run.best.score:
                sqp(slopes, Progress(run), 1, self._allowance)
        return subproblem.best

    def _is_promising(self, end: Candidate) -> bool:
        self._ends.append(end.score)
        if self._differences:
            return True
        known = self._explored.get(self._setting(end.x), math.inf)
        return end.score <= sorted(self._ends)[
            int(_PROMISING * len(self._ends))
        ] and end.score < known - 1e-6 * abs(end.score)

    def _is_out_of_scale(self, point: Candidate, *, stuck: bool) -> bool:
        """Whether the ranges were the wrong units: bounds are loose, or a small variable did not move."""
        space = self._run.space
        loose = (100 * space.reach(point.x) < space.box.span).any() and point.score <= self._run.best.score
        return bool(loose or (stuck and (self._by_size(point) < self._by_range / 10).any()))

    def _by_size(self, point: Candidate) -> Array:
        """Units for a badly scaled problem, where some variables are tiny beside their ranges."""
        least = np.minimum(1e-6 * self._by_range, 1)
        return np.clip(abs(point.x[self._run.space.continuous]), least, self._by_range)

    def _setting(self, x: Array) -> int:
        return hash(x[self._run.space.stepped].tobytes())
