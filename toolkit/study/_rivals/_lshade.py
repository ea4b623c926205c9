"""L-SHADE, after Tanabe and Fukunaga (2014). NiaPy has it too, but builds each trial in Python loops."""

import dataclasses
from types import ModuleType

import numpy as np

from ..._engine import Box, Run
from ..._support import Array, check_count
from ...optimizers import MAX_POPULATION
from ._base import MOST_DENSE_VARIABLES, Rival, scored

_POINTS_PER_VARIABLE, _LAST_POPULATION = 18, 4
_MEMORY, _ARCHIVE_RATE, _GREED = 6, 2.6, 0.11


@dataclasses.dataclass(frozen=True, kw_only=True)
class LSHADE(Rival):
    name = "lshade"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "L-SHADE with its authors' settings: 18 points a variable that shrink to 4 over the budget, "
        "a memory of 6, an archive of 2.6 times the population, and the best 11% as leaders."
    )

    population: int | None = None

    def __post_init__(self) -> None:
        if self.population is not None:
            check_count("population", self.population, _LAST_POPULATION, MAX_POPULATION)

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        box, rng, memory = run.box, run.rng, _SuccessHistory()
        first = self.population or _POINTS_PER_VARIABLE * box.dimension
        points, scores = scored(run, box.sample(rng, first))
        archive = points[:0]
        while True:
            size = round(first + (_LAST_POPULATION - first) * run.nfev / run.max_evals)
            kept = scores.argsort(kind="stable")[:size]
            points, scores = points[kept], scores[kept]
            archive = rng.permutation(archive)[: round(_ARCHIVE_RATE * len(points))]

            factors, rates = memory.draw(len(points), rng)
            trials, new = scored(run, _trials(points, archive, factors, rates, box, rng))
            won = new < scores
            memory.learn(factors[won], rates[won], (scores - new)[won])
            archive = np.vstack([archive, points[won]])
            points, scores = np.where((new <= scores)[:, None], trials, points), np.minimum(new, scores)


def _trials(
    points: Array, archive: Array, factors: Array, rates: Array, box: Box, rng: np.random.Generator
) -> Array:
    """Current-to-pbest/1 with binomial crossover, for `points` that are sorted best first."""
    size, own = len(points), np.arange(len(points))
    leaders = rng.integers(max(round(_GREED * size), 2), size=size)
    one = (own + rng.integers(1, size, size)) % size
    other = rng.integers(size + len(archive) - 2, size=size)
    other += other >= np.minimum(own, one)  # so that the three differ
    other += other >= np.maximum(own, one)
    steps = points[leaders] - points + points[one] - np.vstack([points, archive])[other]
    mutants = points + factors[:, None] * steps
    bounded = np.clip(mutants, box.lower, box.upper)
    mutants = np.where(bounded == mutants, mutants, (bounded + points) / 2)
    crossed = rng.random(points.shape) < rates[:, None]
    crossed[own, rng.integers(box.dimension, size=size)] = True
    return np.where(crossed, mutants, points)


class _SuccessHistory:
    """The means of the scale factors and crossover rates that succeeded. A rate of NaN stays at zero."""

    def __init__(self) -> None:
        self._factors, self._rates = np.full((2, _MEMORY), 0.5)
        self._next = 0

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
        slots, factors = rng.integers(_MEMORY, size=size), np.zeros(size)
        while (again := np.flatnonzero(factors <= 0)).size:
            factors[again] = self._factors[slots[again]] + 0.1 * rng.standard_cauchy(again.size)
        rates = self._rates[slots] + 0.1 * rng.standard_normal(size)
        return np.minimum(factors, 1), np.minimum(np.fmax(rates, 0), 1)

    def learn(self, factors: Array, rates: Array, gains: Array) -> None:
        if not gains.size:
            return
        weights, slot = gains / gains.max(), self._next
        self._factors[slot] = weights @ factors**2 / (weights @ factors)
        ended = np.isnan(self._rates[slot]) or weights @ rates == 0
        self._rates[slot] = np.nan if ended else weights @ rates**2 / (weights @ rates)
        self._next = (slot + 1) % _MEMORY
