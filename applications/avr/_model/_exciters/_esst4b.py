"""A static exciter with a compound source, and PI control of terminal and field voltage."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, pid
from ._parts import compound_source


@declare(
    "ESST4B",
    "TR KPR KIR VRMAX VRMIN TA KPM KIM VMMAX VMMIN KG KP KI VBMAX KC XL THETAP",
    KPR=Role.GAIN,
    KIR=Role.INTEGRAL,
)
def esst4b(s: Diagram, p: Fields) -> None:
    s.VR = lag(pid(s.error, p.KPR, p.KIR, limits=(p.VRMIN, p.VRMAX)), p.TA)
    s.VM = pid(s.VR - p.KG * s.EFD, p.KPM, p.KIM, limits=(p.VMMIN, p.VMMAX))
    s.EFD = s.VM * compound_source(s, p)
    s.noise_gain = p.KPR
