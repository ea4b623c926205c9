"""The end of a noisy run: which point is the best, and what it is really worth."""

import math
from collections import deque

import numpy as np

from .._support import Array
from ..problem import Evaluation
from ._ranking import INFEASIBLE, score
from ._run import Candidate, Run, Stop

_SHARE, _MOST = 0.05, 400  # evaluations that are held back: of the budget, and in all
_MEMORY = 100  # batches
_ELITE_SHARE = 0.25
_RIVALS = 4
_SIGNIFICANT = 2.5  # standard errors


class Referee:
    """Watches a noisy run. The lowest value seen is a lucky draw, so it scores the likeliest points anew."""

    def __init__(self, run: Run) -> None:
        self.reserve = min(max(int(_SHARE * run.budget), min(run.budget // 4, 12)), _MOST)
        self._run = run
        self._recent: deque[tuple[Array, Array]] = deque(maxlen=_MEMORY)

    def watch(self) -> None:
        """Keep the last batch, and stop the search once most of a batch reaches the target."""
        points, scores = self._run.latest
        self._recent.append((points, scores.copy()))
        if self._run.target > -math.inf and len(scores) > 3 and np.quantile(scores, 0.75) <= self._run.target:
            raise Stop("target")

    def decide(self) -> None:
        """Choose a point, and give the run the mean of fresh values there, which the choice cannot bias."""
        run = self._run
        allowance = min(self.reserve, run.budget - run.nfev)
        if not allowance:
            run.fun_error = math.nan
            return
        candidates = self._candidates()[: max(allowance // 3, 1)]
        repeats = 2 * allowance // (3 * len(candidates)) if len(candidates) > 1 else 0
        x = candidates[_winner([self._repeat(x, repeats) for x in candidates]) if repeats else 0]
        details = self._repeat(x, allowance - repeats * len(candidates))
        mean, error = _mean_and_error(details.fun)
        run.fun, run.fun_error = run.sign * mean, error
        run.inequalities, run.equalities = _mean(details.inequalities), _mean(details.equalities)
        run.violation = run.problem._violation(run.inequalities[None], run.equalities[None]).item()
        run.best = Candidate(x, score(np.array([mean]), np.array([run.violation])).item())

    def _candidates(self) -> Array:
        """The method's estimates, the centre of the better recent points, and the best of those."""
        run = self._run
        found = [estimate.x for estimate in run.estimates[:_RIVALS]]
        if self._recent:
            points, scores = map(np.concatenate, zip(*self._recent, strict=True))
            late = -max(len(points) // 3, min(len(points), 20))
            elite = points[late:][scores[late:].argsort(kind="stable")[: math.ceil(-late * _ELITE_SHARE)]]
            found += [elite.mean(axis=0), *elite[: 1 if run.estimates else _RIVALS]]
        found.insert(min(len(found), 2) if run.constrained else len(found), run.best.x)
        snapped = run.space.snap(np.array(found))
        return snapped[np.sort(np.unique(snapped, axis=0, return_index=True)[1])]

    def _repeat(self, x: Array, count: int) -> Evaluation:
        return self._run.evaluate(np.tile(x, (count, 1)))[1]


def _winner(trials: list[Evaluation]) -> int:
    """The first candidate, unless another is better by more than the noise explains."""
    means, errors = np.array([_mean_and_error(each.fun) for each in trials]).T
    scores = score(means, np.array([np.median(each.violation) for each in trials]))
    best = int(scores.argmin())
    doubt = _SIGNIFICANT * np.hypot(errors[0], errors[best])
    return 0 if scores[0] < INFEASIBLE and not scores[0] - scores[best] > doubt else best


def _mean_and_error(values: Array) -> tuple[float, float]:
    """Of the values that did not fail. The error of a single value is unknown."""
    good = np.sort(values[np.isfinite(values)])  # workers may finish, and a journal replay, in any order
    if len(good) < 2:
        return (good if len(good) else values).item(0), math.nan
    with np.errstate(over="ignore"):
        return _mean(good).item(), good.std(ddof=1).item() / math.sqrt(len(good))


def _mean(rows: Array) -> Array:
    """The mean, which is exact where the rows agree."""
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where((rows == rows[0]).all(axis=0), rows[0], rows.mean(axis=0))
