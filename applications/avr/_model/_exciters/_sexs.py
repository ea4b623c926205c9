"""The simplified excitation system: a lead-lag into a limited lag."""

from .._declaration import Fields, Role, declare
from .._diagram import Diagram, lag, lead_lag
from ._parts import lead_lag_gain


@declare("SEXS", "TATB TB K TE EMIN EMAX", K=Role.GAIN, TATB=Role.LEAD_RATIO, TB=Role.LAG)
def sexs(s: Diagram, p: Fields) -> None:
    s.EFD = lag(p.K * lead_lag(s.error, p.TATB * p.TB, p.TB), p.TE, (p.EMIN, p.EMAX))
    s.noise_gain = lead_lag_gain(p.K, p.TATB * p.TB, p.TB)
