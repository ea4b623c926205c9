"""Delimited tables as people save them, read a block of rows at a time.

The delimiter and the header are found, not assumed. Titles, comments and blank rows are set aside but
kept, so that a table can be written again with columns added and nothing lost.
"""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice, repeat

import numpy as np

from wildtune._support import Array, FilePath, InputError, csv_text

from ._decoding import MAX_LINE_LENGTH, parse_number
from ._numbers import BLANKS, cell_number, decimal_mark, doubtful_cells, plain_numbers

MAX_COLUMNS = 10_000
MAX_TITLE_LINES = 200

_DELIMITERS = "\t;,| "
_BLOCK_CHARACTERS = 500_000
_DECIMAL_COMMA = re.compile(r"\s*[+-]?\d+,\d+\s*")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")  # but not a spreadsheet's error, such as #DIV/0!
_UNIT = re.compile(r"[(\[].*[)\]]|px|pixels?|deg|degrees|mm|[mu]?s", re.IGNORECASE)


@dataclass
class Block:
    """Successive rows of a table, each as wide as the header."""

    table: "Table"
    line_numbers: Sequence[int]
    rows: list[str]
    cells: list[str]
    asides: list[tuple[int, str]] = field(default_factory=list)  # other lines, and the row each precedes

    def texts(self, column: int) -> list[str]:
        """The cells of one column."""
        return self.cells[column :: len(self.table.names)]

    def numbers(self, column: int, missing: Collection[str] = (), *, strict: bool = True) -> Array:
        """One column as numbers, with NaN for the `missing` words and, unless `strict`, for any other."""
        texts = self.texts(column)
        joined = "\n".join(texts)
        values = plain_numbers(texts, joined)
        if values is None:
            marks = BLANKS | {mark.strip().lower() for mark in missing}
            known = {text: cell_number(text, marks) for text in set(texts)}
            if strict and None in known.values():
                row = next(row for row, text in enumerate(texts) if known[text] is None)
                raise self._refuse(row, column, "is neither a number nor a known mark for missing data")
            values = np.array([known[text] for text in texts], dtype=float)
        if strict and (doubt := doubtful_cells(texts, joined, values)):
            mark, rows = doubt
            decimal = decimal_mark(self.cells, self.table.delimiter)
            if decimal is None:
                cause = "could hold a decimal mark or a thousands separator; save numbers without separators"
                raise self._refuse(rows[0], column, cause)
            if decimal != mark:
                values[rows] = np.round(values[rows] * 1000)
        return values

    def extended(self, values: Array, decimals: int) -> str:
        """The block's text, with a row of `values` added to each row. NaN becomes a blank cell."""
        delimiter = self.table.delimiter
        template = f"{delimiter}%.{decimals}f" * values.shape[1] + "\n"
        added = (template * len(values) % tuple(values.ravel().tolist())).replace("nan", self.table.blank)
        if self.table.decimal_comma:
            added = added.replace(".", ",")
        lines = list(map(str.__add__, self.rows, added.splitlines(keepends=True)))
        lines.append("")
        for row, text in reversed(self.asides):
            lines[row] = f"{text}\n{lines[row]}"
        return "".join(lines)

    def _refuse(self, row: int, column: int, cause: str) -> InputError:
        cell = f"{self.texts(column)[row].strip()[:40]!r} in column {self.table.names[column]!r}"
        return InputError(f"{cell} {cause}", self.table.path, self.line_numbers[row])


