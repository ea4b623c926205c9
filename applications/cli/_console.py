"""Results go to standard output, and everything else to standard error."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

import typer

from wildtune._support import settle_seed, to_json

NOT_MET = 1
BAD_INPUT = 2
INTERRUPTED = 130


def note(text: str) -> None:
    """Tell the user something that is not the result."""
    typer.echo(text, err=True)


def described(error: Exception) -> str:
    """An error in words, starting with the file if it is the system's."""
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror.lower()}"
    return str(error)


def reported_seed(seed: int | None) -> int:
    """Return `seed`, or draw one and say which."""
    settled = settle_seed(seed)
    if seed is None:
        note_seed(settled)
    return settled


def note_seed(seed: int) -> None:
    note(f"Repeat this run with --seed {seed}")


def print_json(result: Any) -> None:
    typer.echo(to_json(result))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None) -> None:
    """Print cells as they are, never cut short or read as markup; all columns but the first align right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, name in enumerate(header):
        table.add_column(Text(name), justify="right" if index else "left", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    console = Console(file=sys.stdout, width=10_000)
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)
    console.print()
