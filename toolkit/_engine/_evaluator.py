"""Calls the user's functions, in this process or on workers, unless a journal has the answer."""

from itertools import takewhile
from typing import Any

import numpy as np

from .._support import Array
from ..problem import Outputs, Problem
from ._journal import Journal
from ._workers import Workers


class Evaluator:
    """Evaluates batches with the same result, in the same order, however the work is shared out."""

    def __init__(self, problem: Problem, workers: Any = 1, journal: Journal | None = None) -> None:
        self.journal = journal
        self._problem = problem
        self._workers = Workers(workers, problem._call)

    def close(self) -> None:
        """End the worker processes, unless they are the user's."""
        self._workers.close()

    def evaluate(self, points: Array, outputs: list[Outputs]) -> None:
        """Fill `outputs` in order. After Ctrl-C it holds those of the first points, as far as they got."""
        if self.journal is not None or not self._workers.alone:
            self._evaluate_in_parts(points, outputs)
        elif self._problem.batch:
            outputs.append(self._problem._call(points))
        else:
            self._problem._call_each(points, outputs)

    def _evaluate_in_parts(self, points: Array, outputs: list[Outputs]) -> None:
        done = [self.journal.recall(x) if self.journal else None for x in points]
        parts = self._split([row for row, output in enumerate(done) if output is None])
        try:
            self._workers.run(
                [points[part] for part in parts],
                lambda index, output: self._store(points, parts[index], output, done),
            )
        finally:
            outputs.extend(takewhile(bool, done))  # type: ignore[arg-type]

    def _split(self, rows: list[int]) -> list[Any]:
        """What each call of the objective gets: one row or, for a batch problem, a share of them."""
        if not self._problem.batch or not rows:
            return rows
        return np.array_split(rows, min(self._workers.count, len(rows)))

    def _store(self, points: Array, part: Any, output: Outputs, done: list[Outputs | None]) -> None:
        """Split the outputs of one call by point, and write each point to the journal."""
        count = np.size(part)
        fun, inequalities, equalities = (np.reshape(each, (count, np.size(each) // count)) for each in output)
        for index, row in enumerate(np.ravel(part)):
            done[row] = single = (fun.item(index), inequalities[index], equalities[index])
            if self.journal:
                self.journal.record(points[row], single)
