"""One life of each kind of population. It yields each batch with its scores, until it has stalled."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._engine import Run, Stall, score_on_equalities
from ..._support import Array
from .._base import advance
from .._sfs import SFS
from ._cma import CMA, LARGEST
from ._differential import differential_evolution

Life = Iterator[tuple[Array, Array]]

_PATIENCE = 40  # evaluations without clear improvement, for each point and each variable
_LARGEST_SFS = 200
_FIRST_ALLOWANCE = 800  # evaluations for each variable, in differential evolution's first life
_FLAT = 1e-12


class Attempt(NamedTuple):
    """What a life may plan with."""

    number: int
    """How many lives of its kind went before."""
    population: int | None
    """The user's size for the first."""
    evaluations: float
    """What its kind may expect from the rest of the budget."""

    def grown(self, size: float, growth: float) -> float:
        return size * growth ** min(self.number, 12)


def fractal_search(run: Run, attempt: Attempt) -> Life:
    """SFS, from the user's starting points at first, and with half as many points again in each attempt."""
    first = attempt.population or min(30 + 2 * run.box.dimension, 100)
    size = int(min(attempt.grown(first, 1.5), max(first, _LARGEST_SFS)))
    x0 = None if attempt.number else run.x0
    proposals = SFS(population=size, restart=False, shrink=not attempt.number)._proposals(
        run.box, run.rng, x0
    )
    stall = Stall(_PATIENCE * (size + run.box.dimension))
    points = next(proposals, None)
    while points is not None:
        scores = score_on_equalities(run, points)
        yield points, scores
        points = None if stall.observe(scores) else advance(proposals, scores)


def evolution_strategy(run: Run, attempt: Attempt) -> Life:
    """CMA-ES, with three times the points in each attempt, as far as the budget would let them converge."""
    box, n = run.box, run.box.dimension
    first = attempt.population or max(int(8 + 6 * math.log(n)), 20)
    affordable = attempt.evaluations / (60 + 12 * n)
    size = int(max(min(attempt.grown(first, 3), affordable, LARGEST), first, 4))
    cma = CMA(run.space, run.rng, box.lower + box.span * run.rng.uniform(0.2, 0.8, n), size)
    bests: deque[float] = deque(maxlen=10 + 30 * n // size)
    medians: list[float] = []
    while not cma.collapsed:
        points = cma.sample()
        scores = score_on_equalities(run, points)
        yield points, scores
        cma.update(points, scores)
        best, median = np.sort(scores)[[0, size // 2]].tolist()
        bests.append(best)
        medians.append(median)
        flat = len(bests) == bests.maxlen and max(bests) - min(bests) <= _FLAT * abs(best)
        if flat or _is_stagnant(medians, 30 + 30 * n // size):
            return


def relaxed_evolution(run: Run, attempt: Attempt) -> Life:
    """Differential evolution, which plans for the length of its life. The last takes all that is left."""
    wanted, left = attempt.grown(_FIRST_ALLOWANCE * run.box.dimension, 1.3), 0.9 * attempt.evaluations
    return differential_evolution(
        run, attempt.population, int(max(wanted if 1.5 * wanted < left else left, 200))
    )


def _is_stagnant(medians: list[float], least: int) -> bool:
    """Whether the last generations are no better than as many before them. It looks every tenth time."""
    span = max(least, len(medians) // 5)
    if len(medians) % 10 or len(medians) <= 2 * span:
        return False
    return bool(np.median(medians[-span:]) >= np.median(medians[-2 * span : -span]))
