"""wildtune gaze quality"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wildtune._support import check_output

from .. import _options
from .._console import note, print_json, print_table
from . import _options as shared

if TYPE_CHECKING:
    from wildtune.applications.gaze import Quality

_HEADINGS = {
    "accuracy": "accuracy",
    "rms_s2s": "RMS-S2S",
    "std": "STD",
    "bcea": "BCEA",
    "data_loss": "data loss (%)",
}


def quality(
    recording: Annotated[
        Path,
        typer.Argument(
            metavar="RECORDING", help="A table, or a Tobii Pro Lab, Gazepoint or EyeLink ASC export."
        ),
    ],
    correction: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measure the gaze as this correction leaves it.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the measures as a .csv or .tsv table.")
    ] = None,
    targets: shared.Targets = None,
    validation: shared.Validation = None,
    column: shared.Column = None,
    missing: shared.Missing = None,
    units: shared.Units = None,
    screen_px: shared.ScreenPx = None,
    screen_mm: shared.ScreenMm = None,
    distance_mm: shared.DistanceMm = None,
    origin: shared.Origin = None,
    as_json: _options.Json = False,
) -> None:
    """Measure accuracy, RMS-S2S, STD, BCEA and data loss, for each eye and target.

    Example: wildtune gaze quality validation.tsv --screen-px 1920x1080 --screen-mm 528x297 --distance-mm 650
    """
    from wildtune.applications import gaze
    from wildtune.datasets import read_gaze

    if out:
        check_output(out, recording, targets, correction)
    screen = shared.screen(screen_px, screen_mm, distance_mm, origin)
    loaded = gaze.Correction.load(correction) if correction else None
    if loaded and screen == gaze.Screen():
        screen = loaded.screen
    samples = read_gaze(
        recording,
        targets=targets,
        columns=shared.named_columns(column),
        missing=missing or (),
        units=units,
        validation=validation,
    )
    found = gaze.quality(loaded.apply(samples) if loaded else samples, screen=screen)
    if out:
        found.save(out)
        note(f"Wrote {out}")
    if as_json:
        print_json(found)
    else:
        _print_measures(found)


def _print_measures(found: "Quality") -> None:
    rows = [
        [row.eye]
        + (["all", ""] if row.target_id is None else [row.target_id, f"{row.target_x:g}, {row.target_y:g}"])
        + [f"{row.samples:,}", *(shared.figure(getattr(row, name)) for name in _HEADINGS)]
        for row in (*found.targets, *found.eyes.values())
    ]
    title = f"Quality of gaze, in {found.units} (BCEA in their square)"
    print_table(["eye", "target", "at", "samples", *_HEADINGS.values()], rows, title)
    if not found.targets:
        note("There are no targets, so accuracy is unknown, and precision includes the eye's movements.")
    if found.units != "degrees":
        note(shared.DEGREES_HINT)
