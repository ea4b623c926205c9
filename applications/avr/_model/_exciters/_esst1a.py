"""A static exciter with two lead-lags and a limiter of the field current."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, limit, limiter, rate
from ._parts import lead_lag_gain, static_limits


@declare(
    "ESST1A",
    "UEL VOS TR VIMAX VIMIN TC TB TC1 TB1 KA TA VAMAX VAMIN VRMAX VRMIN KC KF TF KLR ILR",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def esst1a(s: Diagram, p: Fields) -> None:
    s.VI = limit(s.error - rate(s.EFD, p.KF, p.TF), (p.VIMIN, p.VIMAX))
    s.VA = lag(p.KA * lead_lag(lead_lag(s.VI, p.TC, p.TB), p.TC1, p.TB1), p.TA, (p.VAMIN, p.VAMAX))
    s.EFD = limit(s.VA - p.KLR * limiter(s.IFD - p.ILR), static_limits(s, p))
    s.noise_gain = lead_lag_gain(lead_lag_gain(p.KA, p.TC, p.TB), p.TC1, p.TB1)
