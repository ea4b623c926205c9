"""A brushless exciter with rate feedback from its field current."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, rate
from ._parts import ac_exciter, lead_lag_gain


@declare(
    "EXAC1",
    "TR TB TC KA TA VRMAX VRMIN TE KF TF KC KD KE E1 SE1 E2 SE2",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def exac1(s: Diagram, p: Fields) -> None:
    s.VF = rate(s.VFE, p.KF, p.TF)
    s.VR = lag(p.KA * lead_lag(s.error - s.VF, p.TC, p.TB), p.TA, (p.VRMIN, p.VRMAX))
    s.EFD = ac_exciter(s, p)
    s.noise_gain = lead_lag_gain(p.KA, p.TC, p.TB)
