"""Open a table, whether it is text, a workbook or Parquet."""

from collections.abc import Callable, Iterator

from wildtune._support import FilePath

from ._decoding import first_bytes, read_lines
from ._parquet import parquet_lines
from ._table import Table
from ._workbook import workbook_lines

_READERS = {b"PK\x03\x04": workbook_lines, b"PAR1": parquet_lines}


def open_table(path: FilePath, is_known: Callable[[str], bool]) -> Table:
    """Open delimited text, the first sheet of an xlsx workbook, or a Parquet file.

    The header is the line near the top in which `is_known` accepts the most names. Read the rows with
    ``for block in table.blocks(): block.numbers(table.names.index(name))``.
    """
    return Table(table_lines(path), path, is_known)


def table_lines(path: FilePath) -> Iterator[str]:
    """The lines of a text file. A workbook or a Parquet file gives lines with tabs between the cells."""
    return _READERS.get(first_bytes(path)[:4], read_lines)(path)
