"""The formats of recordings, one to a file. To add one, write its file and list it here."""

from wildtune._support import FilePath

from ..._text import inert, joined, read_lines, stored_rows
from .._names import plain_name
from ._begaze import BEGAZE
from ._bids import bids_source, is_bids
from ._eyelink import AscFile, is_asc
from ._format import Format, MissingColumn, Source
from ._gazepoint import GAZEPOINT
from ._imotions import IMOTIONS
from ._jspsych import is_jspsych, jspsych_source
from ._pupil_cloud import PUPIL_CLOUD
from ._pupil_core import PUPIL_CORE
from ._smi import SMI
from ._tobii_eprime import TOBII_EPRIME
from ._tobii_pro_lab import TOBII_PRO_LAB
from ._tobii_sdk import TOBII_SDK
from ._tobii_studio import TOBII_STUDIO

# Tables that are told by their headers. The first that fits is taken.
_TABLES = (
    IMOTIONS, TOBII_STUDIO, TOBII_PRO_LAB, TOBII_SDK, TOBII_EPRIME, BEGAZE, SMI,
    PUPIL_CORE, PUPIL_CLOUD, GAZEPOINT,
)  # fmt: skip
_SPECIAL_NAMES = {name for form in _TABLES for names in form.columns.values() for name in names.split()}


def open_source(path: FilePath, delimiter: str) -> Source:
    """Any recording as the lines of a table. One that has to be converted gets this `delimiter`."""
    if (rows := stored_rows(path)) is not None:
        return Source((joined(inert(row), delimiter) for row in rows), converted=True)
    if is_bids(path):
        return bids_source(path)
    if is_jspsych(path):
        return jspsych_source(path, delimiter)
    return AscFile(path).source(delimiter) if is_asc(path) else Source(read_lines(path))


def table_format(names: list[str]) -> Format:
    """The format whose header this is, or else that of a plain table."""
    return next((form for form in _TABLES if form.fits(names)), Format())


def is_special(name: str) -> bool:
    """Whether some format gives a role to a column of this name."""
    return plain_name(name) in _SPECIAL_NAMES
