"""Scores of boxes against ground truth."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._metrics import (
        DISTANCES,
        NEAR,
        OVERLAPS,
        Score,
        mean_score,
        overlap,
        same_object,
        score,
        score_by_rules,
    )
    from ._results import score_results

__getattr__, __dir__ = lazy_exports(__name__)
