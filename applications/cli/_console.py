"""Results go to standard output, and everything else to standard error."""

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
    from wildtune._support import table_text

    typer.echo(table_text(header, rows, title))
