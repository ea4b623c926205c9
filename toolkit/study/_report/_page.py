"""A study as one HTML page, with its tables beside it as CSV and LaTeX."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd

from ..._support import FilePath, Page, write_text
from .._analysis import AREA_STEPS, SOLVED, Findings, Results, counted, seen_from, verdict
from .._execution import EXPORT, REPORT, TABLES
from .._plan import CHECK_DIMENSION, CHECK_EVALS, CHECK_RUNS
from . import _plots
from ._iohanalyzer import write_iohanalyzer
from ._tables import as_csv, as_latex, beside_published, cells

_PANELS_IN_A_FIGURE = 12
_MOST_VALUES_SHOWN = 30
_MOST_ERRORS_SHOWN = 20
_METHODS_IN_A_TABLE = 7
_MARKS = {"better": "+", "worse": "\N{MINUS SIGN}", "too few runs": "?", "not significant": "="}


def write_report(study: Findings, folder: FilePath) -> None:
    for name in TABLES:
        table = getattr(study, name)
        if not table.empty:
            write_text(Path(folder, f"{name}.csv"), as_csv(table))
            if name != "runs":
                write_text(Path(folder, f"{name}.tex"), as_latex(table))
    write_iohanalyzer(study, Path(folder, EXPORT))
    page = Page("Comparison of optimizers")
    for section in (_opening, _curves, _tests, _bias, _failures, _problems, _repetition):
        section(page, study)
    page.save(Path(folder, REPORT))


def _opening(page: Page, study: Findings) -> None:
    runs, settings = study.runs, study.plan.settings
    page.verdict(verdict(study), good=runs["feasible"].any() and not (runs["error"] != "").any())
    page.paragraph(
        f"{counted(len(study.methods), 'method')} on {counted(len(study.problems), 'problem')}: "
        f"{counted(len(runs), 'run')} of up to {settings.max_evals:,} evaluations. A run's gap is its "
        "distance from the best known value, relative unless that value is zero, and its target is a "
        f"feasible point with a gap of at most {settings.tolerance:g}. Runs that reach the target rank "
        "first, the sooner the better; then come other feasible runs by value, infeasible runs by "
        "violation, and failed runs. Tests are two-sided, at the 5% level."
    )
    page.table(*cells(study.ranks))


def _curves(page: Page, study: Findings) -> None:
    problems, methods, settings = study.problems, study.methods, study.plan.settings
    sheets = [problems[at : at + _PANELS_IN_A_FIGURE] for at in range(0, len(problems), _PANELS_IN_A_FIGURE)]
    marks = f"The black line is the target. Smaller gaps than {_plots.SMALLEST_GAP:g} are drawn as that."
    page.heading("Convergence")
    for sheet in sheets:
        caption = "The median gap and its quartiles, from where that share of the runs is feasible."
        page.figure(_plots.convergence(sheet, methods, settings), f"{caption} {marks}")
    page.heading("Evaluations to target")
    page.figure(
        _plots.evaluations_to_target(problems, methods, settings.max_evals),
        "The share of 51 target gaps, from 100 to 1e-8, that have been reached, over all runs on all "
        "problems, as COCO draws it. Higher and further left is better.",
    )
    page.heading("Final gaps")
    for sheet in sheets:
        caption = (
            "The median, quartiles and range of the feasible runs; "
            "\N{MULTIPLICATION SIGN}n counts the infeasible and failed ones."
        )
        page.figure(_plots.boxes(sheet, methods, settings), f"{caption} {marks}")


def _tests(page: Page, study: Findings) -> None:
    if len(study.methods) < 2:
        return
    page.heading("Significance")
    ranks, test = study.ranks, study.friedman
    leader = ranks["method"].iloc[0]
    if len(study.problems) < 2:
        page.paragraph("Friedman's test and the critical-difference diagram need two problems or more.")
        page.paragraph("Mann-Whitney tests with Holm's correction. A12 is the chance of the better run.")
        page.table(*cells(study.pairwise.drop(columns="problem")))
        return
    if len(ranks) > 2:
        page.paragraph(
            f"Friedman's test, corrected for ties: statistic {test.statistic:.3g}, p = {test.p:.2g}."
        )
    page.figure(
        _plots.critical_difference(ranks, test.critical_difference),
        "Lower is better. Nemenyi's test cannot tell apart methods that a black bar joins.",
    )
    page.heading(f"{leader} against the others, on each problem", level=3)
    page.paragraph(
        f"A12, the chance that a run of {leader} beats a run of the other. By the Mann-Whitney test with "
        "Holm's correction for all pairs on that problem, + is significantly better, \N{MINUS SIGN} "
        "significantly worse, = neither, and ? has too few runs to test. pairwise.csv has every pair."
    )
    tests = seen_from(leader, study.pairwise)
    tests["cell"] = [f"{row.a12:.2f}\N{NO-BREAK SPACE}{_MARKS[row.outcome]}" for row in tests.itertuples()]
    others = list(ranks["method"].iloc[1:])
    for at in range(0, len(others), _METHODS_IN_A_TABLE):
        shown = others[at : at + _METHODS_IN_A_TABLE]
        page.table(
            ["problem", *shown],
            [
                [problem, *rows.set_index("other")["cell"][shown]]
                for problem, rows in tests.groupby("problem", sort=False)
            ],
        )
    page.heading(f"{leader} against the others, over the problems", level=3)
    page.paragraph(
        "Wilcoxon's signed-rank test on each problem's A12, with Holm's correction for all pairs. "
        "pairwise_overall.csv has every pair."
    )
    page.table(*cells(seen_from(leader, study.pairwise_overall).drop(columns="method")))


def _bias(page: Page, study: Findings) -> None:
    table = study.centre_bias
    if not table.empty:
        page.heading("Centre bias")
        page.paragraph(
            f"The median error of {CHECK_RUNS} runs of {CHECK_EVALS:,} evaluations on the "
            f"{CHECK_DIMENSION}-D sphere, with the optimum at the origin and moved. Errors under "
            f"{SOLVED:g} count as that. A method whose error grows over tenfold looks better "
            "on test functions centred on the origin than it will be on real problems."
        )
        page.table(*cells(table))


def _failures(page: Page, study: Findings) -> None:
    runs = study.runs
    failed = runs[runs["error"] != ""].value_counts(["problem", "method", "error"]).reset_index(name="runs")
    if not failed.empty:
        page.heading("Failed runs")
        page.paragraph("The commonest errors. runs.csv has each failed run with its seed.")
        page.table(*cells(failed.head(_MOST_ERRORS_SHOWN)))


def _problems(page: Page, study: Findings) -> None:
    page.heading("Results and best designs")
    page.paragraph(
        "Best, mean and std are of the feasible runs. The median and its gap count the others as worst. "
        "To target is the median evaluations of the successful runs, and ERT the evaluations spent for "
        "each success. AUC is the area between the best value so far and the best known, in "
        f"{AREA_STEPS} equal steps of the budget; smaller is better. Seconds is the median time of a run. "
        "Runs of the five that went in lockstep share their time, and would each take longer alone."
    )
    summary = study.summary.merge(study.timing)
    if summary["runs"].nunique() == 1 and not summary["failed"].any():
        summary = summary.drop(columns=["runs", "failed"])
    for results in study.problems:
        page.heading(results.problem.name, level=3)
        page.table(*cells(summary[summary["problem"] == results.problem.name].drop(columns="problem")))
        _published(page, study, results)
        _best_design(page, results)


def _published(page: Page, study: Findings, results: Results) -> None:
    if published := results.problem.published:
        table = beside_published(study, results.problem.name)
        page.paragraph(f"Beside the published results. {published.source} {published.note}")
        page.table(*cells(table))
        if published.max_evals != study.plan.settings.max_evals:
            page.paragraph("The budgets differ, so the rows are not on equal terms.")


def _best_design(page: Page, results: Results) -> None:
    best, known = results.best(), results.problem.best_known
    if best is None:
        return
    reference = "No best value is known." if known is None else f"The best known is {known:.10g}."
    kind = "Best design" if best.feasible else "No feasible design was found. The nearest"
    page.paragraph(f"{kind}: {best.fun:.10g}, by {best.method} with seed {best.seed}. {reference}")
    for names, values, style in [
        (results.problem.variables, results.problem.decoded(best.x), ".10g"),
        (
            [f"g{index + 1} \N{LESS-THAN OR EQUAL TO} 0" for index in range(best.inequalities.size)],
            best.inequalities,
            ".3g",
        ),
        ([f"h{index + 1} = 0" for index in range(best.equalities.size)], best.equalities, ".3g"),
    ]:
        if names:
            shown = slice(_MOST_VALUES_SHOWN)
            more = [f"and {len(names) - _MOST_VALUES_SHOWN} more"] if len(names) > _MOST_VALUES_SHOWN else []
            texts = [
                each if isinstance(each, str) else format(each + 0.0, style)
                for each in np.asarray(values, object)[shown]
            ]
            page.table([*names[shown], *more], [texts])


def _repetition(page: Page, study: Findings) -> None:
    plan = study.plan
    page.heading("To repeat this study")
    page.code(_invocation(study))
    page.paragraph(
        f"Each run's seed follows from the study's seed, {plan.settings.seed}, the names of its problem and "
        "method, and its number. runs.csv lists them."
    )
    for method in plan.methods:
        page.paragraph(f"{method.name}: {method.settings}")
    page.table(*cells(pd.DataFrame(plan.versions).fillna("-")))


def _invocation(study: Findings) -> str:
    """The command, or the Python call when a problem or a method was given as an object."""
    plan = study.plan
    options = {"runs": int(study.runs["run"].max()) + 1, **vars(plan.settings)}
    checked = not study.centre_bias.empty
    problems, methods = (
        list(dict.fromkeys(entry.source or entry.name for entry in entries))
        for entries in (plan.problems, plan.methods)
    )
    if all(entry.source for entries in (plan.problems, plan.methods) for entry in entries):
        words = [word for method in methods for word in ("--method", method)]
        words += [
            word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", str(value))
        ]
        return shlex.join(["wildtune", "compare", *problems, *words, *["--centre-bias"] * checked])
    keywords = ", ".join(f"{name}={value}" for name, value in options.items())
    keywords += ", centre_bias=True" * checked
    return (
        f"problems = ...  # {', '.join(problems)}\n"
        f"methods = ...  # {', '.join(methods)}\n"
        f"wildtune.compare(problems, methods, {keywords})"
    )
