"""A static exciter that is fed from the terminals."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, limit, rate
from ._parts import lead_lag_gain, static_limits


@declare(
    "EXST1",
    "TR VIMAX VIMIN TC TB KA TA VRMAX VRMIN KC KF TF",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def exst1(s: Diagram, p: Fields) -> None:
    s.VI = limit(s.error - rate(s.EFD, p.KF, p.TF), (p.VIMIN, p.VIMAX))
    s.VA = lag(p.KA * lead_lag(s.VI, p.TC, p.TB), p.TA)
    s.EFD = limit(s.VA, static_limits(s, p))
    s.noise_gain = lead_lag_gain(p.KA, p.TC, p.TB)
