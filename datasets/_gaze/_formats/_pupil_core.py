"""Pupil Core's ``gaze_positions.csv``, in fractions of the scene image from its bottom left corner."""

from ._format import Format

PUPIL_CORE = Format(
    marks=("normposx",),
    columns={"time": "gazetimestamp timestamp worldtimestamp"},
    time_units="s",
    y_up=True,
)
