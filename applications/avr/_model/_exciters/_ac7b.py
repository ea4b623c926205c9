"""A digital PID regulator over a PI loop around a brushless exciter."""

import math

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, limit, pid, rate
from ._parts import ac_exciter, pid_gain


@declare(
    "AC7B",
    "TR KPR KIR KDR TDR VRMAX VRMIN KPA KIA VAMAX VAMIN KP KL KF1 KF2 KF3 TF3 "
    "KC KD KE TE VFEMAX VEMIN E1 SE1 E2 SE2",
    KPR=Role.GAIN,
    KIR=Role.INTEGRAL,
    KDR=Role.DERIVATIVE,
    TDR=Role.FILTER,
)
def ac7b(s: Diagram, p: Fields) -> None:
    s.VPID = pid(s.error - rate(s.VFE, p.KF3, p.TF3), p.KPR, p.KIR, p.KDR, p.TDR, (p.VRMIN, p.VRMAX))
    s.VA = pid(s.VPID - p.KF1 * s.EFD - p.KF2 * s.VFE, p.KPA, p.KIA, limits=(p.VAMIN, p.VAMAX))
    s.VR = limit(s.VA * (p.KP * s.V if p.KP else 1), (-p.KL * s.VFE, math.inf))
    s.EFD = ac_exciter(s, p)
    s.noise_gain = pid_gain(p)
