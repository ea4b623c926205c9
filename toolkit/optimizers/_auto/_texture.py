"""Telling a smooth objective from one with random noise, or with a jitter that repeats."""

import math

import numpy as np

from ..._engine import Candidate, Run

_OFFSET, _SPACING, _POINTS = 1e-3, 1e-7, 6  # of the line of points that is tested, in parts of the reach
_ROUGH = 1e-3  # third differences this large beside the first spoil the slopes of a descent
_ROUNDING = 1e-11


def is_noisy(run: Run, point: Candidate, repeats: int) -> bool:
    """Whether one point gives values that differ by more than rounding. A failure is no noise."""
    values = [v for v in run.evaluate(np.tile(point.x, (repeats, 1)))[1].fun.tolist() if math.isfinite(v)]
    return bool(values) and max(values) - min(values) > _ROUNDING * abs(values[0])


def is_rough(run: Run, point: Candidate) -> bool:
    """Whether values along a very short line near a point are off every parabola, or do not change at all."""
    space = run.space
    direction = np.where(space.steps > 0, 0, space.reach(point.x) * run.rng.uniform(0.5, 1, len(point.x)))
    direction *= np.where(point.x - run.box.lower < run.box.span / 2, 1, -1)
    values = run.evaluate(point.x + (_OFFSET + _SPACING * np.arange(_POINTS))[:, None] * direction)[1].fun
    if not (abs(values) < 1e100).all():
        return False
    first, third = abs(np.diff(values)).mean(), abs(np.diff(values, 3)).mean()
    return bool(third > max(_ROUGH * first, _ROUNDING * abs(values[0])) or not (first or run.constrained))
