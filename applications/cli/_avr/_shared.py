"""What `avr tune` and `avr check` both do before and after the work."""

from typing import TYPE_CHECKING, Any

import typer

from wildtune.applications import avr

from .._console import NOT_MET, note, print_json
from ._options import read_gains, read_span

if TYPE_CHECKING:
    from wildtune.applications.avr import Design

_AS_GIVEN = (
    "controller", "criterion", "horizon", "settling_band", "disturbance_weight", "delay", "step",
    "sample_time", "max_overshoot", "max_rise_time", "max_settling_time", "min_phase_margin",
    "min_gain_margin", "max_ms", "max_effort",
)  # fmt: skip


def shared_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The options that both commands have, as the library takes them. A bad --out is refused first."""
    if options["out"] is not None:
        avr.check_destination(options["out"], options["model"])
    return {name: options[name] for name in _AS_GIVEN} | {
        "plant": options["model"],
        "limits": read_span("--limits", options["limits"]),
        "present": read_gains("--present", options["present"]),
    }


def deliver(design: "Design", out: str | None, as_json: bool) -> None:
    """Print the design, write what `out` names, and end with status 1 unless it is a success."""
    if as_json:
        print_json(design.as_dict())
    else:
        typer.echo(design.summary())
    if out is not None:
        design.report(out)
        note(f"Wrote {out}")
    if not design.success:
        if as_json:
            note(design.message)
        raise typer.Exit(NOT_MET)
