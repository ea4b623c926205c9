"""Calls the user's functions, in this process or on workers, unless a journal has the answer."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, as_completed
from contextlib import contextmanager
from itertools import takewhile
from typing import Any

import numpy as np

from .._support import Array, InputError, check_count
from ..problem import Outputs, Problem
from ._journal import Journal

MAX_WORKERS = 1024


class Evaluator:
    """Evaluates batches with the same result, in the same order, however the work is shared out."""

    def __init__(self, problem: Problem, workers: int | Executor = 1, journal: Journal | None = None) -> None:
        self._problem = problem
        self._journal = journal
        self._executor, self._parts = _executor_for(workers)
        self._task = _Picklable(problem._call)
        self._borrowed = self._executor is workers

    def close(self) -> None:
        """End the worker processes, unless they are the user's."""
        if self._executor is not None and not self._borrowed:
            self._executor.shutdown(wait=False)

    def evaluate(self, points: Array, outputs: list[Outputs]) -> None:
        """Fill `outputs` in order. After Ctrl-C it holds those of the first points, as far as they got."""
        if self._journal is not None or self._executor is not None:
            self._evaluate_in_parts(points, outputs)
        elif self._problem.batch:
            outputs.append(self._problem._call(points))
        else:
            for x in points:
                outputs.append(self._problem._call(x))

    def _evaluate_in_parts(self, points: Array, outputs: list[Outputs]) -> None:
        done = [self._journal.recall(x) if self._journal else None for x in points]
        wanted = [row for row, output in enumerate(done) if output is None]
        try:
            if self._executor is None:
                for part in self._split(wanted):
                    self._store(points, part, self._problem._call(points[part]), done)
            else:
                futures = {
                    self._executor.submit(self._task, points[part]): part for part in self._split(wanted)
                }
                with _cancelling(futures):
                    for future in as_completed(futures):
                        self._store(points, futures[future], future.result(), done)
        finally:
            outputs.extend(takewhile(bool, done))  # type: ignore[arg-type]

    def _split(self, rows: list[int]) -> list[Any]:
        """What each call of the objective gets: one row or, for a batch problem, a share of them."""
        if not self._problem.batch or not rows:
            return rows
        return np.array_split(rows, min(self._parts, len(rows)))

    def _store(self, points: Array, part: Any, output: Outputs, done: list[Outputs | None]) -> None:
        """Split the outputs of one call by point, and write each point to the journal."""
        count = np.size(part)
        fun, inequalities, equalities = (np.reshape(each, (count, np.size(each) // count)) for each in output)
        for index, row in enumerate(np.ravel(part)):
            done[row] = single = (fun.item(index), inequalities[index], equalities[index])
            if self._journal:
                self._journal.record(points[row], single)


@contextmanager
def _cancelling(futures: Iterable[Future[Outputs]]) -> Iterator[None]:
    """After an error or Ctrl-C, drop the work that has not begun."""
    try:
        yield
    finally:
        for future in futures:
            future.cancel()


def _executor_for(workers: int | Executor) -> tuple[Executor | None, int]:
    """The executor, if any, and the number of parts to cut a batch objective's points into."""
    if hasattr(workers, "submit"):
        return workers, getattr(workers, "_max_workers", None) or os.cpu_count() or 1  # type: ignore[return-value]
    count = count_workers(workers)
    if count == 1:
        return None, 1
    from joblib.externals.loky import (
        ProcessPoolExecutor,
    )  # not the reusable one, which joblib takes for its own

    return ProcessPoolExecutor(count), count


def count_workers(workers: Any) -> int:
    """The number of processes meant, -1 standing for every core."""
    check_count("workers", workers, -1, MAX_WORKERS)
    if workers == 0:
        raise InputError("workers must be at least 1, or -1 for every core")
    if workers > 0:
        return workers
    from joblib import cpu_count

    return cpu_count()


class _Picklable:
    """A function that any executor can send to a process, even if it is a lambda or a closure."""

    def __init__(self, function: Callable[[Array], Outputs]) -> None:
        self._function = function
        self._bytes: bytes | None = None

    def __call__(self, x: Array) -> Outputs:
        return self._function(x)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        if self._bytes is None:
            self._bytes = cloudpickle.dumps(self._function)
        return cloudpickle.loads, (self._bytes,)
