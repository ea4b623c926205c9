"""One run of one method on one problem, wherever it is carried out."""

import hashlib
import json
import time
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..._support import Array, one_thread
from ...optimizers import Method
from ...problem import Problem
from ...solver import minimize
from .._plan import TARGETS, Goal, Settings, check_installed
from ._record import Record, RunKey

MAX_HISTORY = 250
_MAX_ERROR_LENGTH = 500


def run_seed(study_seed: int, key: RunKey) -> int:
    """A seed that depends on the run's identity alone. It has 48 bits, which spreadsheets keep whole."""
    digest = hashlib.sha256(json.dumps([study_seed, *key]).encode()).digest()
    return int.from_bytes(digest[:6])


@dataclass(frozen=True)
class Trial:
    key: RunKey
    problem: Problem
    method: Method
    settings: Settings

    @property
    def seed(self) -> int:
        return run_seed(self.settings.seed, self.key)

    def __call__(self) -> Record:
        """Run it. Whatever the objective or the method raises, but for Ctrl-C, becomes a failed run."""
        record = partial(Record, *self.key, self.seed)
        import_module("scipy.optimize")  # imports are no part of a run's time
        check_installed(self.method)
        start = time.perf_counter()
        try:
            with one_thread:
                budget = self.settings.max_evals
                result = minimize(
                    self.problem, None, self.method, max_evals=budget, seed=self.seed, noisy=False
                )
            if result.reason == "interrupted":
                raise KeyboardInterrupt
            seconds = time.perf_counter() - start
            return record(seconds, **self.outcome(result))
        except (Exception, SystemExit) as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            return record(time.perf_counter() - start, error=cause[:_MAX_ERROR_LENGTH])

    def outcome(self, result: Any) -> dict[str, Any]:
        """The fields of the run's record that come from its result."""
        if not result.nfev:
            raise ValueError("the method evaluated no point")
        return {
            "nfev": int(result.nfev),
            "fun": _finite(result.fun).item(),
            "constr_violation": _finite(result.constr_violation).item(),
            "x": self.problem._variables.encode(result.x, "x")[0],
            "inequalities": _finite(result.inequalities),
            "equalities": _finite(result.equalities),
            "history": self._history(result),
        }

    def _history(self, result: Any) -> Array:
        """Feasible improvements. A long list is thinned, but keeps its ends and its hits of the targets."""
        steps = result.history
        rows = np.column_stack([steps.nfev, steps.fun])[
            (steps.constr_violation == 0) & np.isfinite(steps.fun)
        ]
        if not np.isfinite(result.fun):
            return rows[:0]
        if len(rows) <= MAX_HISTORY:
            return rows
        targets = np.append(TARGETS, self.settings.tolerance)
        keep = np.linspace(0, len(rows) - 1, MAX_HISTORY - targets.size).round().astype(int)
        if goal := Goal.known(self.problem.best_known, self.problem.maximize):
            keep = np.union1d(keep, np.argmax(goal.gaps(rows[:, 1:]) <= targets, axis=0))
        return rows[keep]


def _finite(values: Any) -> Array:
    return np.where(np.isfinite(values), values, np.nan)
