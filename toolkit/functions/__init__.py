"""The test functions of the caterpillar, cuttlefish and paddy field papers, also moved and rotated."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.functions._problems import names, problem

__all__ = ["names", "problem"]

__getattr__, __dir__ = lazy_exports(__name__, {"_problems": ["names", "problem"]})
