"""Getting a problem's readings at points: in this process, on workers, or back from a journal."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, as_completed
from contextlib import contextmanager
from itertools import takewhile
from typing import Any

import numpy as np

from .._support import Array, InputError, check_count
from ..problem import Problem, _Reading
from ._journal import Journal

MAX_WORKERS = 1024


class Reader:
    """Reads batches with the same result, in the same order, however the work is shared out."""

    def __init__(self, problem: Problem, workers: int | Executor = 1, journal: Journal | None = None) -> None:
        self._problem = problem
        self._journal = journal
        self._executor, self._shares = _executor_for(workers)
        self._task = _Portable(problem._read)
        self._borrowed = self._executor is workers

    def close(self) -> None:
        """End the worker processes, unless they are the user's."""
        if self._executor is not None and not self._borrowed:
            self._executor.shutdown(wait=False)

    def read(self, points: Array, readings: list[_Reading]) -> None:
        """Fill `readings` in order. After Ctrl-C it holds those of the first points, as far as they got."""
        if self._journal is not None or self._executor is not None:
            self._read_in_pieces(points, readings)
        elif self._problem.batch:
            readings.append(self._problem._read(points))
        else:
            for x in points:
                readings.append(self._problem._read(x))

    def _read_in_pieces(self, points: Array, readings: list[_Reading]) -> None:
        done = [self._journal.recall(x) if self._journal else None for x in points]
        wanted = [row for row, reading in enumerate(done) if reading is None]
        try:
            if self._executor is None:
                for piece in self._cut(wanted):
                    self._keep(points, piece, self._problem._read(points[piece]), done)
            else:
                futures = {
                    self._executor.submit(self._task, points[piece]): piece for piece in self._cut(wanted)
                }
                with _cancelling(futures):
                    for future in as_completed(futures):
                        self._keep(points, futures[future], future.result(), done)
        finally:
            readings.extend(takewhile(bool, done))  # type: ignore[arg-type]

    def _cut(self, rows: list[int]) -> list[Any]:
        """What each call of the objective gets: one row or, for a batch problem, a share of them."""
        if not self._problem.batch or not rows:
            return rows
        return np.array_split(rows, min(self._shares, len(rows)))

    def _keep(self, points: Array, piece: Any, reading: _Reading, done: list[_Reading | None]) -> None:
        """File a piece's reading point by point."""
        count = np.size(piece)
        fun, inequalities, equalities = (
            np.reshape(part, (count, np.size(part) // count)) for part in reading
        )
        for index, row in enumerate(np.ravel(piece)):
            done[row] = single = (fun.item(index), inequalities[index], equalities[index])
            if self._journal:
                self._journal.record(points[row], single)


@contextmanager
def _cancelling(futures: Iterable[Future[_Reading]]) -> Iterator[None]:
    """After an error or Ctrl-C, drop the work that has not begun."""
    try:
        yield
    finally:
        for future in futures:
            future.cancel()


def _executor_for(workers: int | Executor) -> tuple[Executor | None, int]:
    """The executor, if any, and the number of pieces to cut a batch objective's points into."""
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


class _Portable:
    """A function that any executor can send to a process, even if it is a lambda or a closure."""

    def __init__(self, function: Callable[[Array], _Reading]) -> None:
        self._function = function
        self._bytes: bytes | None = None

    def __call__(self, x: Array) -> _Reading:
        return self._function(x)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        if self._bytes is None:
            self._bytes = cloudpickle.dumps(self._function)
        return cloudpickle.loads, (self._bytes,)
