"""The result of a comparison."""

import textwrap
import warnings
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from .._support import FilePath, InputError, table_text
from . import _report
from ._analysis import Findings, Friedman, verdict
from ._execution import PLAN, Folder, Record
from ._plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Study:
    """Every run of a comparison, and what they show. Made by `compare` or `Study.load`.

    A run's gap is its distance from the problem's best known value, divided by that value unless
    it is zero. Without a best known value, the best that the study found takes its place. A run
    reaches the target when it is feasible with a gap of at most the study's tolerance.

    Ranks and tests order the runs on a problem thus: those that reached the target, soonest first;
    other feasible runs, by value; infeasible runs, by violation; and last, runs that raised.
    """

    def __init__(self, plan: Plan, records: Iterable[Record]) -> None:
        self._findings = Findings(plan, list(records))
        complete = self._findings.methods
        if not complete:
            raise InputError("no method has run on every problem yet; resume the study first")
        if left_out := [method.name for method in plan.methods if method.name not in complete]:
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
        return self._findings.plan.settings.seed

    @property
    def best_known(self) -> dict[str, float | None]:
        """Each problem's name, and its best known value if it has one."""
        return {problem.name: problem.best_known for problem in self._findings.plan.problems}

    @property
    def runs(self) -> pd.DataFrame:
        """One row for each run.

        Columns: problem, method, run, seed, fun, gap, constr_violation, feasible, success,
        evals_to_target, nfev, seconds, error (empty unless the run raised), x and auc.
        """
        return self._findings.runs.copy()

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
        return self._findings.summary.copy()

    def timing(self) -> pd.DataFrame:
        """The median wall time of a run, in `seconds`, in the rows of `summary`."""
        return self._findings.timing.copy()

    def ranks(self) -> pd.DataFrame:
        """Each method's `mean_rank` over the problems, best first, and its rates over all its runs."""
        return self._findings.ranks.copy()

    def friedman(self) -> Friedman:
        """Friedman's test over the problems: its `statistic` and `p`, and Nemenyi's `critical_difference`."""
        return self._findings.friedman

    def pairwise(self) -> pd.DataFrame:
        """Mann-Whitney tests of each `method` against each `other` one on each problem.

        `a12` is the chance that a run of `method` beats a run of `other`. `p_holm` is `p` corrected
        for all pairs on that problem. `outcome`, at the 5% level, is "better", "worse",
        "not significant" or "too few runs".
        """
        return self._findings.pairwise.copy()

    def pairwise_overall(self) -> pd.DataFrame:
        """Wilcoxon signed-rank tests of each pair over the problems, laid out like `pairwise`."""
        return self._findings.pairwise_overall.copy()

    def centre_bias(self) -> pd.DataFrame:
        """Each method's median error on a sphere at the origin and moved, and whether it grows over tenfold.

        The table is empty unless the study was run with the check.
        """
        return self._findings.centre_bias.copy()

    def published(self) -> pd.DataFrame:
        """What a competition's best entries reached on the problems that come with such results.

        Columns: problem, method, runs, max_evals, feasible_rate, best and median.
        """
        return self._findings.published.copy()

    def verdict(self) -> str:
        """A few plain sentences on what the runs settle or, if nothing, on how many runs might."""
        return verdict(self._findings)

    def report(self, folder: FilePath) -> None:
        """Write ``report.html`` into `folder`, with the tables as CSV and LaTeX, and ``iohanalyzer.zip``."""
        _report.write_report(self._findings, folder)

    def to_iohanalyzer(self, path: FilePath) -> None:
        """Write every run's gaps to `path`, as a zip file in the form that IOHanalyzer reads."""
        _report.write_iohanalyzer(self._findings, path)

    def plot(self) -> "Figure":
        """Draw each method's convergence on each problem."""
        return _report.convergence(
            self._findings.problems, self._findings.methods, self._findings.plan.settings
        )

    def __str__(self) -> str:
        table = table_text(*_report.cells(_report.overview(self._findings)))
        return (
            table + "\n" + textwrap.fill(self.verdict(), 100, break_on_hyphens=False, break_long_words=False)
        )

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.verdict())}</p>\n{_report.as_html(_report.overview(self._findings))}"

    def __repr__(self) -> str:
        found = self._findings
        return (
            f"<Study: {len(found.runs)} runs, {len(found.problems)} problems, {len(found.methods)} methods>"
        )
