"""iMotions' export of sensor data, in which other sensors' rows stand between those of the eye tracker."""

import numpy as np

from wildtune._support import Mask

from ..._text import Block
from ._format import Format, columns_named

_GAZE = "(et)?gaze(left|right)?x"


def _is_sample(block: Block) -> Mask:
    """A lost sample is written as -1, so a row without any gaze comes from another sensor."""
    return np.any([block.filled(column) for column in columns_named(block, _GAZE)], axis=0)


IMOTIONS = Format(
    marks=(_GAZE, "etgaze(left|right)x|eventsource|slideevent|sourcestimuliname|timesignal"),
    columns={
        **{f"{eye}_{axis}": f"etgaze{eye}{axis}" for eye in ("left", "right") for axis in "xy"},
        **{f"{eye}_valid": f"etvalidity{eye} etvalidity{eye}eye" for eye in ("left", "right")},
        "time": "timesignal timestamp ettimesignal",  # older exports have a date for their timestamp
    },
    units="pixels",
    time_units="ms",
    lost_at=-1,
    lost_flag=4,
    is_sample=_is_sample,
)
