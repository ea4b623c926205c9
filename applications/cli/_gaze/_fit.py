"""wildtune gaze fit"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wildtune._support import InputError, check_output, check_picture, same_file

from .. import _options
from .._console import note, note_seed, print_json, print_table
from . import _options as shared

if TYPE_CHECKING:
    from wildtune.applications.gaze import Correction


def fit(
    calibration: Annotated[
        Path,
        typer.Argument(
            metavar="CALIBRATION",
            help="Gaze at known targets: a table, or a Tobii Pro Lab, Gazepoint or EyeLink ASC export.",
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to save the correction.  [default: NAME-correction.json]"),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to save the picture.  [default: as --out, with .png]"),
    ] = None,
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="auto, offset, affine, polynomial, per-target, or per-target:paper for the published form.",
        ),
    ] = "auto",
    targets: shared.Targets = None,
    validation: shared.Validation = None,
    column: shared.Column = None,
    missing: shared.Missing = None,
    units: shared.Units = None,
    screen_px: shared.ScreenPx = None,
    screen_mm: shared.ScreenMm = None,
    distance_mm: shared.DistanceMm = None,
    origin: shared.Origin = None,
    method: _options.Method = "auto",
    max_evals: _options.MaxEvals = None,
    seed: _options.Seed = None,
    as_json: _options.Json = False,
) -> None:
    """Fit a correction to a calibration, and show its error at targets left out of the fit.

    Example: wildtune gaze fit calibration.tsv --out correction.json
    """
    from wildtune.applications import gaze
    from wildtune.datasets import read_gaze

    out = check_output(out or f"{shared.plain_path(calibration).stem}-correction.json", calibration, targets)
    plot = plot or out.with_suffix(".png")
    check_picture(plot, calibration, targets)
    if same_file(plot, out):
        raise InputError("the correction is JSON, and needs another name than its picture", out)
    screen = shared.screen(screen_px, screen_mm, distance_mm, origin)
    recording = read_gaze(
        calibration,
        targets=targets,
        columns=shared.named_columns(column),
        missing=missing or (),
        units=units,
        validation=validation,
    )
    correction = gaze.fit(
        recording, model=model, method=method, seed=seed, max_evals=max_evals, screen=screen
    )
    correction.save(out)
    correction.plot(plot)
    if as_json:
        _print_as_json(correction, out, plot)
    else:
        _print_errors(correction)
    note(f"Wrote {out} and {plot}")
    if seed is None:
        note_seed(correction.seed)


def _print_as_json(correction: "Correction", out: Path, plot: Path) -> None:
    def errors(eye: str | None) -> dict[str, dict[str, float]]:
        return {units: correction.error(eye=eye, units=units)._asdict() for units in correction.error_units}

    eyes = {
        eye: {"model": model, "targets": correction.target_counts[eye], "error": errors(eye)}
        for eye, model in correction.models.items()
    }
    settings = {"units": correction.units, "method": correction.method, "seed": correction.seed}
    print_json({"error": errors(None), "eyes": eyes, **settings, "out": out, "plot": plot})


def _print_errors(correction: "Correction") -> None:
    scales = correction.error_units
    header = [f"{moment} ({units})" for units in scales for moment in ("before", "after")]
    rows = [
        [eye, model, correction.target_counts[eye]]
        + [shared.figure(size) for units in scales for size in correction.error(eye=eye, units=units)]
        for eye, model in correction.models.items()
    ]
    print_table(["eye", "model", "targets", *header], rows, "Mean error at targets left out of the fit")
    for eye, model in correction.models.items():
        before, after = correction.error(eye=eye)
        if model == "none":
            typer.echo(f"{eye}: no correction helps at targets left out, so this gaze is left as it is.")
        elif after > before:
            typer.echo(f"{eye}: the correction does not help at targets left out; raw gaze may serve better.")
    if "degrees" not in scales:
        note(shared.DEGREES_HINT)
