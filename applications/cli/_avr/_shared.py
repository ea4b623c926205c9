"""What `avr tune` and `avr check` both do before and after the work."""

from typing import TYPE_CHECKING, Any

import typer

from wildtune.applications.avr._report._files import as_record, check_destination

from .._console import NOT_MET, note, print_json, print_table
from ._options import read_gains, read_span

if TYPE_CHECKING:
    from wildtune.applications.avr import Design

_MOST_CORNERS = 16
_AS_GIVEN = (
    "controller", "criterion", "horizon", "settling_band", "disturbance_weight", "delay", "step",
    "sample_time", "max_overshoot", "max_rise_time", "max_settling_time", "min_phase_margin",
    "min_gain_margin", "max_ms", "max_effort",
)  # fmt: skip


def shared_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The options that both commands have, as the library takes them. A bad --out is refused first."""
    if options["out"] is not None:
        check_destination(options["out"], options["model"])
    return {name: options[name] for name in _AS_GIVEN} | {
        "plant": options["model"],
        "limits": read_span("--limits", options["limits"]),
        "present": read_gains("--present", options["present"]),
    }


def deliver(design: "Design", out: str | None, as_json: bool) -> None:
    """Print the design, write what `out` names, and end with status 1 unless it is a success."""
    if as_json:
        print_json(as_record(design))
    else:
        _print_tables(design)
    if out is not None:
        design.report(out)
        note(f"Wrote {out}")
    if not design.success:
        if as_json:
            note(design.message)
        raise typer.Exit(NOT_MET)


def _print_tables(design: "Design") -> None:
    from wildtune.applications.avr._report import _tables
    from wildtune.applications.avr._tuning._comparison import compared

    for label, text in _tables.setting(design):
        typer.echo(f"{label:<15}{text}")
    typer.echo()
    print_table(*_tables.comparison(compared(design)))
    if len(design.corners) > 1:
        header, rows = _tables.corners(design, _MOST_CORNERS)
        stacked = [name.replace(" ", "\n") for name in header]
        print_table(stacked, rows, _tables.corners_title(design, _MOST_CORNERS))
    if lines := _tables.difference_equation(design):
        typer.echo("\n".join(lines) + "\n")
    typer.echo(design.message)
