"""Readers and writers of users' files, and built-in samples."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.datasets._avr_models import avr_models
    from wildtune.datasets._boxes import read_boxes, write_boxes
    from wildtune.datasets._clips import Clip, read_clips
    from wildtune.datasets._gaze import GazeRecording, read_gaze
    from wildtune.datasets._gaze_sample import synthetic_gaze
    from wildtune.datasets._synthetic_clip import synthetic_clip

__all__ = [
    "Clip",
    "GazeRecording",
    "avr_models",
    "read_boxes",
    "read_clips",
    "read_gaze",
    "synthetic_clip",
    "synthetic_gaze",
    "write_boxes",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "_avr_models": ["avr_models"],
        "_boxes": ["read_boxes", "write_boxes"],
        "_clips": ["Clip", "read_clips"],
        "_gaze": ["GazeRecording", "read_gaze"],
        "_gaze_sample": ["synthetic_gaze"],
        "_synthetic_clip": ["synthetic_clip"],
    },
)
