"""wildtune gaze fit"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wildtune._support import check_output, check_picture

from .. import _options
from .._console import note, note_seed, print_json
from . import _options as shared

if TYPE_CHECKING:
    from wildtune.applications.gaze import Correction


def fit(
    calibrations: Annotated[
        list[Path],
        typer.Argument(
            metavar="CALIBRATION...",
            help="Gaze at known targets: a table, or an eye tracker's export. With several calibrations and "
            "drift checks on one clock, the correction follows time.",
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
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the errors and pictures as an HTML page.")
    ] = None,
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="auto, offset, affine, polynomial, per-target, or per-target:paper for the published form.",
        ),
    ] = "auto",
    pool: Annotated[
        bool,
        typer.Option("--pool", help="Fit one steady correction to all targets, whenever they were shown."),
    ] = False,
    by: shared.By = None,
    targets: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="A table of the targets: onset, x and y. Repeat it for each calibration."
        ),
    ] = None,
    validation: shared.Validation = None,
    column: shared.Column = None,
    missing: shared.Missing = None,
    min_confidence: shared.MinConfidence = shared.MIN_CONFIDENCE,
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

    inputs = [*calibrations, *(targets or ())]
    out = check_output(out or f"{shared.plain_path(calibrations[0]).stem}-correction.json", *inputs)
    plot = plot or out.with_suffix(".png")
    check_picture(plot, *inputs)
    shared.check_distinct(out, plot, report and check_output(report, *inputs))
    correction = gaze.fit(
        calibrations,
        targets,
        pool=pool,
        model=model,
        method=method,
        seed=seed,
        max_evals=max_evals,
        screen=shared.screen(screen_px, screen_mm, distance_mm, origin),
        validation=validation,
        **shared.reading(column, missing, units, min_confidence, by),
    )
    correction.save(out)
    correction.plot(plot)
    if report:
        correction.report(report)
    if as_json:
        settings = {"units": correction.units, "method": correction.method, "seed": correction.seed}
        people = {name: _errors(own) for name, own in correction.people.items()}
        print_json(
            {
                **_errors(correction),
                "by": correction.by,
                "people": people,
                **settings,
                "out": out,
                "plot": plot,
            }
        )
    else:
        typer.echo(correction)
        if "degrees" not in correction.error_units:
            note(shared.DEGREES_HINT)
    note(f"Wrote {out} and {plot}" if report is None else f"Wrote {out}, {plot} and {report}")
    if seed is None:
        note_seed(correction.seed)


def _errors(correction: "Correction") -> dict[str, Any]:
    def errors(eye: str | None) -> dict[str, dict[str, float]]:
        return {units: correction.error(eye=eye, units=units)._asdict() for units in correction.error_units}

    eyes = {
        eye: {"model": model, "targets": correction.target_counts[eye], "error": errors(eye)}
        for eye, model in correction.models.items()
    }
    stages = [
        stage._asdict() | {"error": {correction.units: stage.error._asdict()}} for stage in correction.stages
    ]
    return {"error": errors(None), "eyes": eyes, "stages": stages}
