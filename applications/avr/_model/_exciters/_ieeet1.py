"""A DC commutator exciter with rate feedback from its field voltage."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, rate
from ._parts import dc_exciter, dc_limits


@declare(
    "IEEET1",
    "TR KA TA VRMAX VRMIN KE TE KF TF SWITCH E1 SE1 E2 SE2",
    KA=Role.GAIN,
    KF=Role.RATE_GAIN,
    TF=Role.RATE_TIME,
)
def ieeet1(s: Diagram, p: Fields) -> None:
    s.VR = lag(p.KA * (s.error - rate(s.EFD, p.KF, p.TF)), p.TA, dc_limits(p))
    s.EFD = dc_exciter(s, p)
    s.noise_gain = p.KA
