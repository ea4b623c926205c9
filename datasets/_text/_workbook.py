"""The first sheet of an xlsx workbook, as rows of values."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from wildtune._support import FilePath, InputError


def workbook_rows(path: FilePath) -> Iterator[Iterable[object]]:
    """Yield each row. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with Path(path).open("rb") as file:
            with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            with closing(book):
                sheet = next(sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
                sheet.reset_dimensions()  # some programs state a size that leaves out most of the rows
                yield from sheet.iter_rows(values_only=True)
    except Exception as error:  # openpyxl lets out whatever the zip and XML readers raise
        cause = f"this zip archive is no xlsx workbook, or is damaged ({error!s:.80}); save it as CSV"
        raise InputError(cause, path) from None
