"""What several exciters have in common."""

import cmath
import math

from wildtune._support import InputError

from .._declaration import Fields
from .._diagram import (
    UNLIMITED,
    Diagram,
    Limits,
    Value,
    Variable,
    at_rest,
    limit,
    minimum,
    rectified,
    root,
    state,
)
from .._saturation import Saturation, quadratic

_USUAL_VE = 3.0  # where the search for the state of rest starts


def rotating_exciter(
    s: Diagram, drive: Value, te: float, ke: Value, saturation: Saturation, kd: float = 0, kc: float = 0,
    limits: Limits = (0.0, math.inf),
) -> Value:  # fmt: skip
    """Define the exciter's voltage `VE` and its field current `VFE`, and return the field voltage."""
    s.VE = ve = Variable(_USUAL_VE)
    s.VFE = ke * ve + saturation(ve) + kd * s.IFD
    state(ve, te, drive - s.VFE, limits)
    return limit(rectified(ve, kc * s.IFD), (0.0, math.inf)) if kc else ve


def saturation_of(p: Fields) -> Saturation:
    return quadratic(p.E1, p.SE1, p.E2, p.SE2)


def ac_exciter(s: Diagram, p: Fields) -> Value:
    """An alternator and its rectifier, driven by `VR`. A `VFEMAX` above zero caps its field current."""
    saturation, most = saturation_of(p), getattr(p, "VFEMAX", 0)
    ceiling = (most - p.KD * s.IFD) / (p.KE + saturation(s.VE) / s.VE) if most > 0 and p.KE > 0 else math.inf
    limits = (getattr(p, "VEMIN", 0.0), ceiling)
    return rotating_exciter(s, s.VR, p.TE, p.KE, saturation, p.KD, p.KC, limits)


def dc_exciter(s: Diagram, p: Fields) -> Value:
    """Driven by `VR`. A `KE` of zero stands for the one that leaves `VR` at a tenth of its ceiling."""
    saturation = saturation_of(p)
    ke = p.KE or at_rest((_dc_ceiling(p) / 10 - saturation(s.VE)) / s.VE)
    return rotating_exciter(s, s.VR, p.TE, ke, saturation)


def dc_limits(p: Fields) -> Limits:
    return (p.VRMIN if p.VRMAX or p.VRMIN else -_dc_ceiling(p)), _dc_ceiling(p)


def _dc_ceiling(p: Fields) -> float:
    """A `VRMAX` of zero stands for what holds the field voltage at `E2`."""
    return p.VRMAX or (p.SE2 + max(p.KE, 0)) * p.E2


def static_limits(s: Diagram, p: Fields) -> Limits:
    """Of a bridge that is fed from the terminals."""
    return (s.V * p.VRMIN, s.V * p.VRMAX - p.KC * s.IFD) if p.VRMIN < p.VRMAX else UNLIMITED


def compound_source(s: Diagram, p: Fields) -> Value:
    """`VB`: the rectified ``|K V + j (KI + K XL) I|``, where ``K`` is `KP` turned by `THETAP` degrees."""
    if not p.KP:
        raise InputError("its exciter's KP is 0, which leaves it no source on open circuit")
    by_voltage = cmath.rect(p.KP, math.radians(getattr(p, "THETAP", 0)))
    by_current = 1j * (p.KI + by_voltage * getattr(p, "XL", 0))
    terms = [(by_voltage, s.Vd, s.Vq), (by_current, s.Id, s.Iq)]
    real = sum(factor.real * d - factor.imag * q for factor, d, q in terms)
    imaginary = sum(factor.real * q + factor.imag * d for factor, d, q in terms)
    source = rectified(root(real**2 + imaginary**2), p.KC * s.IFD)
    return minimum(source, p.VBMAX) if getattr(p, "VBMAX", 0) > 0 else source


def lead_lag_gain(gain: Value, lead: Value, time: Value) -> Value:
    """The gain at high frequency, behind a lead-lag."""
    return gain if time == 0 else gain * lead / time


def pid_gain(p: Fields) -> Value:
    """A PID block's gain at high frequency."""
    return p.KPR if p.TDR == 0 else p.KPR + p.KDR / p.TDR
