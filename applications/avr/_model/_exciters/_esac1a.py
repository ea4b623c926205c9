"""EXAC1 with a second pair of limits."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, limit, rate
from ._parts import ac_exciter, lead_lag_gain


@declare(
    "ESAC1A",
    "TR TB TC KA TA VAMAX VAMIN TE KF TF KC KD KE E1 SE1 E2 SE2 VRMAX VRMIN",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def esac1a(s: Diagram, p: Fields) -> None:
    s.VA = lag(p.KA * lead_lag(s.error - rate(s.VFE, p.KF, p.TF), p.TC, p.TB), p.TA, (p.VAMIN, p.VAMAX))
    s.VR = limit(s.VA, (p.VRMIN, p.VRMAX))
    s.EFD = ac_exciter(s, p)
    s.noise_gain = lead_lag_gain(p.KA, p.TC, p.TB)
