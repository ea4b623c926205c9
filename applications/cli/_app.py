"""The tree of commands, and what becomes of their errors and warnings."""

import functools
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import wildtune
from wildtune.applications.cli import (
    _avr_check,
    _avr_model,
    _avr_tune,
    _compare,
    _demo,
    _gaze_apply,
    _gaze_fit,
    _gaze_quality,
    _list,
    _reproduce,
    _track_run,
    _track_score,
)
from wildtune.applications.cli._console import BAD_INPUT, note


class _Root(TyperGroup):
    """Turns bad input into one message and status 2, and each distinct warning into one line."""

    def invoke(self, ctx: Any) -> Any:
        with warnings.catch_warnings():
            note_once = functools.cache(note)
            warnings.showwarning = lambda message, *_, **__: note_once(f"Warning: {message}")
            try:
                return super().invoke(ctx)
            except BrokenPipeError:
                raise
            except (wildtune.InputError, OSError) as error:
                note(f"Error: {error}")
                raise typer.Exit(BAD_INPUT) from None


def _group(summary: str, example: str, **options: Any) -> typer.Typer:
    return typer.Typer(
        help=summary,
        epilog=f"Example: {example}",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        **options,
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"wildtune {wildtune.__version__}")
        raise typer.Exit


app = _group(
    "Tune voltage regulators, track objects, correct gaze and compare optimizers.", "wildtune demo", cls=_Root
)


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


avr = _group("Tune and check a voltage regulator's gains.", "wildtune avr tune")
avr.command("tune")(_avr_tune.tune)
avr.command("check")(_avr_check.check)
avr.command("model")(_avr_model.model)

track = _group("Follow an object through video, and score trackers.", "wildtune track run otb/Crossing")
track.command("run")(_track_run.run)
track.command("score")(_track_score.score)

gaze = _group("Measure and correct an eye tracker's error.", "wildtune gaze fit calibration.tsv")
gaze.command("fit")(_gaze_fit.fit)
gaze.command("apply")(_gaze_apply.apply)
gaze.command("quality")(_gaze_quality.quality)

app.command("demo")(_demo.demo)
app.command("compare")(_compare.compare)
app.command("reproduce")(_reproduce.reproduce)
app.command("list")(_list.list_names)
app.add_typer(avr, name="avr")
app.add_typer(track, name="track")
app.add_typer(gaze, name="gaze")


def main() -> None:
    """Run the command line."""
    app(prog_name="wildtune")
