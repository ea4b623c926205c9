"""The ``gaze.csv`` of Pupil Invisible and Neon, in pixels of the scene camera."""

from ._format import Format

PUPIL_CLOUD = Format(marks=("worn",), columns={"valid": "worn"}, time_units="ns")