class Table:
    """A header, and the rows below it, which can be read once.

    The header is the line near the top in which `is_known` accepts the most names. A table that
    has none is `headless`, and its columns are named 1, 2, 3. `start` is the number that messages give
    to the first line.
    """

    def __init__(
        self, lines: Iterable[str], path: FilePath, is_known: Callable[[str], bool], start: int = 1
    ) -> None:
        lines = iter(lines)
        top = list(islice(lines, MAX_TITLE_LINES))
        index, self.delimiter = _find_header(top, path, is_known)
        self.path = path
        self.header_line = start + index
        self.names = [name.strip() for name in _split(top[index], self.delimiter)]
        if len(self.names) > MAX_COLUMNS:
            raise InputError(f"more than the limit of {MAX_COLUMNS:,} columns", path, self.header_line)
        self._header, below = top[index].rstrip("\n"), top[index + 1 :]
        self._line_number = self.header_line
        self.headless = not any(map(is_known, self.names)) and _mostly_numbers(self.names)
        if self.headless:
            self.names = [str(number) for number in range(1, len(self.names) + 1)]
            self._header, below = self.delimiter.join(self.names), top[index:]
            self._line_number -= 1
        self.blank = "NaN" if self.delimiter == " " else ""
        self.decimal_comma = self.delimiter != "," and any(
            _DECIMAL_COMMA.fullmatch(cell) for line in below for cell in _split(line, self.delimiter)
        )
        self._has_units_row = bool(below) and _is_units_row(below[0], self.delimiter)
        self._title = "".join(top[:index])
        self._lines = chain(below, lines)

    def heading(self, added: Sequence[str]) -> str:
        """The title and the header, with more names."""
        names = [quoted(name, self.delimiter) for name in added]
        return self._title + self.delimiter.join([self._header, *names]) + "\n"

    def blocks(self) -> Iterator[Block]:
        """Yield the rows in blocks of a bounded size."""
        while lines := self._take():
            yield self._regular_block(lines) or self._irregular_block(lines)

    def _take(self) -> list[str]:
        lines, size, least = [], 0, len(self.names)
        for line in self._lines:
            lines.append(line)
            size += len(line) + least  # a short line will be padded
            if size > _BLOCK_CHARACTERS:
                break
        return lines

    def _regular_block(self, lines: list[str]) -> Block | None:
        """Split many lines at once, if each is a whole row without quotes."""
        text, delimiter = "".join(lines).removesuffix("\n"), self.delimiter
        counts = set(map(str.count, lines, repeat(delimiter)))
        if delimiter == " " or '"' in text or counts != {len(self.names) - 1}:
            return None
        rows = text.split("\n")
        if (
            "\n#" in "\n" + text
            or (self._has_units_row and self._line_number == self.header_line)
            or self._repeats_header(rows)
            or not all(map(str.strip, rows, repeat(delimiter + " ")))
        ):
            return None
        first = self._line_number + 1
        self._line_number += len(rows)
        return Block(
            self, range(first, first + len(rows)), rows, text.replace("\n", delimiter).split(delimiter)
        )

    def _irregular_block(self, lines: list[str]) -> Block:
        numbers: list[int] = []
        block = Block(self, numbers, [], [])
        remaining = iter(lines)
        for line in remaining:
            self._line_number += 1
            number, row = self._line_number, line.rstrip("\n")
            if self._is_aside(row, number):
                block.asides.append((len(numbers), row))
                continue
            if '"' in row:
                row = self._close_quotes(row, chain(remaining, self._lines))
            row, cells = self._fit_to_header(row, number)
            numbers.append(number)
            block.rows.append(row)
            block.cells += cells
        return block

    def _is_aside(self, row: str, number: int) -> bool:
        """Whether a line is blank, a comment, the header again, a row of units or a note."""
        if not row.strip(self.delimiter + ' \t"') or _COMMENT.match(row) or self._repeats_header([row]):
            return True
        if number == self.header_line + 1 and self._has_units_row:
            return True
        return self.delimiter not in row and not re.search(r'[\d"]', row)

    def _repeats_header(self, rows: list[str]) -> bool:
        return not self.headless and self._header in rows

    def _close_quotes(self, row: str, following: Iterator[str]) -> str:
        """Join the lines of a row that has line breaks inside a quoted cell."""
        if row.count('"') % 2 == 0 or not _ends_in_quotes(row, self.delimiter):
            return row
        parts, size = [row], len(row)
        for line in following:
            parts.append(line.rstrip("\n"))
            size += len(line)
            if line.count('"') % 2:
                self._line_number += len(parts) - 1
                return "\n".join(parts)
            if size > MAX_LINE_LENGTH:
                break
        raise InputError("a quotation mark opens a cell, and none closes it", self.path, self._line_number)

    def _fit_to_header(self, row: str, number: int) -> tuple[str, list[str]]:
        cells, width = _split(row, self.delimiter), len(self.names)
        if len(cells) <= width:
            absent = width - len(cells)
            return row + (self.delimiter + self.blank) * absent, cells + [""] * absent
        if any(cell.strip() for cell in cells[width:]):
            hint = "; decimal commas need quotes or another delimiter" if self.delimiter == "," else ""
            raise InputError(f"{len(cells)} cells under a header of {width}{hint}", self.path, number)
        return row.rsplit(self.delimiter, len(cells) - width)[0], cells[:width]


def quoted(text: str, delimiter: str) -> str:
    """Text as one cell, which a spreadsheet will not run."""
    text = csv_text(text)
    return '"' + text.replace('"', '""') + '"' if delimiter in text or '"' in text else text


def _split(line: str, delimiter: str) -> list[str]:
    line = line.strip() if delimiter == " " else line.rstrip("\n")
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell past the csv module's own limit: its quotes count as text
            pass
    return line.split(None if delimiter == " " else delimiter)


def _ends_in_quotes(line: str, delimiter: str) -> bool:
    """Whether a quoted cell is still open, so that the csv module would ask for another line."""
    reader = csv.reader([line, ""], delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        next(reader)
    return reader.line_num > 1


def _find_header(top: list[str], path: FilePath, is_known: Callable[[str], bool]) -> tuple[int, str]:
    """The header's index and delimiter. With no known name anywhere, the first of the widest lines."""
    best, found = (0, False, 0), None
    for index, line in enumerate(top):
        for delimiter in (mark for mark in _DELIMITERS if mark in line or mark == "\t"):
            names = [name for cell in _split(line, delimiter)[:MAX_COLUMNS] if (name := cell.strip())]
            known = sum(map(is_known, names))
            if delimiter == " " and any(mark in line for mark in _DELIMITERS[:-1]):
                continue
            if names and (rank := (known, delimiter != " ", 0 if known else len(names))) > best:
                best, found = rank, (index, delimiter)
    if found is None:
        raise InputError("the file is empty" if len(top) < MAX_TITLE_LINES else "no header at the top", path)
    return found


def _mostly_numbers(cells: list[str]) -> bool:
    return (
        sum(parse_number(cell) is not None for cell in cells)
        >= sum(c.lower() not in BLANKS for c in cells) / 2
    )


def _is_units_row(line: str, delimiter: str) -> bool:
    cells = [cell.strip() for cell in _split(line, delimiter)]
    return not re.search(r"\d", line) and any(map(_UNIT.fullmatch, cells))
