"""From the bytes of users' files to lines, numbers, tables and TOML values."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._decoding import parse_number, read_lines, read_text
    from ._opening import open_table
    from ._table import Block, Table, quoted
    from ._toml import Entry, read_entries

__getattr__, __dir__ = lazy_exports(__name__)
