"""`auto` beside SciPy's DE, multistart SLSQP and pycma, all under one counter of evaluations."""

from types import ModuleType

import numpy as np
from _common import show

import wildtune
from wildtune._engine._run import Run
from wildtune.applications import engineering
from wildtune.study import _bbob, _rivals
from wildtune.study._catalogue import suites

SEEDS, BUDGET, GAP = 10, 20_000, 1e-4
TARGETS = np.logspace(2, -8, 51)
INSTANCES = (1, 2, 3)


class MultistartSLSQP(_rivals.Rival):
    """SLSQP on finite differences, from one random point after another."""

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        _rivals._slsqp(library, run, None, run.box.sample(run.rng, 1)[0])


METHODS = {
    "auto": wildtune.optimizers.Auto(),
    "SciPy DE": _rivals.DifferentialEvolution(),
    "multistart SLSQP": MultistartSLSQP(),
    "pycma": _rivals.CMA(),
}


def evaluations_to_solve(name: str, method: wildtune.optimizers.Method) -> list[float]:
    problem = engineering.problem(name)
    assert problem.best_known is not None
    target = problem.best_known * (1 + GAP)
    runs = (
        wildtune.minimize(problem, None, method, target=target, max_evals=BUDGET, seed=s)
        for s in range(SEEDS)
    )
    return [run.history.nfev[-1] if run.success else np.inf for run in runs]


def cell(counts: np.ndarray) -> str:
    median = np.median(counts)
    return f"{np.isfinite(counts).sum()}/{counts.size}, {f'{median:,.0f}' if median < np.inf else '-'}"


def engineering_table() -> None:
    names = suites()["engineering"]
    counts = np.array([[evaluations_to_solve(name, method) for method in METHODS.values()] for name in names])
    rows = [[name, *map(cell, row), "9/10"] for name, row in zip(names, counts, strict=True)]
    rows.append(["all", *map(cell, counts.swapaxes(0, 1)), "median 600"])
    title = f"Runs within {GAP:g} of the optimum in {BUDGET:,} evaluations, and median evaluations"
    show(title, ["problem", *METHODS, "floor"], rows)


def share_of_targets(method: wildtune.optimizers.Method, dimension: int) -> float:
    errors = [
        wildtune.minimize(
            _bbob.problem(number, dimension, instance),
            method=method, target=TARGETS[-1], max_evals=2000 * dimension, seed=100 * instance + number,
        ).fun
        for number in range(1, 25)
        for instance in INSTANCES
    ]  # fmt: skip
    return float(np.mean(np.array(errors)[:, None] <= TARGETS))


def bbob_table() -> None:
    rows = [
        [
            f"{dimension}-D",
            *(f"{share_of_targets(method, dimension):.3f}" for method in METHODS.values()),
            floor,
        ]
        for dimension, floor in ((5, "0.73"), (20, ""))
    ]
    title = "Share of BBOB's targets: 24 functions, 3 instances, 2,000 evaluations a variable"
    show(title, ["", *METHODS, "floor"], rows)


if __name__ == "__main__":
    engineering_table()
    bbob_table()
