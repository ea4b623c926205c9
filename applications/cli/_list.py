"""wildtune list"""

import textwrap

import typer

from wildtune.applications.cli import _options
from wildtune.applications.cli._console import print_json

_WIDTH = 100


def list_names(as_json: _options.Json = False) -> None:
    """List the methods, problems and built-in samples by the names that commands take.

    Example: wildtune list
    """
    from wildtune import datasets, optimizers
    from wildtune.study._catalogue import GROUPS, RIVALS, suites

    sections = {
        "methods": (
            "Methods, for --method",
            {name: _summary(name, type(optimizers.get(name))) for name in optimizers.names()},
        ),
        "rivals": ("Rivals, for compare --method", RIVALS),
        "groups": ("Groups of methods, for compare --method", GROUPS),
        "problems": ("Suites and their problems, for compare", suites()),
        "models": ("Voltage-regulator models, for avr tune, check and model", datasets.avr_models()),
        "samples": (
            "Synthetic samples, in wildtune.datasets",
            {
                name: _summary(name, getattr(datasets, name))
                for name in datasets.__all__
                if "synthetic" in name
            },
        ),
    }
    if as_json:
        print_json({key: entries for key, (_, entries) in sections.items()})
        return
    for title, entries in sections.values():
        typer.secho(title, bold=True)
        for name, about in entries.items():
            text = about if isinstance(about, str) else ", ".join(about)
            typer.echo(
                textwrap.fill(text, _WIDTH, initial_indent=f"  {name:<20} ", subsequent_indent=" " * 23)
            )
        typer.echo()


def _summary(name: str, described: object) -> str:
    if name.endswith(":paper"):
        return "The form that was published."
    return (described.__doc__ or name).splitlines()[0]
