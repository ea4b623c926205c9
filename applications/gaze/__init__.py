"""Measure an eye tracker's systematic error, and correct it from a secondary calibration."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.applications.gaze._correction import Correction
    from wildtune.applications.gaze._fit import fit, problem
    from wildtune.applications.gaze._quality import Quality, quality
    from wildtune.applications.gaze._screen import Screen

__all__ = ["Correction", "Quality", "Screen", "fit", "problem", "quality"]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "_correction": ["Correction"],
        "_fit": ["fit", "problem"],
        "_quality": ["Quality", "quality"],
        "_screen": ["Screen"],
    },
)
