"""The result of a comparison."""

import textwrap
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support import FilePath, InputError, check_choice, table_html, table_text
from . import _report
from ._analysis import Findings, Friedman, counted, verdict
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

    Parameters
    ----------
    plan, records
        What was asked for, and the runs. `compare` and `load` supply both.

    Examples
    --------
    >>> study = wildtune.compare("spring", ["sfs", "random"], runs=4, max_evals=600, seed=0)
    >>> study
    <Study: 8 runs, 1 problem, 2 methods>
    >>> study.runs["method"].value_counts().to_dict()
    {'sfs': 4, 'random': 4}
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
        """Open a study's `folder`, even while it is being written. None of the study's code is needed.

        Examples
        --------
        >>> _ = wildtune.compare("spring", "sfs", runs=2, max_evals=100, centre_bias=False, out="study")
        >>> wildtune.Study.load("study")
        <Study: 2 runs, 1 problem, 1 method>
        """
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

        Examples
        --------
        >>> study = wildtune.compare("spring", ["sfs", "random"], runs=4, max_evals=600, seed=0)
        >>> study.summary()["feasible_rate"].tolist()
        [1.0, 1.0]
        """
        return self._findings.summary.copy()

    def timing(self) -> pd.DataFrame:
        """The median wall time of a run, in `seconds`, in the rows of `summary`.

        Runs that go in lockstep, as the five's do on design problems and test functions, share their time
        equally. Each would take up to twice as long alone.

        Examples
        --------
        >>> study = wildtune.compare("spring", "sfs", runs=2, max_evals=100, seed=0)
        >>> list(study.timing())
        ['problem', 'method', 'seconds']
        """
        return self._findings.timing.copy()

    def ranks(self) -> pd.DataFrame:
        """Each method's `mean_rank` over the problems, best first, and its rates over all its runs.

        Examples
        --------
        >>> study = wildtune.compare("spring", ["sfs", "random"], runs=4, max_evals=600, seed=0)
        >>> study.ranks()["method"].tolist()
        ['sfs', 'random']
        """
        return self._findings.ranks.copy()

    def friedman(self) -> Friedman:
        """Friedman's test over the problems: its `statistic` and `p`, and Nemenyi's `critical_difference`.

        Examples
        --------
        >>> problems = ["spring", "welded_beam"]
        >>> study = wildtune.compare(problems, ["sfs", "paddy", "whale"], runs=1, max_evals=50, seed=0)
        >>> round(study.friedman().critical_difference, 2)
        2.34
        """
        return self._findings.friedman

    def pairwise(self) -> pd.DataFrame:
        """Mann-Whitney tests of each `method` against each `other` one on each problem.

        `a12` is the chance that a run of `method` beats a run of `other`. `p_holm` is `p` corrected
        for all pairs on that problem. `outcome`, at the 5% level, is "better", "worse",
        "not significant" or "too few runs".

        Examples
        --------
        >>> study = wildtune.compare("spring", ["sfs", "random"], runs=4, max_evals=600, seed=0)
        >>> study.pairwise()[["method", "other", "outcome"]].values.tolist()
        [['sfs', 'random', 'better']]
        """
        return self._findings.pairwise.copy()

    def pairwise_overall(self) -> pd.DataFrame:
        """Wilcoxon signed-rank tests of each pair over the problems, laid out like `pairwise`.

        Examples
        --------
        >>> problems = ["spring", "welded_beam"]
        >>> study = wildtune.compare(problems, ["sfs", "random"], runs=2, max_evals=600, seed=0)
        >>> study.pairwise_overall()[["wins", "losses", "outcome"]].values.tolist()
        [[2, 0, 'too few problems']]
        """
        return self._findings.pairwise_overall.copy()

    def centre_bias(self) -> pd.DataFrame:
        """Each method's median error on a sphere at the origin and moved, and whether it grows over tenfold.

        The table is empty unless the study was run with the check.

        Examples
        --------
        >>> study = wildtune.compare("spring", "whale", runs=1, max_evals=100, centre_bias=True, seed=0)
        >>> study.centre_bias()["biased"].tolist()
        [True]
        """
        return self._findings.centre_bias.copy()

    def published(self) -> pd.DataFrame:
        """What a competition's best entries reached on the problems that come with such results.

        Columns: problem, method, runs, max_evals, feasible_rate, best and median.

        Examples
        --------
        >>> study = wildtune.compare("rc20", "sfs", runs=1, max_evals=100, seed=0)
        >>> study.published()["method"].tolist()
        ['SASS', 'COLSHADE', 'sCMAgES']
        """
        return self._findings.published.copy()

    def verdict(self) -> str:
        """A few plain sentences on what the runs settle or, if nothing, on how many runs might.

        Examples
        --------
        >>> study = wildtune.compare("spring", ["sfs", "random"], runs=4, max_evals=600, seed=0)
        >>> study.verdict()
        'sfs is significantly better than random. ...'
        """
        return verdict(self._findings)

    def report(self, folder: FilePath) -> None:
        """Write ``report.html`` into `folder`, with the tables as CSV and LaTeX, and ``iohanalyzer.zip``.

        Examples
        --------
        >>> study = wildtune.compare("spring", "sfs", runs=2, max_evals=100, seed=0)
        >>> study.report("study")
        """
        _report.write_report(self._findings, folder)

    def to_iohanalyzer(self, path: FilePath) -> None:
        """Write every run's gaps to `path`, as a zip file in the form that IOHanalyzer reads.

        Examples
        --------
        >>> study = wildtune.compare("spring", "sfs", runs=2, max_evals=100, seed=0)
        >>> study.to_iohanalyzer("runs.zip")
        """
        _report.write_iohanalyzer(self._findings, path)

    def plot(self, ax: Any = None, *, kind: str = "convergence", problem: str | None = None) -> "Figure":
        """Draw one of the report's pictures, and return its figure.

        Parameters
        ----------
        ax
            A Matplotlib axes to draw on. The convergence on several problems takes one for each.
        kind
            ``"convergence"`` on each problem, the share of ``"targets"`` reached as COCO draws it, or
            the critical-difference diagram of the ``"ranks"``.
        problem
            Draw the convergence or the targets of this problem alone.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> study = wildtune.compare(["spring", "gear_train"], "sfs", runs=2, max_evals=100, seed=0)
        >>> ax = Figure().subplots()
        >>> study.plot(ax, problem="spring").axes[0].get_title()
        'spring'
        """
        check_choice("kind of plot", kind, ["convergence", "targets", "ranks"])
        found, settings = self._findings, self._findings.plan.settings
        if problem is not None:
            check_choice("problem", problem, list(self.best_known))
        shown = [each for each in found.problems if problem in (None, each.problem.name)]
        axes, wanted = [] if ax is None else list(np.ravel(ax)), len(shown) if kind == "convergence" else 1
        if axes and len(axes) != wanted:
            hint = "; give one for each problem, or choose one with problem=NAME" * (wanted > 1)
            raise InputError(f"this plot takes {wanted} axes, not {len(axes)}{hint}")
        if kind == "convergence":
            return _report.convergence(shown, found.methods, settings, axes)
        if kind == "targets":
            return _report.evaluations_to_target(shown, found.methods, settings.max_evals, *axes)
        if min(len(shown), len(found.methods)) < 2:
            raise InputError("the diagram of ranks needs at least two problems and two methods")
        return _report.critical_difference(found.ranks, found.friedman.critical_difference, *axes)

    def __str__(self) -> str:
        table = table_text(*_report.cells(_report.overview(self._findings)))
        return (
            table + "\n" + textwrap.fill(self.verdict(), 100, break_on_hyphens=False, break_long_words=False)
        )

    def _repr_html_(self) -> str:
        return table_html(*_report.cells(_report.overview(self._findings)), self.verdict())

    def __repr__(self) -> str:
        found = self._findings
        counts = {"run": len(found.runs), "problem": len(found.problems), "method": len(found.methods)}
        return f"<Study: {', '.join(counted(number, noun) for noun, number in counts.items())}>"
