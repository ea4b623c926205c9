"""SMI BeGaze's export of raw data, with columns such as ``Point of Regard Binocular X [px]``."""

from wildtune._support import Mask

from ..._text import Block
from ._format import Format, columns_named

_EVENTS = ("separator", "user event", "left click", "right click", "key press", "scroll", "annotation")


def _is_sample(block: Block) -> Mask | None:
    if group := columns_named(block, "categorygroup"):
        return block.where(group[0], lambda text: text == "eye")
    if category := columns_named(block, "category(binocular|left|right)?"):
        return block.where(category[0], lambda text: not text.startswith(_EVENTS))
    return None


BEGAZE = Format(
    marks=(r"pointofregard\w*x",), units="pixels", time_units="ms", lost_at=0, is_sample=_is_sample
)
