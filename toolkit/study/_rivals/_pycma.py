"""CMA-ES, from pycma."""

import dataclasses
import math
from types import ModuleType

import numpy as np

from ..._engine import Run
from ..._support import check_count
from ...optimizers import MAX_POPULATION
from .._extras import require
from ._base import MOST_DENSE_VARIABLES, Rival, from_unit, penalised


@dataclasses.dataclass(frozen=True, kw_only=True)
class CMA(Rival):
    name = "cma"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "pycma's CMAEvolutionStrategy from a random point, with a step of 0.2 of each range, and "
        "restarts that double the population (IPOP)."
    )

    population: int | None = None

    def __post_init__(self) -> None:
        if self.population is not None:
            check_count("population", self.population, 4, MAX_POPULATION)

    def _library(self) -> ModuleType:
        return require("cma", "the method cma")

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        size = max(run.box.dimension, 2)  # pycma does not support one variable, so it gets an idle second
        first = self.population or 4 + int(3 * math.log(size))
        options = {
            "bounds": [0, 1],
            "popsize": min(first * 2**restarts, MAX_POPULATION),
            "randn": lambda *shape: run.rng.standard_normal(shape),
            "seed": math.nan,  # leaves NumPy's global generator alone
            "AdaptSigma": library.sigma_adaptation.CMAAdaptSigmaCSA,  # as its rule for 300+ does not
            "verbose": -10,
            "verb_log": 0,
        }
        strategy = library.CMAEvolutionStrategy(run.rng.uniform(0.1, 0.9, size), 0.2, options)
        while not strategy.stop():
            asked = strategy.ask()
            strategy.tell(
                asked, penalised(run, from_unit(run, np.array(asked)[:, : run.box.dimension])).tolist()
            )
