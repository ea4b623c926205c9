"""wildtune gaze quality"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wildtune._support import check_output

from .. import _options
from .._console import note, print_json
from . import _options as shared

if TYPE_CHECKING:
    from wildtune.applications.gaze import Quality, StudyQuality


def _limit(measure: str, default: str = "") -> Any:
    return typer.Option(
        min=0, metavar="LIMIT", help=f"In a study, exclude eyes whose {measure} is above this.{default}"
    )


def quality(
    recordings: Annotated[
        list[Path],
        typer.Argument(
            metavar="RECORDING...",
            help="A table of gaze, or an eye tracker's export. A folder or several files make a study.",
        ),
    ],
    correction: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measure the gaze as this correction leaves it.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Save the measures as .csv or .tsv.  [default for a folder: NAME-quality.csv]",
        ),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write an HTML page.  [default for a study: as --out, with .html]"),
    ] = None,
    skip: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="Leave out the start of each visit to a target.")
    ] = 0,
    by: shared.By = None,
    max_accuracy: Annotated[float | None, _limit("accuracy", "  [default: 1, if in degrees]")] = None,
    max_rms_s2s: Annotated[float | None, _limit("RMS-S2S")] = None,
    max_std: Annotated[float | None, _limit("STD")] = None,
    max_data_loss: Annotated[float | None, _limit("data loss", "  [default: 20, in percent]")] = None,
    targets: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table of the targets: onset, x and y, on the recording's clock."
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
    as_json: _options.Json = False,
) -> None:
    """Measure accuracy, RMS-S2S, STD, BCEA and data loss, in one recording or in a whole study.

    Example: wildtune gaze quality validation.tsv --screen-px 1920x1080 --screen-mm 528x297 --distance-mm 650
    """
    from wildtune.applications import gaze
    from wildtune.datasets import delimiter_for

    limits: dict[str, Any] = {
        "max_accuracy": max_accuracy,
        "max_rms_s2s": max_rms_s2s,
        "max_std": max_std,
        "max_data_loss": max_data_loss,
    }
    is_study = len(recordings) > 1 or recordings[0].is_dir() or set(limits.values()) != {None}
    if is_study:
        out, report = _study_outputs(recordings[0], out, report)
    inputs = [*recordings, targets, correction]
    shared.check_distinct(*(path and check_output(path, *inputs) for path in (out, report)))
    if out:
        delimiter_for(out)  # refuses other names before the work starts
    options: dict[str, Any] = shared.reading(column, missing, units, min_confidence, by) | {
        "skip": skip,
        "validation": validation,
        "screen": shared.screen(screen_px, screen_mm, distance_mm, origin),
        "correction": gaze.Correction.load(correction) if correction else None,
    }
    found: Quality | StudyQuality
    if is_study:
        found = gaze.study_quality(recordings, targets, progress=sys.stderr.isatty(), **limits, **options)
    else:
        found = gaze.quality(recordings[0], targets, **options)
    for path, write in ((out, found.save), (report, found.report)):
        if path:
            write(path)
    if as_json:
        print_json(found)
    else:
        typer.echo(found)
    if isinstance(found, gaze.StudyQuality):
        _note_skipped(found)
    elif not as_json:
        _note_caveats(found)
    if out or report:
        note(f"Wrote {' and '.join(str(path) for path in (out, report) if path)}")


def _study_outputs(first: Path, out: Path | None, report: Path | None) -> tuple[Path | None, Path | None]:
    """A folder always gets its table and its page, side by side."""
    if out and out.suffix.lower() in (".html", ".htm") and not report:
        return out.with_suffix(".csv"), out
    if not out and first.is_dir():
        out = Path(f"{first.resolve().name}-quality.csv")
    return out, report or (out and out.with_name(shared.plain_path(out).stem + ".html"))


def _note_skipped(found: "StudyQuality") -> None:
    if names := list(found.skipped):
        note(
            f"Skipped, as no recordings: {', '.join(names[:10])}"
            + f" and {len(names) - 10} more" * (len(names) > 10)
        )


def _note_caveats(found: "Quality") -> None:
    if not any(own.targets for own in (found, *found.people.values())):
        note("There are no targets, so accuracy is unknown, and precision includes the eye's movements.")
    if found.units != "degrees":
        note(shared.DEGREES_HINT)
