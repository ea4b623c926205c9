"""A global search along each variable, for an objective that is a sum of one term for each."""

from collections.abc import Iterator

import numpy as np

from ..._engine import Candidate, Run, clearly_better, probes
from ..._support import Array

_TESTS, _TOLERANCE = 2, 1e-9
_FIRST, _PATIENCE, _MOST = 8, 60, 600  # points along each variable: at first, without gain, and in all
_FINEST = 1e-9  # of a variable's range


def is_separable(run: Run) -> bool:
    """Whether swapping some variables between two points leaves the sum of their values as it was."""
    for _ in range(_TESTS):
        pair = run.box.sample(run.rng, 2)
        swapped = np.where(run.rng.permutation(run.box.dimension) % 2, pair, pair[::-1])
        values = run.evaluate(np.vstack([pair, swapped]))[0]
        if not abs(values @ [1, 1, -1, -1]) <= _TOLERANCE * np.ptp(values) < 1e80:
            return False
    return True


def search_lines(run: Run) -> Iterator[None]:
    """Search all the lines through the best point at once, a round at a time, and combine their best places.

    Each line is searched by Brent-STEP (Baudiš and Pošík, 2015): the vertex of a parabola through a dip if
    one promises a gain, and otherwise the middle of the gap in which a new best needs the least curvature.
    """
    box, rows = run.box, np.arange(run.box.dimension)
    base = run.best
    grid = np.linspace(0, 1, _FIRST)
    places = np.column_stack([(base.x - box.lower) / box.span, np.tile(grid, (len(rows), 1))])
    gains = np.column_stack([np.zeros(len(rows)), *(_along(run, base, column) for column in places.T[1:])])
    improved_at, record = places.shape[1], 0.0
    while places.shape[1] < min(max(improved_at + _PATIENCE, 2 * improved_at), _MOST):
        order = places.argsort(axis=1, kind="stable")
        places, gains = places[rows[:, None], order], gains[rows[:, None], order]
        if clearly_better(total := gains.min(axis=1).sum(), record):
            run.evaluate((box.lower + box.span * places[rows, gains.argmin(axis=1)])[None])
            improved_at, record = places.shape[1], total
        following = _next_places(places, gains)
        places, gains = (
            np.column_stack([places, following]),
            np.column_stack([gains, _along(run, base, following)]),
        )
        yield


def _along(run: Run, base: Candidate, places: Array) -> Array:
    """The change of the score when each variable alone moves to its place."""
    steps = run.box.lower + run.box.span * places - base.x
    batches = probes(base.x, np.arange(len(steps)), steps)
    return np.concatenate([run.evaluate(batch)[0] for batch in batches]) - base.score


def _next_places(places: Array, gains: Array) -> Array:
    rows, gaps = np.arange(len(places)), np.diff(places, axis=1)
    heights = gains - gains.min(axis=1, keepdims=True)
    heights += 1e-9 * np.median(heights, axis=1, keepdims=True)
    with np.errstate(all="ignore"):
        roots = np.sqrt(heights)
        widest = np.where(gaps > _FINEST, (roots[:, 1:] + roots[:, :-1]) / gaps, np.inf).argmin(axis=1)
        middles = places[rows, widest] + gaps[rows, widest] / 2
        slopes = np.diff(heights, axis=1) / gaps
        left, right, width = slopes[:, :-1], slopes[:, 1:], gaps[:, :-1] + gaps[:, 1:]
        curvature = (right - left) / width
        slope = left + curvature * gaps[:, :-1]  # at the middle point of the three
        lowest = heights[:, 1:-1] - slope**2 / (4 * curvature)
        lowest[~((left < 0) & (right > 0) & (width > _FINEST))] = np.inf
        dip = lowest.argmin(axis=1)
        vertices = places[rows, dip + 1] - (slope / (2 * curvature))[rows, dip]
    return np.where((lowest[rows, dip] < 0) & (places.shape[1] % 4 > 0), vertices, middles)
