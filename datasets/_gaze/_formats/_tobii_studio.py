"""Tobii Studio's exports: ``GazePointXLeft`` in versions 1 and 2, and ``GazePointLeftX (ADCSpx)`` in 3."""

import re
from collections.abc import Sequence

import numpy as np

from wildtune._support import Mask

from ..._text import Block
from .._names import plain_name
from ._format import Format, columns_named
from ._tobii_pro_lab import is_sample

_VERSION_3 = re.compile(r"GazePoint(Left|Right)?X ?\((ADCS|MCS)\w+\)", re.IGNORECASE)


class _Studio(Format):
    def fits(self, names: Sequence[str]) -> bool:
        """Only their spaces and units tell version 3's names from those of Pro Lab."""
        plain = set(map(plain_name, names))
        is_old = {"gazepointxleft", "gazepointxright"} & plain or {
            "timestamp",
            "gazepointx",
            "validityleft",
        } <= plain
        return bool(is_old) or any(map(_VERSION_3.fullmatch, names))


def _is_sample(block: Block) -> Mask | None:
    """A row without validity grades is an event."""
    grades = columns_named(block, "validity(left|right)")
    return np.any([block.filled(column) for column in grades], axis=0) if grades else is_sample(block)


TOBII_STUDIO = _Studio(
    columns={"time": "recordingtimestamp timestamp"},
    units="pixels",
    time_units="ms",
    lost_at=0,
    lost_below=-479,  # a lost eye reads minus the screen's resolution
    lost_flag=4,
    is_sample=_is_sample,
)
