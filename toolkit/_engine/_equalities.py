"""Moving points onto equality constraints, which random steps alone would never meet."""

from collections.abc import Generator

import numpy as np

from .._support import Array
from ._run import Run
from ._space import probes

Steps = Generator[Array, tuple[Array, Array], Array]  # yields points, and is sent their scores and residuals

_MAX_STEPS = 5
_PROBE = 1e-7  # of each variable's range


def score_on_equalities(run: Run, points: Array) -> Array:
    """Score points, having moved them in place towards the equalities, if there are any."""
    scores, details = run.evaluate(points)
    if not details.equalities.size:
        return scores
    steps = towards_equalities(run, points, scores, details.equalities)
    try:
        trials = next(steps)
        while True:
            scores, details = run.evaluate(trials)
            trials = steps.send((scores, details.equalities))
    except StopIteration as end:
        return end.value


def towards_equalities(run: Run, points: Array, scores: Array, residuals: Array) -> Steps:
    """Move scored points in place, and return their new scores.

    Each takes a few steps of Broyden's method, starting from the slopes at the batch's best point.
    Every trial counts as an evaluation.
    """
    free, rows = run.space.continuous, np.flatnonzero(_unmet(run, residuals))
    if not free.size or not rows.size:
        return scores
    scores, span = scores.copy(), run.box.span[free]
    best = rows[scores[rows].argmin()]
    slopes = np.tile((yield from _slopes(run, points[best], residuals[best])), (len(rows), 1, 1))
    trials, residuals = points[rows], residuals[rows]
    for _ in range(_MAX_STEPS):
        before = trials[:, free]
        trials[:, free] -= (np.linalg.pinv(slopes) @ residuals[..., None])[..., 0] * span
        trials = run.box._clip(trials)
        new_scores, new_residuals = yield trials
        better = new_scores < scores[rows]
        points[rows[better]], scores[rows[better]] = trials[better], new_scores[better]

        step = (trials[:, free] - before) / span
        length = (step**2).sum(axis=1)
        going = _unmet(run, new_residuals) & (length > 0)
        if not going.any():
            break
        step, slopes, change = step[going], slopes[going], (new_residuals - residuals)[going]
        surprise = change[..., None] - slopes @ step[..., None]
        slopes = slopes + surprise * (step / length[going, None])[:, None, :]
        rows, trials, residuals = rows[going], trials[going], new_residuals[going]
    return scores


def _unmet(run: Run, residuals: Array) -> Array:
    worst = abs(residuals).max(axis=1)
    return (worst > run.problem.equality_tol) & (worst < 1e100)


def _slopes(run: Run, x: Array, residual: Array) -> Steps:
    """The equalities' Jacobian at `x`, per range of each continuous variable."""
    free, box = run.space.continuous, run.box
    inwards = np.where(x[free] - box.lower[free] < box.span[free] / 2, _PROBE, -_PROBE)
    found = []
    for batch in probes(x, free, inwards * box.span[free]):
        found.append((yield batch)[1])
    change = np.vstack(found) - residual
    return np.where(abs(change) < 1e100, change, 0).T / inwards
