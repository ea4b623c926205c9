"""The result of a comparison."""

import warnings
from collections.abc import Iterable
from functools import cached_property

import pandas as pd

from .._support import FilePath, InputError
from . import _scores, _statistics
from ._centre_bias import centre_bias
from ._folder import PLAN, Folder
from ._records import Plan, Record
from ._verdict import verdict


class Study:
    """Every run of a comparison, and what they show. Made by `compare` or `Study.load`.

    A run's gap is its distance from the problem's best known value, divided by that value unless
    it is zero. Without a best known value, the best that the study found takes its place. A run
    reaches the target when it is feasible with a gap of at most the study's tolerance.

    Ranks and tests order the runs on a problem thus: those that reached the target, soonest first;
    other feasible runs, by value; infeasible runs, by violation; and last, runs that raised.
    """

    def __init__(self, plan: Plan, records: Iterable[Record]) -> None:
        self._plan = plan
        self._records = sorted(records, key=lambda record: record.key)
        self._cells: dict[tuple[str, str], list[Record]] = {}
        for record in self._records:
            self._cells.setdefault((record.problem, record.method), []).append(record)
        self._methods = [
            method.name
            for method in plan.methods
            if all((problem.name, method.name) in self._cells for problem in plan.problems)
        ]
        if not self._methods:
            raise InputError("no method has run on every problem yet; resume the study first")
        if left_out := [method.name for method in plan.methods if method.name not in self._methods]:
            warnings.warn(f"left out, as not yet run on every problem: {', '.join(left_out)}", stacklevel=2)

    @classmethod
    def load(cls, folder: FilePath) -> "Study":
        """Open a study's folder, even while it is being written. None of the study's code is needed."""
        stored = Folder(folder)
        if stored.plan is None:
            raise InputError(f"this is not a study's folder: it has no {PLAN}", folder)
        return cls(stored.plan, stored.records.values())

    @property
    def seed(self) -> int:
        """The seed that repeats the study."""
        return self._plan.settings.seed

    @property
    def runs(self) -> pd.DataFrame:
        """One row for each run.

        Columns: problem, method, run, seed, fun, gap, constr_violation, feasible, success,
        evals_to_target, nfev, seconds, error (empty unless the run raised), x and auc.
        """
        return pd.concat([contest.table for contest in self._contests], ignore_index=True)

    def summary(self) -> pd.DataFrame:
        """One row for each problem and method. The same seed gives the same table; see `timing` for time.

        Returns
        -------
        pandas.DataFrame
            `runs`, and how many `failed` by raising. `best`, `mean` and `std` of the feasible runs.
            `median` of all runs, with infeasible and failed ones worst, and its `gap`.
            `feasible_rate` and `success_rate`. `evals_to_target`, the median of the successful runs.
            `ert`, the expected running time: evaluations spent for each success. `auc`, the mean
            area under the convergence curve.
        """
        budget = self._plan.settings.max_evals
        return pd.DataFrame([row for contest in self._contests for row in _scores.summarize(contest, budget)])

    def timing(self) -> pd.DataFrame:
        """The median wall time of a run, in `seconds`, in the rows of `summary`."""
        return self.runs.groupby(["problem", "method"], sort=False, as_index=False)["seconds"].median()

    def ranks(self) -> pd.DataFrame:
        """Each method's `mean_rank` over the problems, best first, and its rates over all its runs."""
        rates = self.runs.groupby("method", sort=False)[["feasible", "success"]].mean().add_suffix("_rate")
        rates.insert(0, "mean_rank", self._problem_ranks.mean())
        return rates.sort_values("mean_rank", kind="stable").reset_index()

    def friedman(self) -> _statistics.Friedman:
        """Friedman's test over the problems: its `statistic` and `p`, and Nemenyi's `critical_difference`."""
        return self._friedman

    def pairwise(self) -> pd.DataFrame:
        """Mann-Whitney tests of each `method` against each `other` one on each problem.

        `a12` is the chance that a run of `method` beats a run of `other`. `p_holm` is `p` corrected
        for all pairs on that problem. `outcome`, at the 5% level, is "better", "worse",
        "not significant" or "too few runs".
        """
        return self._pairwise.copy()

    def pairwise_overall(self) -> pd.DataFrame:
        """Wilcoxon signed-rank tests of each pair over the problems, laid out like `pairwise`."""
        return self._pairwise_overall.copy()

    def centre_bias(self) -> pd.DataFrame:
        """Each method's median error on a sphere at the origin and moved, and whether it grows over tenfold.

        The table is empty unless the study was run with the check.
        """
        return centre_bias(self._records, self._methods)

    def verdict(self) -> str:
        """A few plain sentences on which method did best, and how sure that is."""
        return verdict(self)

    def report(self, folder: FilePath) -> None:
        """Write ``report.html`` and the tables, as CSV and LaTeX, into `folder`."""
        from ._report import write_report

        write_report(self, folder)

    def __repr__(self) -> str:
        runs = sum(len(contest.records) for contest in self._contests)
        return f"<Study: {runs} runs, {len(self._contests)} problems, {len(self._methods)} methods>"

    @cached_property
    def _contests(self) -> list[_scores.Contest]:
        return [
            _scores.judge(
                problem,
                [record for method in self._methods for record in self._cells[problem.name, method]],
                self._plan.settings,
            )
            for problem in self._plan.problems
        ]

    @cached_property
    def _places(self) -> _statistics.Places:
        return {contest.problem.name: contest.places_by_method() for contest in self._contests}

    @cached_property
    def _problem_ranks(self) -> pd.DataFrame:
        return _statistics.problem_ranks(self._places)

    @cached_property
    def _friedman(self) -> _statistics.Friedman:
        return _statistics.friedman(self._problem_ranks)

    @cached_property
    def _pairwise(self) -> pd.DataFrame:
        return _statistics.pairwise(self._places)

    @cached_property
    def _pairwise_overall(self) -> pd.DataFrame:
        return _statistics.pairwise_overall(self._places)
