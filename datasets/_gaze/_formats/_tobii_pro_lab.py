"""Tobii Pro Lab's data export, in which events and the mouse have rows between the samples."""

from wildtune._support import Mask

from ..._text import Block
from ._format import Format, columns_named


def is_sample(block: Block) -> Mask | None:
    """Judge by whichever of the telling columns were exported."""
    if sensor := columns_named(block, "sensor"):
        return block.where(sensor[0], lambda text: text == "eye tracker")
    if stamp := columns_named(block, "eyetrackertimestamp") + columns_named(block, "validity(left|right)"):
        return block.filled(stamp[0])
    if event := columns_named(block, "event"):
        return ~block.filled(event[0])
    return None


TOBII_PRO_LAB = Format(
    marks=("recordingtimestamp",),
    columns={"time": "recordingtimestamp"},
    is_sample=is_sample,
)
