"""Gaze data from the Tobii Pro SDK, saved under its own keys, with a pair ``(x, y)`` in each cell."""

from ._format import Format

TOBII_SDK = Format(
    marks=("(left|right)gazepointondisplayareax?",),
    columns={
        **{f"{eye}_{axis}": f"{eye}gazepointondisplayarea" for eye in ("left", "right") for axis in "xy"},
        "time": "devicetimestamp systemtimestamp",  # the second is often saved with too few digits
    },
    units="fractions",
    time_units="us",
    lost_flag=0,
)
