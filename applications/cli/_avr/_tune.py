"""wildtune avr tune"""

import sys
from typing import Annotated

import typer

from wildtune._support import InputError
from wildtune.applications import avr

from .. import _options
from .._console import NOT_MET, note, print_json, reported_seed
from . import _options as _avr_options
from ._shared import deliver, shared_arguments


def tune(
    context: typer.Context,
    model: _avr_options.Model = None,
    bus: _avr_options.Bus = None,
    id: _avr_options.Id = None,
    every_unit: Annotated[
        bool, typer.Option("--all", help="Retune each unit of a .dyr file that fails its specifications.")
    ] = False,
    trade_off: Annotated[
        bool, typer.Option("--trade-off", help="List the designs that trade settling time for noise gain.")
    ] = False,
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
    max_noise_gain: _avr_options.MaxNoiseGain = None,
    max_bandwidth: _avr_options.MaxBandwidth = None,
    min_damping: _avr_options.MinDamping = None,
    grid_reactance: _avr_options.GridReactance = None,
    power: _avr_options.Power = None,
    reactive_power: _avr_options.ReactivePower = None,
    frequency: _avr_options.Frequency = None,
    stabiliser: Annotated[
        bool,
        typer.Option("--stabiliser", help="Also tune a speed-input stabiliser, by default for 10% damping."),
    ] = False,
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
    workers: _options.Workers = -1,
    out: _avr_options.Out = None,
    as_json: _options.Json = False,
) -> None:
    """Find a voltage regulator's gains.

    Without --criterion, the design has the least ITAE with overshoot at most 5%, phase margin at least
    50 degrees, gain margin at least 6 dB and Ms at most 1.6. It is no worse than the present gains, and
    has at most three times their noise gain. If the specifications cannot all be met, the nearest
    design is shown and the exit status is 1.

    Example: wildtune avr tune ac8b --step 0.05 --max-settling-time 1 --out report
    """
    arguments = shared_arguments(context.params)
    if every_unit and (trade_off or not (model and avr.is_case(model))):
        raise InputError("--all takes a .dyr file, and cannot be combined with --trade-off")
    if trade_off and any(path.lower().endswith(".dyr") for path in out or ()):
        raise InputError(
            "a trade-off holds many designs: write the one that you choose with avr check --gains"
        )
    arguments |= {"bounds": _avr_options.read_bounds(bounds), "method": method, "max_evals": max_evals}
    arguments |= {"stabiliser": stabiliser, "seed": reported_seed(seed), "progress": sys.stderr.isatty()}
    try:
        if every_unit:
            deliver(
                avr.tune_all(arguments.pop("plant"), workers=workers, polish=polish, **arguments),
                out,
                as_json,
            )
        else:
            deliver(
                avr.trade_off(**arguments) if trade_off else avr.tune(polish=polish, **arguments),
                out,
                as_json,
            )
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
