"""The results on one problem: each run's gap and rank, and a summary of each method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._support import Array
from ...functions import area_under_curve
from .._execution import Record
from .._plan import TARGETS, Goal, ProblemInfo, Settings

AREA_STEPS = 100
TIED_DIGITS = 10
SMALLEST_UNIT = 1e-8  # a best found value nearer to zero than this is no measure of scale


@dataclass(frozen=True)
class Results:
    """All runs on one problem, with a row of `table` for each of `records`.

    `places` ranks the runs from 1, the best, with tied runs sharing the mean of their places.
    """

    problem: ProblemInfo
    goal: Goal
    records: Sequence[Record]
    table: pd.DataFrame
    places: Array

    def places_by_method(self) -> dict[str, Array]:
        rows = self.table.groupby("method", sort=False).indices
        return {method: self.places[rows[method]] for method in self.table["method"].unique()}

    def best(self) -> Record | None:
        """The run with the best value; failing a feasible one, the least violation."""
        ended = [record for record in self.records if not record.error]
        return min(ended, key=lambda record: _by_value(record, self.problem), default=None)


def rank_runs(problem: ProblemInfo, records: Sequence[Record], settings: Settings) -> Results:
    feasible = [record for record in records if record.feasible]
    goal = Goal.known(problem.best_known, problem.maximize) or _best_found(problem, feasible)
    ceiling = max((problem.sign * record.history[0, 1] for record in feasible), default=math.nan)
    rows = [
        _row(record, problem, goal, settings)
        | {"auc": _area(record, problem, goal, ceiling, settings.max_evals)}
        for record in records
    ]
    keys = [
        _ranking_key(record, row["evals_to_target"], problem)
        for record, row in zip(records, rows, strict=True)
    ]
    _, group, sizes = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    places = (np.cumsum(sizes) - (sizes - 1) / 2)[group.ravel()]
    return Results(problem, goal, records, pd.DataFrame(rows), places)


def best_so_far(record: Record, evaluations: Array) -> Array:
    """The best feasible value after each number of `evaluations`; NaN before there is one."""
    values = np.append(np.nan, record.history[:, 1])
    return values[np.searchsorted(record.history[:, 0], evaluations, side="right")]


def targets_reached(problems: Sequence[Results], method: str, effort: Array) -> Array:
    """The share of `TARGETS` that a method's runs have reached after each `effort`.

    Effort is in evaluations per variable. Each problem weighs the same, however many runs it has.
    """
    shares = []
    for results in problems:
        evaluations = effort * len(results.problem.variables)
        curves = [best_so_far(record, evaluations) for record in results.records if record.method == method]
        gaps = results.goal.gaps(np.array(curves))
        shares.append((gaps[..., None] <= TARGETS).mean(axis=(0, 2)))
    return np.mean(shares, axis=0)


def summarize(results: Results, max_evals: int) -> list[dict[str, Any]]:
    """One row for each method."""
    return [
        {"problem": results.problem.name, "method": method} | _statistics(runs, results, max_evals)
        for method, runs in results.table.groupby("method", sort=False)
    ]


def _statistics(runs: pd.DataFrame, results: Results, max_evals: int) -> dict[str, Any]:
    sign, failed = results.problem.sign, runs["error"] != ""
    values = runs["fun"][runs["feasible"]]
    median = sign * (sign * runs["fun"]).where(runs["feasible"], math.inf).median()
    spent = runs["evals_to_target"].fillna(runs["nfev"].mask(failed, max_evals)).sum()
    with np.errstate(over="ignore", invalid="ignore"):
        return {
            "runs": len(runs),
            "failed": failed.sum(),
            "best": sign * (sign * values).min(),
            "median": median,
            "mean": values.mean(),
            "std": values.std(),
            "gap": results.goal.gaps(median),
            "feasible_rate": runs["feasible"].mean(),
            "success_rate": runs["success"].mean(),
            "evals_to_target": runs["evals_to_target"][runs["success"]].median(),
            "ert": spent / runs["success"].sum() if runs["success"].any() else math.inf,
            "auc": runs["auc"].mean(),
        }


def _best_found(problem: ProblemInfo, feasible: Sequence[Record]) -> Goal:
    value = problem.sign * min((problem.sign * record.fun for record in feasible), default=math.nan)
    return Goal(value, problem.sign * max(abs(value), SMALLEST_UNIT))


def _row(record: Record, problem: ProblemInfo, goal: Goal, settings: Settings) -> dict[str, Any]:
    gaps = goal.gaps(record.history[:, 1])
    hits = record.history[gaps <= settings.tolerance, 0]
    return {
        "problem": record.problem,
        "method": record.method,
        "run": record.run,
        "seed": record.seed,
        "fun": record.fun,
        "gap": gaps[-1] if record.feasible else math.inf,
        "constr_violation": record.constr_violation,
        "feasible": record.feasible,
        "success": bool(hits.size),
        "evals_to_target": hits[0] if hits.size else math.nan,
        "nfev": record.nfev,
        "seconds": record.seconds,
        "error": record.error,
        "x": problem.decoded(record.x),
    }


def _area(record: Record, problem: ProblemInfo, goal: Goal, ceiling: float, max_evals: int) -> float:
    """Until a run has a feasible point it is charged `ceiling`, the worst first feasible value of any run."""
    curve = problem.sign * best_so_far(record, np.arange(1, AREA_STEPS + 1) * max_evals / AREA_STEPS)
    with np.errstate(over="ignore"):
        return area_under_curve(np.where(np.isnan(curve), ceiling, curve), problem.sign * goal.value)


def _by_value(record: Record, problem: ProblemInfo) -> tuple[int, float]:
    if record.feasible:
        return 1, problem.sign * record.fun
    if record.constr_violation > 0 and math.isfinite(record.fun):
        return 2, record.constr_violation
    return (4 if record.error else 3), 0.0


def _ranking_key(record: Record, evals_to_target: float, problem: ProblemInfo) -> tuple[int, float]:
    """Runs that reach the target come first, the sooner the better. Rounding noise breaks no tie."""
    if not math.isnan(evals_to_target):
        return 0, evals_to_target
    kind, value = _by_value(record, problem)
    return kind, float(f"{value:.{TIED_DIGITS}g}")
