"""A DC commutator exciter with a lead-lag and rate feedback."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, rate
from ._parts import dc_exciter, dc_limits, lead_lag_gain


@declare(
    "ESDC1A ESDC2A IEEEX1 EXDC1 EXDC2",
    "TR KA TA TB TC VRMAX VRMIN KE TE KF TF SWITCH E1 SE1 E2 SE2",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def esdc1a(s: Diagram, p: Fields) -> None:
    s.VF = rate(s.EFD, p.KF, p.TF)
    s.VR = lag(p.KA * lead_lag(s.error - s.VF, p.TC, p.TB), p.TA, dc_limits(p))
    s.EFD = dc_exciter(s, p)
    s.noise_gain = lead_lag_gain(p.KA, p.TC, p.TB)
