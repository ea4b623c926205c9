"""Plan a study, do the runs that are not stored yet, and hand back the whole."""

import platform
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace
from importlib import metadata
from typing import Any

import numpy as np

import wildtune

from .._engine import count_workers
from .._support import FilePath, InputError, check_count, check_number, progress_bar, settle_seed
from ..optimizers import Method
from ..problem import Problem
from ._catalogue import FIVE
from ._execution import Folder, Record, RunKey, Trial, claim, runner
from ._plan import (
    CHECK_EVALS,
    CHECK_RUNS,
    CHECKS,
    Entry,
    Plan,
    Settings,
    UserCode,
    check_problem,
    describe_method,
    describe_problem,
    is_built_in,
    resolve_methods,
    resolve_problems,
)
from ._rivals import Rival
from ._study import Study

MAX_RUNS = 200_000
_EVALS_FOR_EACH_PROCESS = 200_000  # of a cheap problem take about twice as long as a process does to start
_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "cma", "niapy", "ioh")


def compare(
    problems: Any,
    methods: Any = None,
    *,
    runs: int = 10,
    max_evals: int = 10_000,
    seed: int | None = None,
    tolerance: float = 1e-4,
    centre_bias: bool | None = None,
    out: FilePath | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> Study:
    """Run each method many times on each problem, with equal budgets.

    Parameters
    ----------
    problems
        One or a list of: a `Problem`, the name of a problem or a suite, or ``"file.py:name"``.
        A dict gives them names of your choosing.
    methods
        Likewise, of: a name such as ``"sfs"``, ``"paddy:paper"`` or ``"cma"``, an optimizer, a function
        ``f(fun, bounds, max_evals, seed)``, or ``"file.py:name"``. The default is the five.
    runs, max_evals
        The runs of each method on each problem, and the budget of each.
    seed
        Makes the study repeatable. Without it, the one in `out` is used, or one is drawn.
    tolerance
        A run reaches the target when its gap to the best known value is at most this.
    centre_bias
        Whether to check each method for a pull towards the origin. None means only with `out`.
    out
        A folder that stores each run as it ends, and then the report. The same call resumes from it,
        and a call with more runs or other methods adds to it.
    workers
        Processes to use; -1 for every core. None means as many as pay for their start, but only one
        with a problem or a method of your own. The results do not depend on it.
    scheduler
        The address of a Dask scheduler, to run on its workers instead.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    Study
        With `out`, it has every run in the folder, those of earlier calls included.

    Examples
    --------
    >>> study = compare("spring", ["sfs", "random"], runs=5, max_evals=2000, seed=0)
    >>> study.ranks()["method"].tolist()
    ['sfs', 'random']
    """
    if isinstance(max_evals, float) and max_evals % 1 == 0:  # as in 1e4
        max_evals = int(max_evals)
    check_count("max_evals", max_evals)
    check_count("runs", runs)
    check_number("tolerance", tolerance, 0)
    if scheduler is not None and workers not in (1, None):
        raise InputError("give workers or a scheduler, not both: the cluster decides how many workers run")
    processes = None if workers is None else count_workers(workers)
    settings = Settings(int(max_evals), settle_seed(seed), float(tolerance))
    code = UserCode()
    chosen = resolve_methods(FIVE if methods is None else methods, code)
    posed = resolve_problems(problems, code)
    _check_size(posed, chosen, runs)
    plan = Plan(settings, [*map(describe_problem, posed)], [*map(describe_method, chosen)], [_versions()])
    check = out is not None if centre_bias is None else centre_bias
    processes = processes or _processes_that_pay(posed, chosen, runs * settings.max_evals)

    with runner(processes, scheduler) as run, nullcontext() if out is None else claim(out) as folder:
        if folder:
            if folder.plan and seed is None:
                plan = replace(plan, settings=replace(settings, seed=folder.plan.settings.seed))
            plan = folder.joined(plan, [entry.name for entry in chosen if is_built_in(entry)], runs)
            _check_unchanged(posed, folder)
            folder.adopt(plan)
        records = folder.records if folder else {}
        trials = [
            trial for trial in _trials(posed, chosen, runs, plan.settings, check) if trial.key not in records
        ]
        with progress_bar("Runs", len(trials), show=progress and bool(trials)) as advance:

            def keep(record: Record) -> None:
                if folder:
                    folder.store(record)
                records[record.key] = record
                advance()

            run(trials, keep)
        _warn_of_failures(records, stored=folder is not None)
        study = Study(plan, records.values())
        if folder:
            study.report(folder.path)
    return study


def _check_size(problems: list[Entry[Problem]], methods: list[Entry[Method]], runs: int) -> None:
    check_count("the number of runs in all", runs * len(problems) * len(methods), 1, MAX_RUNS)
    largest = max(problems, key=lambda entry: entry.value.dimension)
    for method in methods:
        if isinstance(method.value, Rival) and largest.value.dimension > method.value._most_variables:
            limit = f"{method.name} takes at most {method.value._most_variables:,} variables"
            raise InputError(f"{limit}, and {largest.name} has {largest.value.dimension:,}")


def _processes_that_pay(problems: list[Entry[Problem]], methods: list[Entry[Method]], evals: int) -> int:
    """The user's own code stays in this process, as it may not be safe to run twice at once."""
    entries: list[Entry[Any]] = [*problems, *methods]
    if not all(entry.is_from_catalogue for entry in entries):
        return 1
    wanted = evals * len(problems) * len(methods) // _EVALS_FOR_EACH_PROCESS
    return min(wanted, count_workers(-1)) if wanted > 1 else 1


def _trials(
    problems: list[Entry[Problem]], methods: list[Entry[Method]], runs: int, settings: Settings, check: bool
) -> Iterator[Trial]:
    """Every first run comes before any second run, so that a study cut short is about balanced."""
    for run in range(runs):
        for problem in problems:
            for method in methods:
                yield Trial((problem.name, method.name, run), problem.value, method.value, settings)
    brief = replace(settings, max_evals=CHECK_EVALS)
    for run in range(CHECK_RUNS if check else 0):
        for name in CHECKS:
            sphere = check_problem(name, run)
            for method in methods:
                yield Trial((name, method.name, run), sphere, method.value, brief)


def _check_unchanged(problems: list[Entry[Problem]], folder: Folder) -> None:
    for entry in problems:
        if _has_changed(entry, folder.records.values()):
            cause = f"problem {entry.name!r} no longer gives the values that are stored here"
            raise InputError(f"{cause}; choose another folder", folder.path)


def _has_changed(entry: Entry[Problem], records: Iterable[Record]) -> bool:
    """Try a stored point again. An objective that does not even agree with itself is noisy, and passes."""
    usable = [record for record in records if record.problem == entry.name and np.isfinite(record.fun)]
    if not usable:
        return False
    record = max(usable, key=lambda record: abs(record.fun))
    point = entry.value._variables.decode(record.x)

    def values_now() -> Any:
        values = np.hstack([part[0] for part in entry.value.evaluate(point)[:3]])
        return np.where(np.isfinite(values), values, np.nan)

    def agree(one: Any, other: Any) -> bool:
        return one.shape == other.shape and np.allclose(one, other, rtol=1e-7, atol=1e-10, equal_nan=True)

    try:
        now = values_now()
        stored = np.hstack([record.fun, record.inequalities, record.equalities])
        return not agree(now, stored) and np.array_equal(now, values_now(), equal_nan=True)
    except Exception:  # the runs will meet the same error, and record it
        return False


def _warn_of_failures(records: Mapping[RunKey, Record], stored: bool) -> None:
    if failed := sorted(key for key, record in records.items() if record.error and key[0] not in CHECKS):
        first = records[failed[0]]
        text = f"{len(failed):,} of the runs failed, such as {first.method} on {first.problem}: {first.error}"
        advice = " (failed runs are kept; once the cause is mended, choose another folder)" * stored
        warnings.warn(text + advice, stacklevel=3)


def _versions() -> dict[str, str]:
    versions = {"wildtune": wildtune.__version__, "Python": platform.python_version()}
    for library in _LIBRARIES:
        try:
            versions[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            continue
    return versions
