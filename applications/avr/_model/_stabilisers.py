"""Power system stabilisers. Each reads a loaded machine's signals and defines `Vs`."""

from collections.abc import Mapping, Sequence

import numpy as np

from wildtune._support import InputError, check_choice, check_number

from ._declaration import Device, Fields, declare
from ._diagram import Diagram, Value, lag, lead_lag, limit, rate, transfer

STABILISER = ("ks", "tw", "t1", "t2", "t3", "t4")

_INPUTS = {1: "speed", 3: "power", 4: "accelerating_power", 5: "V"}
_USUAL_LIMIT = 0.1  # of the output of a stabiliser that is written anew
_MOST_STAGES = 8


@declare("PSS1A", "KS TW T1 T2 T3 T4")
def pss1a(s: Diagram, p: Fields) -> None:
    """The one that is tuned: speed through a washout and two lead-lags."""
    s.Vs = p.KS * _compensated(rate(s.speed, p.TW, p.TW), p)


@declare("IEEEST", "MODE REMOTE A1 A2 A3 A4 A5 A6 T1 T2 T3 T4 T5 T6 KS LSMAX LSMIN VCU VCL")
def ieeest(s: Diagram, p: Fields) -> None:
    above = np.trim_zeros(np.array([p.A6, p.A5, 1.0]), "f")
    below = np.trim_zeros(np.convolve([p.A2, p.A1, 1], [p.A4, p.A3, 1]), "f")
    if len(above) > len(below):
        raise InputError("the stabiliser's filter has more zeros than poles")
    filtered = transfer(_input(s, p.MODE), above, below)
    s.Vs = limit(p.KS * rate(_compensated(filtered, p), p.T5, p.T6), (p.LSMIN, p.LSMAX))


@declare(
    "PSS2A", "IC1 REMOTE1 IC2 REMOTE2 M N TW1 TW2 T6 TW3 TW4 T7 KS2 KS3 T8 T9 KS1 T1 T2 T3 T4 VSTMAX VSTMIN"
)
def pss2a(s: Diagram, p: Fields) -> None:
    if p.M * p.N > _MOST_STAGES:
        raise InputError(f"the stabiliser's ramp filter has more than {_MOST_STAGES} stages")
    speed = lag(_washed(_input(s, p.IC1), p.TW1, p.TW2), p.T6)
    power = p.KS2 * lag(_washed(_input(s, p.IC2), p.TW3, p.TW4), p.T7)
    tracked = speed + p.KS3 * power
    for _ in range(int(p.N) if p.M >= 1 else 0):
        tracked = lead_lag(tracked, p.T8, p.T9)
        for _ in range(int(p.M) - 1):
            tracked = lag(tracked, p.T9)
    s.Vs = limit(p.KS1 * _compensated(tracked - power, p), (p.VSTMIN, p.VSTMAX))


def _input(s: Diagram, code: float) -> Value:
    if code and code not in _INPUTS:
        raise InputError(
            f"the stabiliser's input {code:g} is not modelled: only speed, power and voltage are"
        )
    return getattr(s, _INPUTS[int(code)]) if code else 0.0


def _washed(signal: Value, *times: float) -> Value:
    for time in filter(None, times):
        signal = rate(signal, time, time)
    return signal


def _compensated(signal: Value, p: Fields) -> Value:
    return lead_lag(lead_lag(signal, p.T1, p.T2), p.T3, p.T4)


def parse_stabiliser(given: Mapping[str, float] | Sequence[float]) -> Device:
    """A speed-input stabiliser from its six settings, by name or in order."""
    if isinstance(given, Mapping):
        named = {str(name).lower(): value for name, value in given.items()}
        for name in named:
            check_choice("setting of the stabiliser", name, STABILISER)
        given = [named[name] for name in STABILISER if name in named]
    if np.ndim(given) != 1 or len(given) != len(STABILISER):
        raise InputError(f"a stabiliser takes all six of {', '.join(STABILISER)}")
    for name, value in zip(STABILISER, given, strict=True):
        check_number(name, value, -1e6 if name == "ks" else 0, 1e6)
    return Device("PSS1A", tuple(map(float, given)))


def as_ieeest(settings: Mapping[str, float], replaced: Device | None) -> tuple[float, ...]:
    """The values of this stabiliser's IEEEST record, with the limits of the one that it replaces."""
    ks, tw, *times = (settings[name] for name in STABILISER)
    old = replaced.fields if replaced else {}
    high, low = (
        old.get("LSMAX", old.get("VSTMAX", _USUAL_LIMIT)),
        old.get("LSMIN", old.get("VSTMIN", -_USUAL_LIMIT)),
    )
    return (1, 0, *[0] * 6, *times, tw, tw, ks, high, low, old.get("VCU", 0), old.get("VCL", 0))
