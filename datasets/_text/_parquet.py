"""A Parquet file, as lines with tabs between the cells."""

from collections.abc import Iterator
from pathlib import Path

from wildtune._support import FilePath, InputError

from ._workbook import tabbed_line

_BATCH_CELLS = 100_000


def parquet_lines(path: FilePath) -> Iterator[str]:
    """Yield the names of the columns, and then a line for each row, reading a batch at a time."""
    try:
        import pyarrow as pa
        from pyarrow import parquet
    except ImportError:
        raise InputError("reading Parquet needs pyarrow: pip install pyarrow", path) from None

    def cells(column: pa.Array) -> list[object]:
        if pa.types.is_duration(column.type):
            return [None if span is None else span.total_seconds() for span in column.to_pylist()]
        return (column.cast(pa.string()) if pa.types.is_temporal(column.type) else column).to_pylist()

    try:
        with Path(path).open("rb") as raw, parquet.ParquetFile(raw, buffer_size=1 << 16) as file:
            names = file.schema_arrow.names
            yield tabbed_line(names)
            for batch in file.iter_batches(1 + _BATCH_CELLS // max(1, len(names)), use_threads=False):
                yield from map(tabbed_line, zip(*map(cells, batch.columns), strict=True))
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is damaged or cut short ({error!s:.80})", path) from None
