"""A design as tables, pictures and files."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._files import write
    from ._plots import step_picture

__getattr__, __dir__ = lazy_exports(__name__)
