"""All that is worked out from a study's records. Each table is made when it is first asked for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from .._execution import Record
from .._plan import Plan
from . import _statistics
from ._centre_bias import centre_bias
from ._results import Results, rank_runs, summarize


@dataclass(frozen=True)
class Findings:
    """What the verdict and the report are made from. `Study` says what each table holds."""

    plan: Plan
    records: Sequence[Record]

    @cached_property
    def methods(self) -> list[str]:
        """Those that have run on every problem."""
        return [
            method.name
            for method in self.plan.methods
            if all((problem.name, method.name) in self._grouped for problem in self.plan.problems)
        ]

    @cached_property
    def problems(self) -> list[Results]:
        return [
            rank_runs(
                problem,
                [record for method in self.methods for record in self._grouped[problem.name, method]],
                self.plan.settings,
            )
            for problem in self.plan.problems
        ]

    @cached_property
    def runs(self) -> pd.DataFrame:
        return pd.concat([results.table for results in self.problems], ignore_index=True)

    @cached_property
    def summary(self) -> pd.DataFrame:
        budget = self.plan.settings.max_evals
        return pd.DataFrame([row for results in self.problems for row in summarize(results, budget)])

    @cached_property
    def timing(self) -> pd.DataFrame:
        return self.runs.groupby(["problem", "method"], sort=False, as_index=False)["seconds"].median()

    @cached_property
    def ranks(self) -> pd.DataFrame:
        rates = self.runs.groupby("method", sort=False)[["feasible", "success"]].mean().add_suffix("_rate")
        rates.insert(0, "mean_rank", self._problem_ranks.mean())
        return rates.sort_values("mean_rank", kind="stable").reset_index()

    @cached_property
    def friedman(self) -> _statistics.Friedman:
        return _statistics.friedman(self._problem_ranks)

    @cached_property
    def pairwise(self) -> pd.DataFrame:
        return _statistics.pairwise(self._places)

    @cached_property
    def pairwise_overall(self) -> pd.DataFrame:
        return _statistics.pairwise_overall(self._places)

    @cached_property
    def centre_bias(self) -> pd.DataFrame:
        return centre_bias(self.records, self.methods)

    @cached_property
    def published(self) -> pd.DataFrame:
        rows = [
            (
                problem.name,
                each.method,
                at.runs,
                at.max_evals,
                each.feasible / at.runs,
                each.best,
                each.median,
            )
            for problem in self.plan.problems
            if (at := problem.published)
            for each in at.results
        ]
        columns = ["problem", "method", "runs", "max_evals", "feasible_rate", "best", "median"]
        return pd.DataFrame(rows, columns=columns).astype({"best": float, "median": float})

    @cached_property
    def _grouped(self) -> dict[tuple[str, str], list[Record]]:
        grouped = defaultdict(list)
        for record in sorted(self.records, key=lambda record: record.key):
            grouped[record.problem, record.method].append(record)
        return dict(grouped)

    @cached_property
    def _places(self) -> _statistics.Places:
        return {results.problem.name: results.places_by_method() for results in self.problems}

    @cached_property
    def _problem_ranks(self) -> pd.DataFrame:
        return _statistics.problem_ranks(self._places)
