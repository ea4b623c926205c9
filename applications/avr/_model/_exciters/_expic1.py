"""A PI regulator on a static source, with or without a rotating exciter."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, limit, pid, rate
from ._parts import compound_source, rotating_exciter, saturation_of


@declare(
    "EXPIC1",
    "TR KA TA1 VR1 VR2 TA2 TA3 TA4 VRMAX VRMIN KF TF1 TF2 EFDMAX EFDMIN KE TE E1 SE1 E2 SE2 KP KI KC",
    KA=Role.GAIN,
    TA1=Role.LEAD,
)
def expic1(s: Diagram, p: Fields) -> None:
    s.VF = lag(rate(s.VR, p.KF, p.TF1), p.TF2)
    s.VA = pid(s.error - s.VF, p.KA * p.TA1, p.KA, limits=(p.VR2, p.VR1))
    s.VR = limit(lead_lag(lag(s.VA, p.TA2), p.TA3, p.TA4), (p.VRMIN, p.VRMAX))
    s.E0 = limit(s.VR * (compound_source(s, p) if p.KP or p.KI else 1), (p.EFDMIN, p.EFDMAX))
    s.EFD = rotating_exciter(s, s.E0, p.TE, p.KE, saturation_of(p)) if p.TE else s.E0
    s.noise_gain = p.KA * p.TA1
