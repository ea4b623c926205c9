"""The options that `avr tune` and `avr check` share, and the reading of their text."""

import re
from typing import Annotated, Any

import typer

from wildtune._support import InputError
from wildtune.datasets import parse_number


def _number(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


Model = Annotated[
    str | None,
    typer.Argument(
        metavar="MODEL",
        help="A PSS/E .dyr file, a model file, or a built-in model: standard (the default) or ac8b.",
    ),
]
Bus = Annotated[int | None, typer.Option(metavar="NUMBER", help="The bus of one unit of a .dyr file.")]
Id = Annotated[str | None, typer.Option("--id", metavar="ID", help="The unit's id, where a bus has several.")]
Controller = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="pi, pid, pidf (with a derivative filter), pidd2, pidd2f or fopid."),
]
Horizon = Annotated[
    float | None, _number("SECONDS", "The criterion's span.  [default: 10, or more for a slow plant]")
]
MaxOvershoot = Annotated[float | None, _number("PERCENT", "The most overshoot.")]
MaxRiseTime = Annotated[float | None, _number("SECONDS", "The longest rise from 10% to 90%.")]
MaxSettlingTime = Annotated[float | None, _number("SECONDS", "The longest time to settle.")]
MinPhaseMargin = Annotated[float | None, _number("DEGREES", "The least phase margin.")]
MinGainMargin = Annotated[float | None, _number("DB", "The least gain margin.")]
MaxMs = Annotated[float | None, _number("PEAK", "The highest peak of the sensitivity.")]
MaxEffort = Annotated[float | None, _number("PEAK", "The controller's largest output, per unit of step.")]
MaxNoiseGain = Annotated[float | None, _number("GAIN", "The regulator's highest gain at high frequency.")]
MaxBandwidth = Annotated[
    float | None, _number("HZ", "The highest frequency at which the open loop's gain is 1.")
]
MinDamping = Annotated[
    float | None, _number("PERCENT", "The least damping of an electromechanical mode on load.")
]
GridReactance = Annotated[
    list[float] | None,
    _number("X", "Put the machine on load behind this reactance, on its own base. Repeatable."),
]
Power = Annotated[list[float] | None, _number("P", "Its power on load. Repeatable.  [default: 0.9]")]
ReactivePower = Annotated[
    list[float] | None, _number("Q", "Its reactive power on load. Repeatable.  [default: 0]")
]
Frequency = Annotated[float | None, _number("HZ", "The grid's frequency.  [default: the model's, or 60]")]
SettlingBand = Annotated[float, _number("PERCENT", "The band within which the voltage has settled.")]
DisturbanceWeight = Annotated[float, _number("WEIGHT", "Add this multiple of the criterion for a load step.")]
Delay = Annotated[float | None, _number("SECONDS", "A delay in the loop, in place of the model's.")]
Step = Annotated[
    float | None,
    _number("SIZE", "Simulate a step of this size, such as 0.05, through limits and saturation."),
]
Limits = Annotated[
    str | None,
    typer.Option(metavar="LOW:HIGH", help="The regulator's floor and ceiling, in place of the model's."),
]
SampleTime = Annotated[
    float | None, _number("SECONDS", "Allow for sampling, and print discrete coefficients.")
]
Present = Annotated[
    str | None, typer.Option(metavar="KP,KI,KD", help="The gains in service, for comparison.")
]
Out = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PATH",
        help="A folder for the report; one .html, .png or .json file; or a new .dyr file. Repeatable.",
    ),
]


def read_gains(option: str, text: str | None) -> list[float] | dict[str, float] | None:
    """``1,0.5,0.2`` or ``kp=1,ti=2,td=0.2``. Semicolons between them leave the comma for decimals."""
    if text is None:
        return None
    items = _items(text)
    if not any("=" in item for item in items):
        return [_read_number(option, item) for item in items]
    return {name: _read_number(option, value) for name, value in _named(option, items).items()}


def read_bounds(texts: list[str] | None) -> Any:
    """``0.2:2`` for every gain, a span for each, or ``kp=0:5`` by name."""
    items = [item for text in texts or () for item in (_items(text) if text.count(":") != 1 else [text])]
    if not any("=" in item for item in items):
        return [read_span("--bounds", item) for item in items] or None
    return {name: read_span("--bounds", span) for name, span in _named("--bounds", items).items()}


def read_span(option: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    if text.count(":") != 1:
        raise InputError(f"{option} takes LOW:HIGH, such as 0.2:2, not {text!r}")
    low, high = text.split(":")
    return _read_number(option, low), _read_number(option, high)


def _items(text: str) -> list[str]:
    text = re.sub(r"\s*([=:])\s*", r"\1", text.strip(" []()"))
    return re.split(r"\s*;\s*" if ";" in text else r"\s*,\s*|\s+", text)


def _named(option: str, items: list[str]) -> dict[str, str]:
    named: dict[str, str] = {}
    for item in items:
        name, equals, value = item.lower().partition("=")
        if not equals:
            raise InputError(f"{option} names some gains but not {item!r}; name all of them, or none")
        if name.strip() in named:
            raise InputError(f"{option} gives {name} twice")
        named[name.strip()] = value
    return named


def _read_number(option: str, text: str) -> float:
    if (number := parse_number(text)) is None:
        raise InputError(f"{option} holds {text!r}, which is not a number")
    return number
