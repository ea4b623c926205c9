"""wildtune compare"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import wildtune

from . import _options
from ._console import INTERRUPTED, NOT_MET, note, note_seed, print_json, print_table

if TYPE_CHECKING:
    from wildtune import Study


def compare(
    problems: Annotated[
        list[str],
        typer.Argument(
            metavar="PROBLEM...", help="Problems or suites from `wildtune list`, or your own as FILE.py:NAME."
        ),
    ],
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Repeat for each method: ours (sfs, paddy:paper, sfs:population=40), a rival (cma), "
            "a group (five, five:paper, rivals) or FILE.py:NAME.  [default: five]",
        ),
    ] = None,
    runs: _options.Runs = 10,
    max_evals: _options.MaxEvals = 10_000,
    seed: _options.Seed = None,
    tolerance: Annotated[
        float, typer.Option(metavar="GAP", help="The gap to the best known value that counts as success.")
    ] = 1e-4,
    centre_bias: Annotated[
        bool | None,
        typer.Option(help="Check each method for a pull towards the origin.  [default: with --out]"),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Store each run here, then the report. The same command resumes."
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Processes to use; -1 for every core.  [default: several for a long study of built-in "
            "problems and methods, otherwise 1]",
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
    ] = None,
    as_json: _options.Json = False,
) -> None:
    """Compare optimizers over many seeds, with equal budgets and significance tests.

    Example: wildtune compare welded_beam spring --method five --method de --out study
    """
    assert runs is not None and max_evals is not None
    try:
        with redirect_stdout(sys.stderr):  # what the user's code prints is no part of the result
            study = wildtune.compare(
                problems,
                method or None,
                runs=runs,
                max_evals=max_evals,
                seed=seed,
                tolerance=tolerance,
                centre_bias=centre_bias,
                out=out,
                workers=workers,
                scheduler=scheduler,
                progress=True,
            )
    except KeyboardInterrupt:
        kept = f"The finished runs are in {out}; the same command resumes."
        note(f"Interrupted. {kept if out else 'With --out, finished runs are kept.'}")
        raise typer.Exit(INTERRUPTED) from None
    if as_json:
        _print_as_json(study)
    else:
        _print_tables(study, max_evals)
    if seed is None:
        note_seed(study.seed)
    if out:
        note(f"Wrote {out / 'report.html'}, with CSV and LaTeX tables and iohanalyzer.zip beside it")
    if not study.runs["feasible"].any():
        raise typer.Exit(NOT_MET)


def _print_as_json(study: "Study") -> None:
    names = ("summary", "timing", "ranks", "pairwise", "pairwise_overall", "centre_bias", "published")
    tables = {name: getattr(study, name)().to_dict("records") for name in names}
    print_json({"seed": study.seed, "verdict": study.verdict(), **tables, "friedman": study.friedman()})


def _print_tables(study: "Study", max_evals: int) -> None:
    import textwrap

    from wildtune.study import cells

    summary, published = study.summary().merge(study.timing()), study.published()
    columns = ["method", "best", "median", "gap", "feasible_rate", "success_rate", "ert", "seconds"]
    columns += ["failed"] if summary["failed"].any() else []
    for name, known in study.best_known.items():
        reference = "gaps are to the best found" if known is None else f"best known {known:.10g}"
        print_table(*cells(summary[summary["problem"] == name][columns]), title=f"{name} ({reference})")
        if len(theirs := published[published["problem"] == name]):
            title = f"Published results on {name}"
            if max_evals != theirs["max_evals"].max():
                title += f" (the runs above had {max_evals:,} evaluations)"
            print_table(*cells(theirs.drop(columns="problem")), title=title)
    if len(study.best_known) > 1:
        print_table(*cells(study.ranks()), title="All problems")
    if len(bias := study.centre_bias()):
        print_table(*cells(bias), title="Centre bias")
    typer.echo(textwrap.fill(study.verdict(), 100, break_on_hyphens=False, break_long_words=False))
