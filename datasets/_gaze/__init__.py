"""Eye trackers' recordings, and the files that go with them.

A file of one of the `_formats` becomes the lines of a table. A `GazeStream` gives its `_columns` their roles
and reads `_positions` and a `_clock` from each block. `_reading` gathers those into a `GazeRecording`.
"""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._clock import SECONDS
    from ._document import Section, read_correction, write_correction
    from ._folder import find_recordings
    from ._formats import MissingColumn
    from ._names import EYES, is_same_name
    from ._onsets import holds_onsets
    from ._reading import read_gaze, read_pieces, read_whole
    from ._recording import Calibration, Clock, GazeRecording, concatenate
    from ._sample import synthetic_gaze
    from ._stream import GazeFile, GazeStream, delimiter_for
    from ._units import UNITS, Magnitudes, present

__getattr__, __dir__ = lazy_exports(__name__)
