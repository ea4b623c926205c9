"""The ``.gazedata`` files that E-Prime records from a Tobii tracker."""

from ._format import Format

TOBII_EPRIME = Format(
    marks=("xgazepos(left|right)eye",),
    columns={"time": "tettime rttime"},
    units="fractions",
    time_units="ms",
    lost_at=-1,
    lost_flag=4,
)
