"""Rivals from SciPy, and random search."""

import dataclasses
import math
from functools import lru_cache, partial
from types import ModuleType
from typing import Any

import numpy as np

from ..._engine import Run
from ..._support import Array, check_choice, check_count
from ...optimizers import MAX_POPULATION
from ._base import MOST_DENSE_VARIABLES, Rival, from_unit, penalised

_MARGIN = 1e-9  # SLSQP ends a hair outside its constraints, so they are drawn in by this much


@dataclasses.dataclass(frozen=True, kw_only=True)
class RandomSearch(Rival):
    name = "random"
    _settings = "Uniform within the bounds."

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        penalised(run, run.box.sample(run.rng, 100))


@dataclasses.dataclass(frozen=True, kw_only=True)
class DifferentialEvolution(Rival):
    name = "de"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "scipy.optimize.differential_evolution with its defaults (best1bin, 15 points a variable), "
        "but with no tolerance and no polish."
    )

    population: int | None = None
    updating: str = "immediate"

    def __post_init__(self) -> None:
        check_choice("updating", self.updating, ["immediate", "deferred"])
        if self.population is not None:
            check_count("population", self.population, 5, MAX_POPULATION)

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        box, together = run.box, self.updating == "deferred"
        try:
            library.differential_evolution(
                lambda x: penalised(run, x.T) if together else penalised(run, x[None]).item(),
                library.Bounds(box.lower, box.upper),
                init=box.sample(run.rng, self.population) if self.population else "latinhypercube",
                maxiter=run.max_evals,
                tol=0,
                polish=False,
                vectorized=together,
                updating=self.updating,
                rng=run.rng,
            )
        except RuntimeError as error:  # SciPy hides an objective's ValueError behind a message of its own
            raise (error.__cause__ or error) from None


@dataclasses.dataclass(frozen=True, kw_only=True)
class DualAnnealing(Rival):
    name = "dual-annealing"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "scipy.optimize.dual_annealing with its defaults. Under constraints its local search is SLSQP, "
        "which is given them, in place of L-BFGS-B."
    )

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        library.dual_annealing(
            lambda x: penalised(run, x[None]).item(),
            library.Bounds(run.box.lower, run.box.upper),
            minimizer_kwargs={"method": partial(_slsqp, library, run)} if run.problem._constraints else None,
            rng=run.rng,
        )


def _slsqp(optimize: ModuleType, run: Run, _: Any, start: Array, **__: Any) -> Any:
    """A local search in the form that ``scipy.optimize.minimize`` takes as its `method`."""
    best = optimize.OptimizeResult(x=start, fun=math.inf)

    @lru_cache(maxsize=2 * run.box.dimension + 2)  # the objective and the constraints share each point
    def at(*unit: float) -> Any:
        point = from_unit(run, np.clip(unit, 0, 1))
        score, details = run.evaluate(point)
        if score.item() < best.fun:
            best.update(x=point[0], fun=score.item())
        return details

    origin = (start - run.box.lower) / run.box.span
    scale = abs(at(*origin).fun.item()) or 1.0
    optimize.minimize(
        lambda unit: at(*unit).fun.item() / scale,
        origin,
        method="SLSQP",
        bounds=[(0, 1)] * run.box.dimension,
        constraints=[
            {"type": "ineq", "fun": lambda unit: -at(*unit).inequalities[0] - _MARGIN},
            {"type": "eq", "fun": lambda unit: at(*unit).equalities[0]},
        ],
        tol=_MARGIN,
    )
    return best
