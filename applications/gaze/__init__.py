"""Measure an eye tracker's systematic error, and correct it from a secondary calibration."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._demo import demo
    from ._fit import fit, problem
    from ._geometry import Screen
    from ._quality import Quality, quality
    from ._result import Correction
    from ._study import StudyQuality, study_quality

__all__ = ["Correction", "Quality", "Screen", "StudyQuality", "fit", "problem", "quality", "study_quality"]

__getattr__, __dir__ = lazy_exports(__name__)
