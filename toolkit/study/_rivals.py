"""Rivals from SciPy and pycma. They search a run's box, and are told the same scores as our optimizers."""

import dataclasses
import math
import warnings
from abc import abstractmethod
from functools import lru_cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar

import numpy as np

from .._engine import Run, score_on_equalities
from .._support import Array, check_choice, check_count
from ..optimizers import MAX_POPULATION, Method
from ._extras import require

_MOST_DENSE_VARIABLES = 1_000  # for rivals whose memory grows with the square of this
_MARGIN = 1e-9  # SLSQP ends a hair outside its constraints, so they are drawn in by this much


def scores(run: Run, points: Array) -> Array:
    """The scores of rows of the run's box. Equalities get the same help that our optimizers get."""
    return score_on_equalities(run, np.array(points, dtype=float))


def _from_unit(run: Run, points: Array) -> Array:
    return run.box.lower + run.box.span * np.atleast_2d(points)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Rival(Method):
    """Another library's optimizer, begun afresh whenever it stops before the budget is spent."""

    _settings: ClassVar[str]
    _most_variables: ClassVar[float] = math.inf

    def _library(self) -> ModuleType:
        return import_module("scipy.optimize")

    def _solve(self, run: Run) -> None:
        library, restarts = self._library(), 0
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"(scipy\.optimize|cma|niapy)\b")
            while run.nfev < run.max_evals:
                self._attempt(library, run, restarts)
                restarts += 1

    @abstractmethod
    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        """Search until the library stops."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class RandomSearch(Rival):
    name = "random"
    _settings = "Uniform within the bounds."

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        scores(run, run.box.sample(run.rng, 100))


@dataclasses.dataclass(frozen=True, kw_only=True)
class DifferentialEvolution(Rival):
    name = "de"
    _most_variables = _MOST_DENSE_VARIABLES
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
                lambda x: scores(run, x.T) if together else scores(run, x[None]).item(),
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
    _most_variables = _MOST_DENSE_VARIABLES
    _settings = (
        "scipy.optimize.dual_annealing with its defaults. Under constraints its local search is SLSQP, "
        "which is given them, in place of L-BFGS-B."
    )

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        library.dual_annealing(
            lambda x: scores(run, x[None]).item(),
            library.Bounds(run.box.lower, run.box.upper),
            minimizer_kwargs={"method": partial(_slsqp, library, run)} if run.problem._constraints else None,
            rng=run.rng,
        )


def _slsqp(optimize: ModuleType, run: Run, _: Any, start: Array, **__: Any) -> Any:
    """A local search in the form that ``scipy.optimize.minimize`` takes as its `method`."""
    best = optimize.OptimizeResult(x=start, fun=math.inf)

    @lru_cache(maxsize=2 * run.box.dimension + 2)  # the objective and the constraints share each point
    def at(*unit: float) -> Any:
        point = _from_unit(run, np.clip(unit, 0, 1))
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


@dataclasses.dataclass(frozen=True, kw_only=True)
class CMA(Rival):
    name = "cma"
    _most_variables = _MOST_DENSE_VARIABLES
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
                asked, scores(run, _from_unit(run, np.array(asked)[:, : run.box.dimension])).tolist()
            )


KINDS = (RandomSearch, DifferentialEvolution, DualAnnealing, CMA)
