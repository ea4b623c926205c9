"""Moving points onto equality constraints, which random steps alone would never meet."""

import numpy as np

from .._support import Array
from ._run import Run
from ._space import probes

_MAX_STEPS = 5
_PROBE = 1e-7  # of each variable's range


def score_on_equalities(run: Run, points: Array) -> Array:
    """Score points, having moved them in place towards the equalities, if there are any.

    Each takes a few steps of Broyden's method, starting from the slopes at the batch's best point.
    Every trial counts as an evaluation.
    """
    scores, details = run.evaluate(points)
    free, residuals = run.space.continuous, details.equalities
    if not residuals.size or not free.size:
        return scores
    rows = np.flatnonzero(_unmet(run, residuals))
    if not rows.size:
        return scores
    scores, span = scores.copy(), run.box.span[free]
    best = rows[scores[rows].argmin()]
    slopes = np.tile(_slopes(run, points[best], residuals[best]), (len(rows), 1, 1))
    trials, residuals = points[rows], residuals[rows]
    for _ in range(_MAX_STEPS):
        before = trials[:, free]
        trials[:, free] -= (np.linalg.pinv(slopes) @ residuals[..., None])[..., 0] * span
        trials = run.box._clip(trials)
        new_scores, details = run.evaluate(trials)
        better = new_scores < scores[rows]
        points[rows[better]], scores[rows[better]] = trials[better], new_scores[better]

        step = (trials[:, free] - before) / span
        length = (step**2).sum(axis=1)
        going = _unmet(run, details.equalities) & (length > 0)
        if not going.any():
            break
        step, slopes, change = step[going], slopes[going], (details.equalities - residuals)[going]
        surprise = change[..., None] - slopes @ step[..., None]
        slopes = slopes + surprise * (step / length[going, None])[:, None, :]
        rows, trials, residuals = rows[going], trials[going], details.equalities[going]
    return scores


def _unmet(run: Run, residuals: Array) -> Array:
    worst = abs(residuals).max(axis=1)
    return (worst > run.problem.equality_tol) & (worst < 1e100)


def _slopes(run: Run, x: Array, residual: Array) -> Array:
    """The equalities' Jacobian at `x`, per range of each continuous variable."""
    free, box = run.space.continuous, run.box
    inwards = np.where(x[free] - box.lower[free] < box.span[free] / 2, _PROBE, -_PROBE)
    found = [run.evaluate(batch)[1].equalities for batch in probes(x, free, inwards * box.span[free])]
    change = np.vstack(found) - residual
    return np.where(abs(change) < 1e100, change, 0).T / inwards
