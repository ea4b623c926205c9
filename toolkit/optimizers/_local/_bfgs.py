"""BFGS within bounds. A slope costs an evaluation for each variable, so its line searches are thorough."""

import numpy as np

from ..._support import Array
from ._slopes import Slopes
from ._subproblem import Progress

_FIRST_STRIDE = 3.0  # the longest first trial, in units; later ones follow the steps that were taken
_FLATNESS = 1e5
_SHARPEST_CUT, _LONGEST_LEAP = 0.02, 5  # factors from one trial to the next
_ENOUGH = 0.01  # a line search ends when it expects to add less than this share to its gain
_MOST_TRIALS = 12
_SMALLEST_MOVE = 1e-12


def bfgs(slopes: Slopes, progress: Progress) -> None:
    """Descend on the objective alone. When forward differences give out, central ones take over."""
    subproblem = slopes.subproblem
    z = np.zeros(len(subproblem.unit))
    value = subproblem.best.score
    gradient = slopes.at(z, np.array([value]))[0]
    hessian, stride, fresh = _first_hessian(gradient), _FIRST_STRIDE, True
    while gradient.any():
        direction = _direction(hessian, gradient, z, subproblem.lower, subproblem.upper)
        found = _line_search(slopes, z, value, gradient, direction, stride)
        if found is None:
            if not slopes.central:
                if progress.is_behind(value):
                    return
                slopes.central = True
                gradient = slopes.at(z, np.array([value]))[0]
            elif fresh:
                return
            else:
                hessian, fresh = _first_hessian(gradient), True
            continue
        step, (z, value), before = found[0] - z, found, gradient
        progress.check(np.array([value]), value)
        gradient = slopes.at(z, np.array([value]))[0]
        change, pushed = gradient - before, hessian @ step
        if step @ change > 0 and step @ pushed > 0:
            hessian += np.outer(change, change / (step @ change)) - np.outer(pushed, pushed / (step @ pushed))
        stride, fresh = max(2 * np.linalg.norm(step), 0.3 * stride), False


def _first_hessian(gradient: Array) -> Array:
    """Far too flat, since BFGS soon corrects a curvature that is too low, but one too high only slowly."""
    return np.eye(len(gradient)) * np.linalg.norm(gradient) / _FLATNESS


def _direction(hessian: Array, gradient: Array, z: Array, lower: Array, upper: Array) -> Array:
    """Newton's step in the variables that no bound holds."""
    free = ~(((z <= lower) & (gradient > 0)) | ((z >= upper) & (gradient < 0)))
    direction = np.zeros_like(z)
    while free.any():
        try:
            direction[free] = np.linalg.solve(hessian[free][:, free], -gradient[free])
        except np.linalg.LinAlgError:
            return np.zeros_like(z)
        blocked = ((z <= lower) & (direction < 0)) | ((z >= upper) & (direction > 0))
        if not blocked.any():
            break
        direction[blocked], free = 0, free & ~blocked
    return direction


def _line_search(
    slopes: Slopes, z: Array, value: float, gradient: Array, direction: Array, stride: float
) -> tuple[Array, float] | None:
    """The lowest point that parabolas find along a direction, bent at the bounds; None if none is lower."""
    subproblem, length, slope = (
        slopes.subproblem,
        float(np.linalg.norm(direction)),
        float(gradient @ direction),
    )
    if not (slope < 0 and length < np.inf):
        return None
    room = np.where(direction > 0, subproblem.upper - z, subproblem.lower - z)
    farthest = float((room / direction)[direction != 0].max())
    trials, t = [(0.0, value)], min(1.0, stride / length, farthest)
    for _ in range(_MOST_TRIALS):
        if t * length < max(_SMALLEST_MOVE, 0.1 * slopes.step * (not slopes.central)):
            break
        point = np.clip(z + t * direction, subproblem.lower, subproblem.upper)
        trials = sorted([*trials, (t, subproblem.evaluate(point[None])[0].item())])
        t = _next_trial(trials, slope, farthest)
    t, lowest = min(trials, key=lambda trial: trial[1])
    return (np.clip(z + t * direction, subproblem.lower, subproblem.upper), lowest) if t else None


def _next_trial(trials: list[tuple[float, float]], slope: float, farthest: float) -> float:
    """Where to look next, given the steps and values so far; 0 if little more is to be gained."""
    best = min(range(len(trials)), key=lambda i: trials[i][1])
    start, (t, value) = trials[0][1], trials[best]
    if best == 0 or len(trials) == 2:  # the parabola that has the start's slope
        near, height = trials[1]
        curvature = ((height - start) / near - slope) / near
        local = slope + 2 * curvature * t
    else:
        (a, fa), (b, fb), (c, fc) = trials[min(best, len(trials) - 2) - 1 :][:3]
        curvature = ((fc - fb) / (c - b) - (fb - fa) / (b - a)) / (c - a)
        local = (fb - fa) / (b - a) + curvature * (2 * t - a - b)
    move = -local / (2 * curvature) if curvature > 0 else np.inf
    if best == 0:
        return min(max(move, _SHARPEST_CUT * trials[1][0]), trials[1][0] / 2)
    if (-local * move / 2 < _ENOUGH * (start - value) and curvature > 0) or (move > 0 and t >= farthest):
        return 0.0
    left, right = trials[best - 1][0], trials[best + 1][0] if best + 1 < len(trials) else None
    if right is None:
        return min(max(t + move, (left + t) / 2 if best > 1 else t / 2), _LONGEST_LEAP * t, farthest)
    if right - t > 5 * (t - left) and len(trials) > 3:  # a high far end would hold the parabolas back
        return t + min(2 * (t - left), (right - t) / 3)
    return t + move
