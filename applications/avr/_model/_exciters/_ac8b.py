"""A digital PID regulator on a brushless exciter."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, pid
from ._parts import ac_exciter, pid_gain


@declare(
    "AC8B",
    "TR KPR KIR KDR TDR VPIDMAX VPIDMIN KA TA VRMAX VRMIN KC KD KE TE VFEMAX VEMIN E1 SE1 E2 SE2",
    KPR=Role.GAIN,
    KIR=Role.INTEGRAL,
    KDR=Role.DERIVATIVE,
    TDR=Role.FILTER,
)
def ac8b(s: Diagram, p: Fields) -> None:
    s.VPID = pid(s.error, p.KPR, p.KIR, p.KDR, p.TDR, (p.VPIDMIN, p.VPIDMAX))
    s.VR = lag(p.KA * s.VPID, p.TA, (p.VRMIN, p.VRMAX))
    s.EFD = ac_exciter(s, p)
    s.noise_gain = pid_gain(p)
