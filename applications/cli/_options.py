"""Options that several commands share, so that they agree in name and meaning."""

from typing import Annotated

import typer

Method = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="The optimizer, such as sfs, paddy:paper or sfs:population=40; see `wildtune list`.",
    ),
]
Seed = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Repeat a run. Without it, one is drawn and reported.")
]
MaxEvals = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="The most points that one search may try.")
]
Runs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Runs of each method on each problem.")]
Workers = Annotated[int, typer.Option(metavar="N", help="Processes to use; -1 for every core.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
