"""Which local searches to run, and in what order."""

import math

import numpy as np

from ..._engine import Candidate, Run, clearly_better
from ..._support import Array
from ._differences import DifferenceSearch
from ._neighbours import NeighbourSearch
from ._newton import newton
from ._simplex import nelder_mead

KINDS = ("nelder-mead", "newton")

_ITERATIONS = 150  # one call of a solver may cost as much as this many gradients
_MAX_ROUNDS = 6
_MAX_SIMPLEX = 30  # variables; with more, Nelder-Mead crawls
_MAX_SQUARE = 1000  # variables, for searches whose memory grows as the square of their number


class LocalSearch:
    """Improves points of one run. `kind` is one of `KINDS`, or ``"both"``."""

    def __init__(self, run: Run, kind: str) -> None:
        size = len(run.space.continuous)
        self._run = run
        self._allowance = _ITERATIONS * (size + 1)
        self._newton = size > 0 and kind != "nelder-mead"
        self._simplex = 0 < size <= {"nelder-mead": _MAX_SQUARE, "both": _MAX_SIMPLEX, "newton": 0}[kind]
        self._neighbours = 0 < len(run.space.stepped) <= _MAX_SQUARE
        self._differences = None if size else DifferenceSearch(run)
        self._by_range = run.box.span[run.space.continuous] / 10
        self._finished = math.inf  # the score at which `thorough` last ended

    def quick(self, start: Candidate) -> Candidate:
        """One descent, and then moves of the stepped variables."""
        run = self._run
        best = self._descend(start._replace(x=run.space.snap(start.x)))
        if self._newton and not clearly_better(best.score, start.score):
            best = newton(run, best, self._by_size(best), self._allowance)
        return NeighbourSearch(run, self._descend).explore(best) if self._neighbours else best

    def thorough(self, best: Candidate) -> Candidate:
        """Go on from where `quick` ended, by slower and surer means, for as long as they help."""
        run = self._run
        if self._differences:
            return self._differences.explore(best)
        if not clearly_better(best.score, self._finished):
            return best
        for _ in range(_MAX_ROUNDS):
            before = best.score
            if self._newton:
                best = newton(run, best, self._by_size(best), self._allowance, central=True)
            if self._simplex:
                best = nelder_mead(run, best, self._by_size(best), self._allowance, size=0.01)
            if not clearly_better(best.score, before):
                break
        self._finished = best.score
        return best

    def _descend(self, start: Candidate) -> Candidate:
        if self._newton:
            return newton(self._run, start, self._by_range, self._allowance)
        if self._simplex:
            return nelder_mead(self._run, start, self._by_range, self._allowance, size=0.5)
        return start

    def _by_size(self, point: Candidate) -> Array:
        """Units for a badly scaled problem, where some variables are tiny beside their ranges."""
        return np.clip(abs(point.x[self._run.space.continuous]), 1e-6 * self._by_range, self._by_range)
