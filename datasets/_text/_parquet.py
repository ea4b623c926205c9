"""A Parquet file, as rows of values."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from wildtune._support import FilePath, InputError

_BATCH_CELLS = 100_000


def parquet_rows(path: FilePath) -> Iterator[Iterable[object]]:
    """Yield the names of the columns, and then each row, reading a batch at a time."""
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
            yield names
            for batch in file.iter_batches(1 + _BATCH_CELLS // max(1, len(names)), use_threads=False):
                yield from zip(*map(cells, batch.columns), strict=True)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is damaged or cut short ({error!s:.80})", path) from None
