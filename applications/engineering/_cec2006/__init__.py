"""The constrained problems of CEC 2006 (Liang and others, 2006)."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._polynomials import g01, g04, g06, g07, g09, g11, g12, g15, g18, g19, g24
    from ._processes import g10, g14, g16, g20, g21, g22, g23
    from ._waves import g02, g03, g05, g08, g13, g17

__getattr__, __dir__ = lazy_exports(__name__)
