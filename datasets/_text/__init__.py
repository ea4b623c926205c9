"""From the bytes of users' files to lines, numbers, tables and TOML values."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._block import Block
    from ._copying import Original, TableCopy, table_writer
    from ._decoding import first_text, parse_number, read_lines, read_text
    from ._opening import inert, joined, open_table, stored_rows
    from ._table import Table
    from ._toml import Entry, read_entries

__getattr__, __dir__ = lazy_exports(__name__)
