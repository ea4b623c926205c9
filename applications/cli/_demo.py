"""wildtune demo"""

from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from wildtune._support import check_output

_JOBS = {
    "avr": "Tuning a voltage regulator",
    "tracking": "Tracking an object",
    "gaze": "Correcting gaze",
    "engineering": "Comparing optimizers",
}


def demo(
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to leave the pictures.")] = Path(
        "wildtune-demo"
    ),
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The seed of every job.")] = 0,
) -> None:
    """Run every job once on built-in data, and leave pictures and reports.

    Example: wildtune demo --out pictures
    """
    check_output(out / "avr.png")
    for application, title in _JOBS.items():
        typer.secho(title, bold=True)
        typer.echo(f"  {import_module(f'wildtune.applications.{application}').demo(out, seed)}\n")
    typer.echo(f"The pictures and reports are in {out}")
