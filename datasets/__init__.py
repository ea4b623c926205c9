"""Readers and writers of users' files, and built-in samples.

The names in `__all__` are public. The others serve wildtune's own applications, and may change.
"""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._avr import *
    from ._gaze import *
    from ._text import parse_number, table_writer
    from ._video import *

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

__getattr__, __dir__ = lazy_exports(__name__)
