"""wildtune reproduce"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from wildtune.applications import papers

from . import _options
from ._console import note_seed, print_table


def reproduce(
    paper: Annotated[
        str,
        typer.Argument(
            metavar="PAPER", help="The paper's optimizer: cuttlefish, paddy, caterpillar, sfs or cat-swarm."
        ),
    ],
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Run only this table, as the paper numbers it; may be repeated."),
    ] = None,
    row: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Run only the rows whose labels contain this; may be repeated."),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Make few runs, to end within a minute.")] = False,
    moved: Annotated[
        bool,
        typer.Option("--moved", help="Also run with the optimum moved, which takes at least twice as long."),
    ] = False,
    runs: _options.Runs = None,
    workers: _options.Workers = 1,
    seed: _options.Seed = None,
    json: _options.Json = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also save the figures, in a .json or .csv file.")
    ] = None,
) -> None:
    """Run a paper's experiments again, and print our figures beside the published ones.

    The optimizer is the published form, NAME:paper. Without --quick or --runs it makes as many runs
    as the paper did, which takes from seconds (sfs) to a quarter of an hour (cuttlefish).

    Example: wildtune reproduce cuttlefish --table 5 --quick --moved
    """
    if out is not None:
        papers.check_saving(out)
    result = papers.reproduce(
        paper, tables=table or (), rows=row or (), quick=quick, moved=moved,
        runs=runs, seed=seed, workers=workers, progress=True,
    )  # fmt: skip
    try:
        if out is not None:
            result.save(out)
    finally:  # a failed write does not cost the user a long run's results
        if json:
            typer.echo(result.to_json(), nl=False)
        else:
            _print(result)
        if seed is None and result.tables:
            note_seed(result.seed)


def _print(result: "papers.Reproduction") -> None:
    _paragraph(result.title)
    for table in result.tables:
        title = f"{table.title} ({table.runs:,} {'run' if table.runs == 1 else 'runs'})"
        print_table(*papers.grid(table, result.moved), title=title)
        _paragraph(papers.verdict(table, result.moved))
    if result.quick and result.tables:
        _paragraph("Quick mode: with few runs, some figures will agree or differ by chance.")
    for note in result.notes:
        _paragraph(note)


def _paragraph(text: str) -> None:
    typer.echo(textwrap.fill(text, 100, break_on_hyphens=False) + "\n")
