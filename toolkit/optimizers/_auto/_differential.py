"""Differential evolution for constrained problems: L-SHADE, with constraints that start relaxed.

Its steps adapt from their success and its population shrinks (Tanabe and Fukunaga, 2014). A violation up to a
level that falls to 0 counts as none (Takahama and Sakai, 2006), so it can cross between feasible regions.
"""

from collections.abc import Iterator

import numpy as np

from ..._engine import Run, score
from ..._support import Array
from ...problem import Evaluation

_EVALS_PER_POINT, _LAST_SIZE = 200, 12  # set the first population, and the last
_RELAXED_SHARE = 0.2  # of the first points count as feasible
_RELAXED_TIME, _TIGHTENING = 0.6, 6  # the level falls to 0 over this share of the life, with this power
_LEADING_SHARE, _ARCHIVE = 0.15, 1.4  # of the population
_MEMORIES = 6


def differential_evolution(run: Run, first: int | None, allowance: int) -> Iterator[tuple[Array, Array]]:
    """One life of `allowance` evaluations. Yields each generation and its scores."""
    box, rng = run.box, run.rng
    first = max(first or int(np.clip(allowance / _EVALS_PER_POINT, 20, 400)), 5)
    last = min(first, _LAST_SIZE)
    points = box.sample(rng, first)
    scores, details = run.evaluate(points)
    yield points, scores
    units = _units(_excesses(run, details))
    values, broken = score(details.fun), _violation(run, details, units)
    widest = np.quantile(np.fmin(broken, 1e300), _RELAXED_SHARE)
    archive, memory, spent = points[:0], _Memory(), first
    while spent < allowance and (np.ptp(values) or np.ptp(np.fmin(broken, 1e300))):
        level = widest * max(1 - spent / (_RELAXED_TIME * allowance), 0) ** _TIGHTENING
        size = round(first + (last - first) * spent / allowance)
        order = np.lexsort([values, np.maximum(broken, level)])[:size]
        points, values, broken = points[order], values[order], broken[order]
        factors, rates = memory.draw(rng, size)
        trials = _trials(run, points, archive, factors, rates)
        scores, details = run.evaluate(trials)
        new_values, new_broken = score(details.fun), _violation(run, details, units)
        before, after = np.maximum(broken, level), np.maximum(new_broken, level)
        better = np.where(before == after, new_values < values, after < before)
        kept = better | ((before == after) & (new_values == values))
        memory.learn(factors[better], rates[better])
        archive = rng.permutation(np.vstack([archive, points[better]]))[: int(_ARCHIVE * size)]
        points[kept], values[kept], broken[kept] = trials[kept], new_values[kept], new_broken[kept]
        spent += size
        yield trials, scores


def _trials(run: Run, points: Array, archive: Array, factors: Array, rates: Array) -> Array:
    """Current-to-pbest mutation and binomial crossover, of points that are sorted best first."""
    box, rng, size = run.box, run.rng, len(points)
    rows, pool = np.arange(size), np.vstack([points, archive])
    leaders = points[rng.integers(max(2, int(_LEADING_SHARE * size)), size=size)]
    others = points[(rows + rng.integers(1, size, size=size)) % size]
    mutants = points + factors[:, None] * (
        leaders - points + others - pool[rng.integers(len(pool), size=size)]
    )
    inside = box._clip(mutants)
    mutants = np.where(inside == mutants, mutants, (points + inside) / 2)
    crossing = rng.random(points.shape) < rates[:, None]
    crossing[rows, rng.integers(box.dimension, size=size)] = True
    return np.where(crossing, mutants, points)


class _Memory:
    """The scale factors and crossover rates that have lately succeeded."""

    def __init__(self) -> None:
        self._means = np.tile([0.5, 0.8], (_MEMORIES, 1))
        self._turn = 0

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        factor, rate = self._means[rng.integers(_MEMORIES, size=count)].T
        factors = factor + 0.1 * rng.standard_cauchy(count)
        return np.where(factors > 0, np.minimum(factors, 1), factor), np.clip(rng.normal(rate, 0.1), 0, 1)

    def learn(self, factors: Array, rates: Array) -> None:
        if len(factors):
            self._means[self._turn % _MEMORIES] = factors @ factors / factors.sum(), rates.mean()
            self._turn += 1


def _excesses(run: Run, details: Evaluation) -> Array:
    table = np.hstack([details.inequalities, abs(details.equalities) - run.problem.equality_tol])
    return np.maximum(np.fmin(table, 1e200), 0)


def _units(excesses: Array) -> Array:
    """Each constraint's typical violation, so that its own unit does not matter."""
    return np.array([np.quantile(column[column > 0], 0.5) if column.any() else 1.0 for column in excesses.T])


def _violation(run: Run, details: Evaluation, units: Array) -> Array:
    with np.errstate(over="ignore"):
        return (_excesses(run, details) / units).sum(axis=1)
