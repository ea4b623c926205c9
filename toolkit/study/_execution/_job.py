"""What a process is given to do: one trial, or several that are quicker in lockstep."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module

from ..._support import one_thread
from ...solver import minimize_in_lockstep, suits_lockstep
from ._record import Record
from ._trial import Trial

_MOST_TRIALS = 10  # more would save little
_MOST_EVALS = 1_000_000  # in one job, all of which Ctrl-C loses


@dataclass(frozen=True)
class Job:
    """Trials of one method on one problem."""

    trials: list[Trial]

    def __call__(self) -> list[Record]:
        if len(self.trials) > 1:
            with suppress(Exception):  # alone, only the runs that meet the error will fail
                return self._in_lockstep()
        return [trial() for trial in self.trials]

    def _in_lockstep(self) -> list[Record]:
        first, seeds = self.trials[0], [trial.seed for trial in self.trials]
        import_module("scipy.optimize")  # imports are no part of a run's time
        start = time.perf_counter()
        with one_thread:
            results = minimize_in_lockstep(first.problem, first.method, first.settings.max_evals, seeds)
        seconds = (time.perf_counter() - start) / len(seeds)
        return [
            Record(*trial.key, trial.seed, seconds, **trial.outcome(result))
            for trial, result in zip(self.trials, results, strict=True)
        ]


def jobs(trials: Iterable[Trial], most: int) -> list[Job]:
    """Jobs of at `most` so many trials, in the order of their first ones."""
    found, latest = [], dict[tuple[int, str], Job]()
    for trial in trials:
        kind = id(trial.problem), trial.key[1]
        room = min(most, _MOST_TRIALS, _MOST_EVALS // trial.settings.max_evals)
        if kind in latest and len(latest[kind].trials) < room:
            latest[kind].trials.append(trial)
            continue
        found.append(Job([trial]))
        if suits_lockstep(trial.problem, trial.method):
            latest[kind] = found[-1]
    return found
