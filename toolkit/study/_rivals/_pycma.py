"""CMA-ES, from pycma."""

import dataclasses
import math
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from ..._engine import Run
from ..._support import Array, check_count
from ...optimizers import MAX_POPULATION
from .._extras import require
from ._base import MOST_DENSE_VARIABLES, Coordinates, Rival, as_inequalities, penalised

_MOST_DOUBLINGS = 9
_LARGEST = 1e60  # the Lagrangian squares its constraints


@dataclasses.dataclass(frozen=True, kw_only=True)
class CMA(Rival):
    name = "cma"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "pycma's CMAEvolutionStrategy from a random point, with a step of 0.2 of each range, and "
        "restarts that double the population (IPOP). It has its own integer_variables, and under "
        "constraints its own AugmentedLagrangian."
    )

    population: int | None = None
    lagrangian: bool = True  # without it, feasible points rank first and the others by their violation

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.population is not None:
            check_count("population", self.population, 4, MAX_POPULATION)

    def _library(self) -> ModuleType:
        return require("cma", "the method cma")

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        coordinates = Coordinates(run)
        strategy = self._strategy(library, coordinates, run.rng, restarts)
        fitness: Callable[[Array], Array] = partial(penalised, run)
        if self.lagrangian and run.problem._constraints:
            fitness = _Lagrangian(library, run)
            strategy.opts.set({"tolstagnation": 0})  # as in pycma's fmin_con2: a Lagrangian need not fall
        while not strategy.stop():
            asked = strategy.ask()
            points = coordinates.to_box(np.array(asked)[:, : run.box.dimension])
            strategy.tell(asked, fitness(points).tolist())

    def _strategy(
        self, library: ModuleType, coordinates: Coordinates, rng: np.random.Generator, restarts: int
    ) -> Any:
        idle = int(len(coordinates.upper) == 1)  # pycma does not support one variable, so it gets a second
        margin = np.append(0.499 * coordinates.whole, [0] * idle)
        lower, upper = -margin, np.append(coordinates.upper, [1] * idle) + margin
        options = {
            "bounds": [lower.tolist(), upper.tolist()],
            "CMA_stds": upper - lower,
            "integer_variables": np.flatnonzero(coordinates.whole).tolist(),
            "popsize_factor": 2 ** min(restarts, _MOST_DOUBLINGS),
            "randn": lambda *shape: rng.standard_normal(shape),
            "seed": math.nan,  # leaves NumPy's global generator alone
            "AdaptSigma": library.sigma_adaptation.CMAAdaptSigmaCSA,  # as its rule for 300+ does not
            "verbose": -10,
            "verb_log": 0,
        }
        if self.population:
            options["popsize"] = self.population
        start = lower + (upper - lower) * rng.uniform(0.1, 0.9, len(lower))
        return library.CMAEvolutionStrategy(start, 0.2, options)


class _Lagrangian:
    """pycma's augmented Lagrangian, updated after each generation as its ConstrainedFitnessAL does."""

    def __init__(self, library: ModuleType, run: Run) -> None:
        class Unlogged(library.AugmentedLagrangian):  # type: ignore[name-defined]
            logging = property(lambda _: 0, lambda *_: None)  # else it makes a folder for its logs

        self._run, self._penalties = run, Unlogged(run.box.dimension)

    def __call__(self, points: Array) -> Array:
        """The points' fitness. One that failed comes after all the others."""
        scores, details = self._run.evaluate(points)
        constraints = as_inequalities(self._run, details)
        usable = (abs(np.column_stack([details.fun, constraints])) < _LARGEST).all(axis=1)
        if not usable.any() or not constraints.size:
            return scores
        f, g = details.fun[usable], constraints[usable]
        values = f + [sum(self._penalties(row)) for row in g]
        if not self._penalties.is_initialized:
            self._penalties.set_coefficients(f, g)
        self._penalties.update(f[values.argmin()], g[values.argmin()])
        fitness = np.full(len(points), values.max() + abs(values.max()) + 1)
        fitness[usable] = values
        return fitness
