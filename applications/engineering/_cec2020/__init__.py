"""The real-world problems of CEC 2020 (Kumar and others, 2020), as the competition's program has them."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._bearings import rc25, rc28
    from ._elastic import rc27, rc33
    from ._exchangers import rc01, rc02, rc16
    from ._gears import rc22, rc26
    from ._gripper import rc24
    from ._inverters import rc45, rc46, rc47, rc48, rc49, rc50
    from ._plants import rc03, rc04, rc29
    from ._pooling import rc05, rc06, rc07
    from ._synthesis import rc08, rc09, rc10, rc11, rc12, rc13, rc14
    from ._textbook import rc15, rc17, rc18, rc19, rc20, rc21, rc23, rc30, rc31, rc32
    from ._winners import published

__getattr__, __dir__ = lazy_exports(__name__)
