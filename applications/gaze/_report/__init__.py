"""Pictures and pages, drawn from plain records."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._targets import draw_targets

__getattr__, __dir__ = lazy_exports(__name__)
