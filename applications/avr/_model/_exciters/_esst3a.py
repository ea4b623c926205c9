"""A static exciter with a compound source and a loop around its field voltage."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag, limit, minimum
from ._parts import compound_source, lead_lag_gain


@declare(
    "ESST3A",
    "TR VIMAX VIMIN KM TC TB KA TA VRMAX VRMIN KG KP KI VBMAX KC XL VGMAX THETAP TM VMMAX VMMIN",
    KA=Role.GAIN,
    TC=Role.LEAD,
    TB=Role.LAG,
)
def esst3a(s: Diagram, p: Fields) -> None:
    s.VI = limit(s.error, (p.VIMIN, p.VIMAX))
    s.VR = lag(p.KA * lead_lag(s.VI, p.TC, p.TB), p.TA, (p.VRMIN, p.VRMAX))
    s.VM = lag(p.KM * (s.VR - minimum(p.KG * s.EFD, p.VGMAX)), p.TM, (p.VMMIN, p.VMMAX))
    s.EFD = s.VM * compound_source(s, p)
    s.noise_gain = lead_lag_gain(p.KA, p.TC, p.TB)
