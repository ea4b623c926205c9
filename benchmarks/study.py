"""The studies in the manual, and how `wildtune compare` scales. The speed-up needs two idle cores."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from _common import show
from scipy.cluster.vq import kmeans2

import wildtune
from wildtune.applications.learning import _synthetic
from wildtune.study import cells

SHORT_RUNS = "welded_beam spring speed_reducer gear_train --max-evals 300 --no-centre-bias"
RUNS_IN_A_ROUND = 4 * 5  # each of the five on each problem


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


def measure(*studies: str, folder: str | None = None) -> Cost:
    """Run whole commands side by side."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "wildtune.applications.cli", "compare", "--seed", "0"]
    processes = [
        subprocess.Popen(
            [*command, *words.split()], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        for words in studies
    ]
    _, statuses, usages = zip(*(os.wait4(process.pid, 0) for process in processes), strict=True)
    if any(statuses):
        sys.exit(f"Failed: wildtune compare {studies[0]}")
    peak = max(usage.ru_maxrss for usage in usages) * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - start, sum(u.ru_utime + u.ru_stime for u in usages), peak / 1e6)


def engineering(folder: str | None = None) -> None:
    """Every method on the engineering suite. The study's `folder` also gets the manual's two pictures."""
    folder = folder or tempfile.mkdtemp()
    study = wildtune.compare(
        "engineering",
        ["auto", "five", "rivals"],
        runs=3,
        max_evals=5000,
        seed=0,
        centre_bias=False,
        out=folder,
    )
    solved = study.runs[study.runs["success"]]
    table = study.ranks().join(solved.groupby("method")["evals_to_target"].median(), on="method")
    show("The engineering suite: 3 runs of 5,000 evaluations", *cells(table))
    summary = study.summary()
    leaders = summary[summary["method"].isin(["auto", "slsqp", "dual-annealing", "cma"])]
    ert = leaders.pivot(index="problem", columns="method", values="ert").map("{:,.0f}".format)
    show("The evaluations spent for each success", *cells(ert.reset_index()))
    vessel = wildtune.compare("pressure_vessel", "cma:lagrangian=false", runs=3, max_evals=5000, seed=0)
    print(f"pycma without its Lagrangian, on the stepped vessel:\n{vessel}\n")
    for kind in ("targets", "ranks"):
        study.plot(kind=kind).savefig(Path(folder, f"compare-{kind}.png"))
    print(f"{study.verdict()}\nThe report and the pictures are in {folder}\n")


def learning() -> None:
    methods = ["auto", "sfs", "cat-swarm", "cat-swarm:paper"]
    summary = wildtune.compare(["clustering", "network"], methods, runs=3, seed=0).summary()
    table = summary.pivot(index="problem", columns="method", values="success_rate")[methods]
    rows = [[name, *(round(3 * rate) for rate in rates), k_means(name)] for name, rates in table.iterrows()]
    show("Runs, of 3, that reach the optimum in 10,000 evaluations", ["", *methods, "k-means"], rows)


def k_means(name: str) -> int | str:
    """Of three k-means++ starts, those that reach a clustering's optimum."""
    if not name.startswith("cluster"):
        return ""
    problem = getattr(_synthetic, name)()
    found = (kmeans2(problem._points, problem._shape[0], minit="++", rng=seed)[0] for seed in range(3))
    return sum(problem(centers.ravel()) <= problem.best_known * (1 + 1e-4) for centers in found)


def growth() -> None:
    rows, before = [], None
    for runs in (1_000, 5_000, 10_000):
        words = f"{SHORT_RUNS} --runs {runs // RUNS_IN_A_ROUND} --workers 1 --out study"
        with tempfile.TemporaryDirectory() as folder:
            cost, again = measure(words, folder=folder), measure(words, folder=folder)
            stored = Path(folder, "study", "runs.jsonl").stat().st_size / 1e6
        added = f"{1000 * (cost.cpu - before[1]) / (runs - before[0]):.2f}" if before else "-"
        rows.append(
            [f"{runs:,}", f"{cost.cpu:.1f}", added, *(f"{each:.0f}" for each in (cost.megabytes, stored))]
        )
        rows[-1].append(f"{again.cpu:.1f}")
        before = runs, cost.cpu
    header = ["runs", "CPU s", "ms an added run", "peak MB", "stored MB", "CPU s to reopen"]
    show(
        "Short runs, stored and reported (floors: under 1,000 MB; an added run costs the same)", header, rows
    )


def speed_up() -> None:
    load = os.getloadavg()[0]
    one = measure("engineering --runs 30 --workers 1").wall
    cases = {
        "--workers 2": measure("engineering --runs 30 --workers 2").wall,
        "two separate commands, half the runs each": measure(*["engineering --runs 15 --workers 1"] * 2).wall,
    }
    show(
        f"1,650 runs of 10,000 evaluations (floor for two workers: 1.7; load average before: {load:.1f})",
        ["", "wall s", "speed-up"],
        [[name, f"{wall:.1f}", f"{one / wall:.2f}"] for name, wall in ({"--workers 1": one} | cases).items()],
    )


if __name__ == "__main__":
    parts = {"engineering": engineering, "learning": learning, "growth": growth, "speed-up": speed_up}
    for name in sys.argv[1:] or parts:
        parts[name]()
