"""A rotating exciter with rate feedback from the regulator's output."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, rate
from ._parts import dc_exciter, dc_limits


@declare(
    "IEEET2",
    "TR KA TA VRMAX VRMIN KE TE KF TF1 TF2 E1 SE1 E2 SE2",
    KA=Role.GAIN,
    KF=Role.RATE_GAIN,
    TF1=Role.RATE_TIME,
)
def ieeet2(s: Diagram, p: Fields) -> None:
    s.VF = lag(rate(s.VR, p.KF, p.TF1), p.TF2)
    s.VR = lag(p.KA * (s.error - s.VF), p.TA, dc_limits(p))
    s.EFD = dc_exciter(s, p)
    s.noise_gain = p.KA
