"""The five alone: what they find beside SciPy's DE, what each evaluation costs, and how that grows."""

import subprocess
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from _common import cpu_seconds, peer_python, show
from scipy.optimize import differential_evolution

import wildtune
from wildtune.study import _bbob
from wildtune.study._catalogue import FIVE

REPEATS = 5
INSTANCES = (21, 22, 23)
PEERS = {"pygmo": "pygmo batch PSO", "mealpy": "mealpy DE"}


def share_of_targets(method: object, dimension: int, max_evals: int, instances: Sequence[int]) -> float:
    """Over BBOB's 24 functions, and 51 targets from 1e2 to 1e-8."""
    options = {"method": method, "target": 1e-8, "max_evals": max_evals}
    problems = [_bbob.problem(number, dimension, each) for each in instances for number in range(1, 25)]
    errors = [wildtune.minimize(problem, **options, seed=seed).fun for seed, problem in enumerate(problems)]
    return float(np.mean(np.array(errors)[:, None] <= np.logspace(2, -8, 51)))


def bbob_table() -> None:
    sizes = [(10, 20_000), (3, 300), (5, 800)]
    rows = [
        [method, "0.52" if method == "sfs" else "0.42"]
        + [f"{share_of_targets(method, *size, INSTANCES):.3f}" for size in sizes]
        for method in FIVE
    ]
    header = ["method", "floor in 10-D", *(f"{dimension} x {max_evals:,}" for dimension, max_evals in sizes)]
    show(f"Share of BBOB's targets by variables x evaluations, instances {INSTANCES}", header, rows)


def engineering_table() -> None:
    study = wildtune.compare("engineering", [*FIVE, "de"], runs=5, max_evals=7500, seed=100)
    print("The engineering suite, 5 runs of 7,500 evaluations. Each of the five should rank above de.")
    columns = ["problem", "method", "gap", "success_rate", "evals_to_target"]
    print(study.ranks().to_string(), study.summary()[columns].to_string(), sep="\n\n", end="\n\n")


def sphere(points: np.ndarray) -> np.ndarray:
    return ((points - 1) ** 2).sum(axis=1)


def ours(method: str, dimension: int = 30, max_evals: int = 50_000) -> int:
    return wildtune.minimize(
        sphere, [(-5, 5)] * dimension, method, batch=True, max_evals=max_evals, seed=0
    ).nfev


def scipy_de(population: int) -> int:
    start = np.random.default_rng(0).uniform(-5, 5, (population, 30))
    result = differential_evolution(
        lambda columns: sphere(columns.T), [(-5, 5)] * 30, init=start, maxiter=20_000 // population,
        tol=0, polish=False, vectorized=True, updating="deferred", rng=0,
    )  # fmt: skip
    return population * (result.nit + 1)


def microseconds(search: Callable[[], int]) -> float:
    seconds, count = cpu_seconds(search)
    return 1e6 * seconds / count


def speed_table() -> None:
    searches = {f"SciPy DE, {size} points": partial(scipy_de, size) for size in (50, 450)}
    searches |= {method: partial(ours, method) for method in FIVE}
    rounds = [[microseconds(search) for search in searches.values()] for _ in range(REPEATS)]
    costs = dict(zip(searches, np.min(rounds, axis=0), strict=True))
    for package, label in PEERS.items():
        command = [peer_python(package, package), Path(__file__).with_name("_solver_peers.py"), package]
        costs[label] = float(subprocess.check_output(command))
    scipy = min(cost for label, cost in costs.items() if label.startswith("SciPy"))
    rows = [
        [label, f"{cost:.2f}", f"{cost / scipy:.2f}", "0.67" if label in FIVE else ""]
        for label, cost in costs.items()
    ]
    title = f"CPU microseconds for each evaluation of a 30-D batch sphere, best of {REPEATS}"
    show(title, ["method", "microseconds", "share of SciPy's best", "at most"], rows)


def cost_and_memory(method: str, dimension: int, max_evals: int) -> str:
    search = partial(ours, method, dimension, max_evals)
    cost = microseconds(search)
    tracemalloc.start()
    search()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{cost:.1f}, {peak / 1e6:.1f}"


def growth_table() -> None:
    sizes = [(10, 100_000), (100, 100_000), (1000, 100_000), (100, 1_000_000)]
    rows = [[method, *(cost_and_memory(method, *size) for size in sizes)] for method in (*FIVE, "auto")]
    header = ["method", *(f"{dimension:,} x {max_evals:,}" for dimension, max_evals in sizes)]
    show("Microseconds for each evaluation, and peak MB, by variables x evaluations", header, rows)


if __name__ == "__main__":
    bbob_table()
    engineering_table()
    speed_table()
    growth_table()
