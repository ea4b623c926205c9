"""Constrained design problems: eleven textbook designs, and the suites of CEC 2006 and CEC 2020."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._catalogue import names, problem
    from ._demo import demo

__all__ = ["names", "problem"]

__getattr__, __dir__ = lazy_exports(__name__)
