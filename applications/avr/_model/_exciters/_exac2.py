"""A brushless exciter of high initial response, with a loop around its field current."""

import math

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, limit, rate
from ._parts import ac_exciter, lead_lag_gain


@declare(
    "EXAC2",
    "TR TB TC KA TA VAMAX VAMIN KB VRMAX VRMIN TE KL KH KF TF KC KD KE VLR E1 SE1 E2 SE2",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def exac2(s: Diagram, p: Fields) -> None:
    s.VA = lag(p.KA * lead_lag(s.error - rate(s.VFE, p.KF, p.TF), p.TC, p.TB), p.TA, (p.VAMIN, p.VAMAX))
    s.VL = p.KL * (p.VLR - s.VFE) if p.KL else math.inf
    s.VR = limit(p.KB * limit(s.VA - p.KH * s.VFE, (-math.inf, s.VL)), (p.VRMIN, p.VRMAX))
    s.EFD = ac_exciter(s, p)
    s.noise_gain = lead_lag_gain(p.KA, p.TC, p.TB)
