"""What the gaze commands share: how a recording is read, the screen, and the names of their results."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wildtune._support import InputError

if TYPE_CHECKING:
    from wildtune.applications.gaze import Screen

Column = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=NAME",
        help="Name a column that is not recognised; repeatable. The roles are x, y and valid (also with "
        "left_ or right_ in front), target_x, target_y, target_id and time.",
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
Targets = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table of the targets: onset, x and y, on the recording's clock."),
]
Validation = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Which of an ASC file's validations to take.  [default: the last]"),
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

DEGREES_HINT = "For degrees, give --screen-px, --screen-mm and --distance-mm."


def named_columns(pairs: list[str] | None) -> dict[str, str]:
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


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    if not math.isfinite(value):
        return "-"
    return f"{value:.{min(8, max(0, 2 - math.floor(math.log10(abs(value))))) if value else 0}f}"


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
