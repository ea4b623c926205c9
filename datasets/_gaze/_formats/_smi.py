"""SMI's text export, from the IDF Converter, with columns such as ``L POR X [px]``."""

from wildtune._support import Mask

from ..._text import Block
from ._format import Format, columns_named


def _is_sample(block: Block) -> Mask | None:
    kind = columns_named(block, "type")
    return block.where(kind[0], lambda text: text.startswith("smp")) if kind else None


SMI = Format(
    marks=("[lrb]porx",),
    columns={"x": "bporx", "y": "bpory"},
    ignored=("left_valid", "right_valid"),  # "L Validity" holds codes, of which 0 is a good one
    units="pixels",
    time_units="us",
    lost_at=0,
    is_sample=_is_sample,
)
