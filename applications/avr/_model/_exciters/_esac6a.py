"""A brushless exciter with two lead-lags and a limiter of its field current."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lead_lag, limit, maximum, minimum
from ._parts import ac_exciter, lead_lag_gain


@declare(
    "ESAC6A",
    "TR KA TA TK TB TC VAMAX VAMIN VRMAX VRMIN TE VFELIM KH VHMAX TH TJ KC KD KE E1 SE1 E2 SE2",
    KA=Role.GAIN,
    TK=Role.LEAD,
    TA=Role.LAG,
    TC=Role.LEAD,
    TB=Role.LAG,
)
def esac6a(s: Diagram, p: Fields) -> None:
    s.VA = limit(p.KA * lead_lag(lead_lag(s.error, p.TK, p.TA), p.TC, p.TB), (p.VAMIN, p.VAMAX))
    s.VH = minimum(maximum(p.KH * (s.VFE - p.VFELIM), 0), p.VHMAX)
    s.VR = limit(s.VA - lead_lag(s.VH, p.TJ, p.TH), (p.VRMIN, p.VRMAX))
    s.EFD = ac_exciter(s, p)
    s.noise_gain = lead_lag_gain(lead_lag_gain(p.KA, p.TK, p.TA), p.TC, p.TB)
