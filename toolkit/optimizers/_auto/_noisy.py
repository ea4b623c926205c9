"""The search under random noise: CMA-ES, whose mean averages the noise out, with a population that grows."""

import math
from collections import deque
from itertools import islice
from operator import attrgetter

import numpy as np

from ..._engine import Candidate, Run, Stop, score_on_equalities
from ..._support import Array
from .._sfs import SFS
from ._cma import CMA, LARGEST, MOST_VARIABLES
from ._regression import MOST_FITTED, vertex

_MEMORY = 120  # generations
_LEAST_GENERATIONS = 20  # that the budget should allow
_STUCK = 40  # generations on one level, after which the population doubles


def search_under_noise(run: Run, size: int | None) -> None:
    """Keep `run.estimates` up to date, until the budget stops the run."""
    box = run.box
    if box.dimension > MOST_VARIABLES:
        SFS()._solve(run)
        return
    size = max(size or min(10 + 2 * min(box.dimension, 15), run.max_evals // _LEAST_GENERATIONS), 8)
    if run.x0 is not None:
        run.evaluate(run.x0)
    start = run.best.x if run.nfev else box.lower + box.span * run.rng.uniform(0.3, 0.7, box.dimension)
    earlier: list[Candidate] = []
    while True:
        batches: deque[tuple[Array, Array]] = deque(maxlen=_MEMORY)
        try:
            _estimate(run, CMA(run.space, run.rng, start, size), earlier, batches)
        except Stop:
            _refine(run, batches, earlier)
            raise
        earlier, size, start = run.estimates, min(2 * size, LARGEST), box.sample(run.rng, 1)[0]


def _estimate(run: Run, cma: CMA, earlier: list[Candidate], batches: deque[tuple[Array, Array]]) -> None:
    """One life of CMA-ES. Its estimate is the average of its means since it stopped making progress."""
    means: deque[Array] = deque(maxlen=_MEMORY)  # the latest first
    levels: deque[float] = deque(maxlen=_MEMORY)
    resized = 0
    while not cma.collapsed:
        points = cma.sample()
        scores = score_on_equalities(run, points)
        cma.update(points, scores)
        batches.append((points, scores))
        means.appendleft(cma.mean)
        levels.appendleft(np.sort(scores).item(len(scores) // 2))
        recent = np.array(levels)
        count = _settled(recent)
        estimate = Candidate(np.mean(list(islice(means, count)), axis=0), float(np.median(recent[:count])))
        run.estimates = sorted([estimate, *earlier], key=attrgetter("score"))
        if count >= _STUCK and cma.generation - resized > 2 * _STUCK and cma.size < LARGEST:
            resized = cma.generation
            cma.resize(2 * cma.size)
            cma.sigma *= 2


def _refine(run: Run, batches: deque[tuple[Array, Array]], earlier: list[Candidate]) -> None:
    """If the last life has the best estimate, put the minimum of a quadratic fitted to its points first."""
    if not batches or run.constrained or run.space.stepped.size or run.box.dimension > MOST_FITTED:
        return
    latest = run.estimates[0]
    found = vertex(*map(np.concatenate, zip(*batches, strict=True)))
    if (
        found is not None
        and (found == run.box._clip(found)).all()
        and not any(latest is each for each in earlier)
    ):
        run.estimates.insert(0, latest._replace(x=found))


def _settled(levels: Array) -> int:
    """How many of the latest generations are no better than as many before them, to within the noise."""
    count, changes = 1, abs(np.diff(levels))
    while (longer := math.ceil(1.5 * count + 1)) <= len(levels) // 2:
        noise = np.sort(changes[: max(longer, 10)])
        if (levels[longer : 2 * longer] - levels[:longer]).mean() > 2 * noise[len(noise) // 2]:
            break
        count = longer
    return count
