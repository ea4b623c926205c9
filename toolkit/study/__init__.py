"""Many runs of many methods: scheduling, storage, statistics and the report."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.study._compare import compare
    from wildtune.study._study import Study

__all__ = ["Study", "compare"]

__getattr__, __dir__ = lazy_exports(__name__, {"_compare": ["compare"], "_study": ["Study"]})
