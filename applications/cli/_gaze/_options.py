"""What the gaze commands share: how a recording is read, the screen, and the names of their results."""

import re
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wildtune._support import InputError, same_file

if TYPE_CHECKING:
    from wildtune.applications.gaze import Screen

Column = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=NAME",
        help="Name a column that is not recognised; repeatable. The roles are x, y, valid and confidence "
        "(also with left_ or right_ in front), target_x, target_y, target_id, time and trial.",
    ),
]
Missing = Annotated[
    list[str] | None,
    typer.Option(metavar="MARK", help="One more word or number that marks missing gaze; repeatable."),
]
Units = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="Of the gaze: pixels, fractions (of the screen), degrees or mm.  [default: told from the file]",
    ),
]
Validation = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Take only this one of an ASC or jsPsych file's validations."),
]
MinConfidence = Annotated[
    float, typer.Option(min=0, metavar="C", help="A sample whose confidence is lower counts as missing.")
]
By = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="Keep apart the people whom this column names.")
]
ScreenPx = Annotated[str | None, typer.Option(metavar="WxH", help="The screen's resolution, as 1920x1080.")]
ScreenMm = Annotated[
    str | None, typer.Option(metavar="WxH", help="The screen's size, as 528x297, for results in degrees.")
]
DistanceMm = Annotated[
    float | None, typer.Option(metavar="D", help="From the eye to the screen, for results in degrees.")
]
Origin = Annotated[
    str | None,
    typer.Option(
        metavar="PLACE", help="Where (0, 0) is: corner or center.  [default: told from the targets]"
    ),
]

MIN_CONFIDENCE = 0.6
DEGREES_HINT = "For degrees, give --screen-px, --screen-mm and --distance-mm."


def _named_columns(pairs: list[str] | None) -> dict[str, str]:
    """The names that ``--column`` gives, by role."""
    columns: dict[str, str] = {}
    for pair in pairs or ():
        role, _, name = pair.partition("=")
        role = role.strip().lower().replace("-", "_")
        if not name.strip():
            raise InputError(f"--column takes ROLE=NAME, such as x=GazeX, not {pair!r}")
        if columns.setdefault(role, name) != name:
            raise InputError(f"--column gives {role} two names: {columns[role]!r} and {name!r}")
    return columns


def screen(pixels: str | None, mm: str | None, distance_mm: float | None, origin: str | None) -> "Screen":
    """The screen that the options describe."""
    from wildtune.applications.gaze import Screen

    return Screen(
        pixels=_size("--screen-px", pixels),
        mm=_size("--screen-mm", mm),
        distance_mm=distance_mm,
        origin=origin and origin.lower().replace("centre", "center"),
    )


def plain_path(recording: Path) -> Path:
    """A recording's name without its folder and without ``.gz``."""
    return Path(re.sub(r"(?i)(?<=.)\.gz$", "", recording.name))


def reading(
    column: list[str] | None,
    missing: list[str] | None,
    units: str | None,
    min_confidence: float,
    by: str | None,
) -> dict[str, Any]:
    """The arguments that say how every command reads a recording."""
    marks = missing or ()
    return {
        "columns": _named_columns(column),
        "missing": marks,
        "units": units,
        "min_confidence": min_confidence,
        "by": by,
    }


def check_distinct(*outputs: Path | None) -> None:
    """Refuse to write two results to one file."""
    for first, second in combinations(filter(None, outputs), 2):
        if same_file(first, second):
            raise InputError("each result needs another name than its picture or its page", first)


def _size(option: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    times = "[xX*\N{MULTIPLICATION SIGN}]"
    sides = re.split(times if re.search(times, text) else ",", text)
    try:
        width, height = (float(side.replace(",", ".")) for side in sides)
    except ValueError:
        raise InputError(f"{option} takes a width and a height, as WIDTHxHEIGHT, not {text!r}") from None
    return width, height
