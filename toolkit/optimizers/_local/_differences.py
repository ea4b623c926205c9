"""Differential moves among the best points, for a problem whose variables are all stepped."""

import numpy as np

from ..._engine import Candidate, Run, clearly_better
from ..._support import Array

_ELITE_SHARE, _MAX_ELITE = 0.1, 1000
_NEIGHBOURS, _CENTRES, _TRIALS = 15, 20, 5
_PATIENCE = 1200  # evaluations without improvement


class DifferenceSearch:
    """The difference between two good points that lie close together runs along the valley's floor.

    This adds such differences to other good points nearby, and never tries a point twice. It finds the
    rare combinations, as of gear teeth, that no single step leads to.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._seen: set[int] = set()
        self._points, self._scores = np.empty((0, run.box.dimension)), np.empty(0)

    def explore(self, best: Candidate) -> Candidate:
        """Carry on from the points of earlier calls and `best`, until it has long found nothing better."""
        run = self._run
        patience = max(_PATIENCE, run.nfev // 4)
        self._keep(best.x[None], np.array([best.score]))
        idle = 0
        while idle < patience:
            trials = self._unseen(self._recombine())
            if not len(trials):
                trials = self._unseen(run.box.sample(run.rng, _CENTRES * _TRIALS))
            if not len(trials):
                break
            self._keep(trials, run.evaluate(trials)[0])
            idle += len(trials)
            if clearly_better(self._scores[0], best.score):
                best, idle = Candidate(self._points[0], self._scores.item(0)), 0
        return best

    def _recombine(self) -> Array:
        rng = self._run.rng
        elite = self._points[: int(_ELITE_SHARE * len(self._seen))]
        if len(elite) <= _NEIGHBOURS:
            return elite[:0]
        centres = rng.integers(len(elite), size=_CENTRES)
        scaled = (elite - elite[0]) / self._run.box.span
        remoteness = (scaled**2).sum(axis=1) - 2 * scaled[centres] @ scaled.T
        nearest = remoteness.argpartition(_NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
        heads, tails = nearest[np.arange(_CENTRES), rng.integers(_NEIGHBOURS, size=(2, _TRIALS, _CENTRES))]
        return (elite[centres] + elite[heads] - elite[tails]).reshape(-1, elite.shape[1])

    def _unseen(self, points: Array) -> Array:
        keyed = ((hash(x.tobytes()), x) for x in self._run.space.snap(points))
        fresh = {key: x for key, x in keyed if key not in self._seen}
        self._seen.update(fresh)
        return np.array(list(fresh.values()))

    def _keep(self, points: Array, scores: Array) -> None:
        scores = np.concatenate([self._scores, scores])
        order = scores.argsort(kind="stable")[:_MAX_ELITE]
        self._points, self._scores = np.vstack([self._points, points])[order], scores[order]
