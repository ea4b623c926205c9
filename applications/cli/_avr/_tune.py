"""wildtune avr tune"""

import sys
from typing import Annotated

import typer

from wildtune.applications import avr

from .. import _options
from .._console import NOT_MET, note, print_json, reported_seed
from . import _options as _avr_options
from ._shared import deliver, shared_arguments


def tune(
    context: typer.Context,
    model: _avr_options.Model = None,
    controller: _avr_options.Controller = None,
    criterion: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="itae, itse, iae, ise or zlg, under only the specifications you give."
        ),
    ] = None,
    horizon: _avr_options.Horizon = None,
    bounds: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LOW:HIGH",
            help="For every gain, or repeated for each, or by name as kp=0:5.  [default: from the plant]",
        ),
    ] = None,
    max_overshoot: _avr_options.MaxOvershoot = None,
    max_rise_time: _avr_options.MaxRiseTime = None,
    max_settling_time: _avr_options.MaxSettlingTime = None,
    min_phase_margin: _avr_options.MinPhaseMargin = None,
    min_gain_margin: _avr_options.MinGainMargin = None,
    max_ms: _avr_options.MaxMs = None,
    max_effort: _avr_options.MaxEffort = None,
    settling_band: _avr_options.SettlingBand = 2.0,
    disturbance_weight: _avr_options.DisturbanceWeight = 0.0,
    delay: _avr_options.Delay = None,
    step: _avr_options.Step = None,
    limits: _avr_options.Limits = None,
    sample_time: _avr_options.SampleTime = None,
    present: _avr_options.Present = None,
    method: _options.Method = "auto",
    max_evals: _options.MaxEvals = None,
    polish: Annotated[bool, typer.Option(help="Finish with a local search.")] = True,
    seed: _options.Seed = None,
    out: _avr_options.Out = None,
    as_json: _options.Json = False,
) -> None:
    """Find a voltage regulator's gains.

    Without --criterion, the design has the least ITAE with overshoot at most 5%, phase margin at least
    50 degrees, gain margin at least 6 dB and Ms at most 1.6. If the specifications cannot all be met,
    the nearest design is shown and the exit status is 1.

    Example: wildtune avr tune ac8b --step 0.05 --max-settling-time 1 --out report
    """
    arguments, spans = shared_arguments(context.params), _avr_options.read_bounds(bounds)

    try:
        design = avr.tune(
            bounds=spans, method=method, max_evals=max_evals, polish=polish, seed=reported_seed(seed),
            progress=sys.stderr.isatty(), **arguments,
        )  # fmt: skip
    except avr.NothingStable as error:
        note(f"Error: {error}")
        if as_json:
            print_json(
                {
                    "gains": None,
                    "cost": None,
                    "metrics": {"stable": False},
                    "success": False,
                    "message": str(error),
                }
            )
        raise typer.Exit(NOT_MET) from None
    deliver(design, out, as_json)
