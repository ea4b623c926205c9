"""wildtune avr model"""

from pathlib import Path
from typing import Annotated

import typer

from wildtune._support import InputError, check_output, write_text
from wildtune.applications import avr

from .._console import note, print_json
from ._options import Bus, Id


def model(
    name: Annotated[str, typer.Argument(metavar="NAME", help="standard, ac8b or a .dyr file.")] = "standard",
    bus: Bus = None,
    id: Id = None,
    out: Annotated[
        Path | None, typer.Option(metavar="MODEL.toml", help="A new file to write, in place of printing.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the model's present gains and their figures as JSON.")
    ] = False,
) -> None:
    """Write out a built-in model or one unit of a .dyr file, to start your own from.

    Example: wildtune avr model ac8b --out unit3.toml
    """
    text = avr.model_file(name, bus, id)
    if as_json:
        print_json(avr.check(plant=name, bus=bus, id=id).as_dict())
    elif out is None:
        typer.echo(text, nl=False)
    if out is None:
        return
    if check_output(out).resolve().is_file():
        raise InputError("this file exists, and may hold your own model; choose another name", out)
    write_text(out, text)
    note(f"Wrote {out}; edit it, then run: wildtune avr tune {out}")
