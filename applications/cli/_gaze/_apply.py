"""wildtune gaze apply"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from wildtune._support import check_output

from .. import _options
from .._console import print_json
from . import _options as shared


def apply(
    correction: Annotated[Path, typer.Argument(metavar="CORRECTION", help="From `wildtune gaze fit`.")],
    recording: Annotated[
        Path,
        typer.Argument(metavar="RECORDING", help="A table of gaze, or an eye tracker's export."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The new table, gzipped if it ends in .gz.  [default: NAME-corrected.tsv or .csv]",
        ),
    ] = None,
    column: shared.Column = None,
    missing: shared.Missing = None,
    units: shared.Units = None,
    min_confidence: shared.MinConfidence = shared.MIN_CONFIDENCE,
    by: shared.By = None,
    as_json: _options.Json = False,
) -> None:
    """Copy a recording, with every row and column, and add columns of corrected gaze.

    Example: wildtune gaze apply correction.json experiment.tsv --out corrected.tsv
    """
    from wildtune.applications.gaze import Correction

    out = check_output(out or _default_out(recording), correction, recording)
    rows = Correction.load(correction).apply_file(
        recording,
        out,
        progress=sys.stderr.isatty(),
        **shared.reading(column, missing, units, min_confidence, by),
    )
    if as_json:
        print_json({"rows": rows, "out": out})
    else:
        typer.echo(f"Wrote {rows:,} rows to {out}")


def _default_out(recording: Path) -> str:
    plain = shared.plain_path(recording)
    suffix = plain.suffix if plain.suffix.lower() in (".csv", ".txt") else ".tsv"
    return f"{plain.stem}-corrected{suffix}{'' if plain.name == recording.name else '.gz'}"
