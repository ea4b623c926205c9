"""wildtune avr model"""

from pathlib import Path
from typing import Annotated

import typer

from wildtune._support import InputError, check_output, write_text

from .._console import note


def model(
    name: Annotated[str, typer.Argument(metavar="NAME", help="standard or ac8b.")] = "standard",
    out: Annotated[
        Path | None, typer.Option(metavar="MODEL.toml", help="A new file to write, in place of printing.")
    ] = None,
) -> None:
    """Write out a built-in model, to start your own from.

    Example: wildtune avr model ac8b --out unit3.toml
    """
    from wildtune.datasets import model_text

    text = model_text(name)
    if out is None:
        typer.echo(text, nl=False)
        return
    if check_output(out).is_file():
        raise InputError("this file exists, and may hold your own model; choose another name", out)
    write_text(out, text)
    note(f"Wrote {out}; edit it, then run: wildtune avr tune {out}")
