"""A thyristor bridge, fed from the terminals or from a source of its own."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag
from ._parts import lead_lag_gain


@declare("SCRX", "TATB TB K TE EMIN EMAX CSWITCH RCRFD", K=Role.GAIN, TATB=Role.LEAD_RATIO, TB=Role.LAG)
def scrx(s: Diagram, p: Fields) -> None:
    s.VR = lag(p.K * lead_lag(s.error, p.TATB * p.TB, p.TB), p.TE, (p.EMIN, p.EMAX))
    s.EFD = s.VR if p.CSWITCH else s.VR * s.V
    s.noise_gain = lead_lag_gain(p.K, p.TATB * p.TB, p.TB)
