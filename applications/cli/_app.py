"""The tree of commands, and what becomes of their errors and warnings."""

import atexit
import functools
import gc
import sys
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import wildtune
from wildtune._support import protecting_inputs, telling

from . import _avr, _compare, _demo, _gaze, _list, _reproduce, _track
from ._console import BAD_INPUT, described, note
from ._group import command_group

_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # importing and compiling make millions, and hardly any are garbage


class _Root(TyperGroup):
    """Turns bad input into one message and status 2, and each distinct warning into one line."""

    def invoke(self, ctx: Any) -> Any:
        note_once = functools.cache(note)
        with warnings.catch_warnings(), protecting_inputs(), telling(note_once):
            warnings.showwarning = lambda message, *_, **__: note_once(f"Warning: {message}")
            try:
                return super().invoke(ctx)
            except BrokenPipeError:
                raise
            except (wildtune.InputError, OSError) as error:
                note(f"Error: {described(error)}")
                raise typer.Exit(BAD_INPUT) from None


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"wildtune {wildtune.__version__}")
        raise typer.Exit


app = command_group(
    "Tune voltage regulators, track objects, correct gaze and compare optimizers.", "wildtune demo", cls=_Root
)


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


app.command("demo")(_demo.demo)
app.command("compare")(_compare.compare)
app.command("reproduce")(_reproduce.reproduce)
app.command("list")(_list.list_names)
app.add_typer(_avr.commands, name="avr")
app.add_typer(_track.commands, name="track")
app.add_typer(_gaze.commands, name="gaze")


def main() -> None:
    """Run the command line."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if not any(".py:" in word.lower() for word in sys.argv):  # the user's own code may have files to close
        atexit.register(gc.freeze)  # or Python would take the libraries apart, for a tenth of a short command
    app(prog_name="wildtune")
