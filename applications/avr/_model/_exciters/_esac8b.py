"""A digital PID regulator on a brushless exciter, without demagnetisation or rectifier loading."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, pid
from ._parts import pid_gain, rotating_exciter, saturation_of


@declare(
    "ESAC8B",
    "TR KPR KIR KDR TDR KA TA VRMAX VRMIN TE KE E1 SE1 E2 SE2",
    KPR=Role.GAIN,
    KIR=Role.INTEGRAL,
    KDR=Role.DERIVATIVE,
    TDR=Role.FILTER,
)
def esac8b(s: Diagram, p: Fields) -> None:
    s.VR = lag(p.KA * pid(s.error, p.KPR, p.KIR, p.KDR, p.TDR), p.TA, (p.VRMIN, p.VRMAX))
    s.EFD = rotating_exciter(s, s.VR, p.TE, p.KE, saturation_of(p))
    s.noise_gain = pid_gain(p)
