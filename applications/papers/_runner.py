"""Runs a paper's experiments, and sets the results beside the published figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wildtune._engine import count_workers
from wildtune._support import progress_bar

from ._experiments import Cell, Paper, Table
from ._statistics import FIGURES
from ._trials import Trial, run_trial

_Results = dict[Trial, list[dict[str, float]]]


@dataclass(frozen=True)
class Comparison:
    """One cell of a table. A verdict is None where nothing is published, or the figure is a spread."""

    row: str
    column: str
    figure: str
    method: str
    published: float | None
    ours: float
    agrees: bool | None
    moved: float | None = None
    moved_agrees: bool | None = None


@dataclass(frozen=True)
class ComparedTable:
    name: str
    title: str
    runs: int
    cells: list[Comparison]


@dataclass(frozen=True)
class Reproduction:
    paper: str
    title: str
    seed: int
    quick: bool
    moved: bool
    tables: list[ComparedTable]
    notes: list[str]


def reproduce(
    paper: Paper, *, seed: int, moved: bool = False, workers: int = 1, progress: bool = False
) -> Reproduction:
    """Run a paper's tables; with `moved`, run each again with the optimum moved."""
    results = _run_all(_plan(paper.tables, moved), seed, count_workers(workers), paper.name, progress)
    compared = [
        ComparedTable(t.name, t.title, t.runs, [_compare(cell, results, t.runs, moved) for cell in t.cells])
        for t in paper.tables
    ]
    return Reproduction(paper.name, paper.title, seed, paper.quick, moved, compared, paper.notes)


def _plan(tables: Sequence[Table], moved: bool) -> dict[Trial, int]:
    """How often to run each trial. Cells that ask for the same trial share its runs."""
    plan: dict[Trial, int] = {}
    for table in tables:
        for cell in table.cells:
            for trial in (cell.trial, replace(cell.trial, moved=moved)):
                plan[trial] = max(plan.get(trial, 0), table.runs)
    return plan


def _run_all(plan: dict[Trial, int], seed: int, workers: int, title: str, progress: bool) -> _Results:
    seeds = np.random.SeedSequence(seed).generate_state(max(plan.values(), default=0)).tolist()
    # Run by run, so that slow and fast trials alternate and the time left can be estimated.
    jobs = [(trial, seed) for run, seed in enumerate(seeds) for trial, runs in plan.items() if run < runs]
    results: _Results = {trial: [] for trial in plan}
    with progress_bar(title, len(jobs), show=progress and bool(jobs)) as advance:
        for (trial, _), measures in zip(jobs, _measure(jobs, workers), strict=True):
            results[trial].append(measures)
            advance()
    return results


def _measure(jobs: Sequence[tuple[Trial, int]], workers: int) -> Iterator[dict[str, float]]:
    if workers == 1:
        return (run_trial(*job) for job in jobs)
    from joblib import Parallel, delayed

    return Parallel(workers, return_as="generator")(delayed(run_trial)(*job) for job in jobs)


def _compare(cell: Cell, results: _Results, runs: int, moved: bool) -> Comparison:
    figure = FIGURES[cell.figure]

    def judged(trial: Trial) -> tuple[float, bool | None]:
        measures = results[trial][:runs]
        value = figure.of(measures)
        if cell.published is None or figure.agrees is None:
            return value, None
        if figure.measure == "evaluations" and not any(run["success"] for run in measures):
            return value, False  # it is only the budget, however near that is to the published figure
        return value, figure.agrees(value, cell.published)

    elsewhere = judged(replace(cell.trial, moved=True)) if moved else (None, None)
    method = str(cell.trial.method)
    return Comparison(
        cell.row, cell.column, cell.figure, method, cell.published, *judged(cell.trial), *elsewhere
    )
