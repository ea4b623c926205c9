"""Rivals from SciPy, and random search."""

import dataclasses
import math
from functools import lru_cache
from types import ModuleType
from typing import Any

import numpy as np

from ..._engine import Run
from ..._support import Array, check_choice, check_count
from ...optimizers import MAX_POPULATION
from ._base import MOST_DENSE_VARIABLES, Coordinates, Rival, penalised

_MARGIN = 1e-9  # SLSQP ends a hair outside its constraints, so they are drawn in by this much
_FAR = 1e100  # stands for a constraint without a finite value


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
        "but with no tolerance and no polish. It has its own integrality, and its own constraints "
        "(Lampinen's rule) unless some are equalities."
    )

    population: int | None = None
    updating: str = "immediate"

    def __post_init__(self) -> None:
        check_choice("updating", self.updating, ["immediate", "deferred"])
        if self.population is not None:
            check_count("population", self.population, 5, MAX_POPULATION)

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        coordinates, together = Coordinates(run), self.updating == "deferred"
        given = _Given(run, coordinates)
        first = self.population and coordinates.from_box(run.box.sample(run.rng, self.population))
        try:
            library.differential_evolution(
                given.objective,
                library.Bounds(0, coordinates.upper),
                constraints=library.NonlinearConstraint(given.constraints, -np.inf, 0) if given.apart else (),
                integrality=coordinates.whole,
                init="latinhypercube" if first is None else first,
                maxiter=run.max_evals,
                tol=0,
                polish=False,
                vectorized=together,
                updating=self.updating,
                rng=run.rng,
            )
        except RuntimeError as error:  # SciPy hides an objective's ValueError behind a message of its own
            raise (error.__cause__ or error) from None


class _Given:
    """The problem as SciPy's DE asks for it: one point, or several as columns.

    With the constraints `apart`, it asks for those first, and then for the objective where they are met.
    A point counts once. Equalities are never apart: no random step meets them without the solver's help.
    """

    def __init__(self, run: Run, coordinates: Coordinates) -> None:
        self._run, self._coordinates = run, coordinates
        self._feasible: dict[bytes, float] = {}  # the scores that SciPy is about to ask for
        self._read = False
        if run.problem._constraints and not run.nfev:  # only a value tells which kinds there are
            run.evaluate(run.box.sample(run.rng, 1))
        self.apart = bool(run.inequalities.size) and not run.equalities.size

    def constraints(self, x: Array) -> Array:
        points = self._coordinates.to_box(x.T)
        scores, details = self._run.evaluate(points)
        if self._read:
            self._feasible, self._read = {}, False
        for row in np.flatnonzero((details.inequalities <= 0).all(axis=1)):
            self._feasible[points[row].tobytes()] = scores[row]
        values = np.nan_to_num(details.inequalities, nan=_FAR, posinf=_FAR, neginf=-_FAR)
        return values.T if x.ndim > 1 else values[0]

    def objective(self, x: Array) -> Any:
        points = self._coordinates.to_box(x.T)
        if self.apart:
            scores, self._read = np.array([self._feasible[point.tobytes()] for point in points]), True
        else:
            scores = penalised(self._run, points)
        return scores if x.ndim > 1 else scores.item()


@dataclasses.dataclass(frozen=True, kw_only=True)
class DualAnnealing(Rival):
    name = "dual-annealing"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "scipy.optimize.dual_annealing with its defaults. Under constraints its local search is SLSQP, "
        "which is given them, in place of L-BFGS-B."
    )

    local_search: bool = True

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        def descend(_: Any, start: Array, **__: Any) -> Any:
            return _slsqp(library, run, start)

        library.dual_annealing(
            lambda x: penalised(run, x[None]).item(),
            library.Bounds(run.box.lower, run.box.upper),
            minimizer_kwargs={"method": descend} if run.problem._constraints else None,
            no_local_search=not self.local_search,
            rng=run.rng,
        )


@dataclasses.dataclass(frozen=True, kw_only=True)
class MultistartSLSQP(Rival):
    name = "slsqp"
    _most_variables = MOST_DENSE_VARIABLES
    _settings = (
        "SciPy's SLSQP on finite differences, from one random point after another. It is given the "
        "constraints. Stepped variables keep the values that they start with."
    )

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        _slsqp(library, run, run.box.sample(run.rng, 1)[0])


def _slsqp(optimize: ModuleType, run: Run, start: Array) -> Any:
    """Descend in the continuous variables, and return the best point that was tried."""
    best = optimize.OptimizeResult(x=start, fun=math.inf)
    free = run.space.continuous
    lower, span = run.box.lower[free], run.box.span[free]

    @lru_cache(maxsize=2 * free.size + 2)  # the objective and the constraints share each point
    def at(*unit: float) -> Any:
        point = start.copy()
        point[free] = lower + span * np.clip(np.nan_to_num(unit), 0, 1)
        score, details = run.evaluate(point[None])
        if score.item() < best.fun:
            best.update(x=point, fun=score.item())
        return details

    origin = (start[free] - lower) / span
    first = at(*origin)
    if not free.size or not np.isfinite(first.fun).all():
        return best
    scale = abs(first.fun.item()) or 1.0
    constraints = [
        {"type": "ineq", "fun": lambda unit: -at(*unit).inequalities[0] - _MARGIN},
        {"type": "eq", "fun": lambda unit: at(*unit).equalities[0]},
    ]
    optimize.minimize(
        lambda unit: at(*unit).fun.item() / scale,
        origin,
        method="SLSQP",
        bounds=[(0, 1)] * free.size,
        constraints=constraints if run.problem._constraints else (),
        tol=_MARGIN,
    )
    return best
