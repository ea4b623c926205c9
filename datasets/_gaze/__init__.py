"""Eye trackers' recordings, and the files that go with them."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._columns import EYES
    from ._document import Section, read_correction, write_correction
    from ._recording import GazeRecording, read_gaze
    from ._sample import synthetic_gaze
    from ._stream import GazeStream, delimiter_for, table_writer
    from ._units import UNITS, Magnitudes, present

__getattr__, __dir__ = lazy_exports(__name__)
