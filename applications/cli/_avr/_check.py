"""wildtune avr check"""

from typing import Annotated

import typer

from wildtune.applications import avr

from .. import _options
from . import _options as _avr_options
from ._shared import deliver, shared_arguments


def check(
    context: typer.Context,
    model: _avr_options.Model = None,
    gains: Annotated[
        str | None,
        typer.Option(
            metavar="KP,KI,KD",
            help="In parallel form, or by name in either form: kp=1,ti=2,td=0.3,tf=0.01.  "
            "[default: the model's present gains]",
        ),
    ] = None,
    controller: _avr_options.Controller = None,
    criterion: Annotated[str, typer.Option(metavar="NAME", help="itae, itse, iae, ise or zlg.")] = "itae",
    horizon: _avr_options.Horizon = None,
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
    out: _avr_options.Out = None,
    as_json: _options.Json = False,
) -> None:
    """Judge a voltage regulator's gains.

    The exit status is 1 if the loop is unstable or fails a specification.

    Example: wildtune avr check --gains 0.657,0.539,0.246 --max-overshoot 5
    """
    given, arguments = _avr_options.read_gains("--gains", gains), shared_arguments(context.params)
    deliver(avr.check(given, **arguments), out, as_json)
