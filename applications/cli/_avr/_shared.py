"""What `avr tune` and `avr check` both do before and after the work."""

from typing import TYPE_CHECKING, Any

import typer

from wildtune.applications import avr

from .._console import NOT_MET, note, print_json
from ._options import read_gains, read_span

if TYPE_CHECKING:
    from wildtune.applications.avr import Design, Screening, TradeOff

_AS_GIVEN = (
    "controller", "criterion", "horizon", "settling_band", "disturbance_weight", "delay", "step",
    "sample_time", "max_overshoot", "max_rise_time", "max_settling_time", "min_phase_margin",
    "min_gain_margin", "max_ms", "max_effort", "max_noise_gain", "max_bandwidth", "min_damping",
    "bus", "id", "frequency",
)  # fmt: skip


def shared_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The options that both commands have, as the library takes them. A bad --out is refused first."""
    for path in options["out"] or ():
        avr.check_destination(path, options["model"])
    return {name: options[name] for name in _AS_GIVEN} | {
        **{name: options[name] or None for name in ("grid_reactance", "power", "reactive_power")},
        "plant": options["model"],
        "limits": read_span("--limits", options["limits"]),
        "present": read_gains("--present", options["present"]),
    }


def deliver(result: "Design | Screening | TradeOff", out: list[str] | None, as_json: bool) -> None:
    """Print the result, write what `out` names, and end with status 1 unless it is a success."""
    if as_json:
        print_json(result.as_dict())
    else:
        typer.echo(result.summary())
    for path in out or ():
        if isinstance(result, avr.Design) and not result.metrics.stable and path.lower().endswith(".dyr"):
            note(f"These settings are unstable, so {path} was not written")
        else:
            result.report(path)
            note(f"Wrote {path}")
    if not result.success:
        if as_json:
            note(result.message)
        raise typer.Exit(NOT_MET)
