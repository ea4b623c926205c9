"""A reproduction as rows and sentences for people to read."""

import itertools
import math

from ._reproduction import ComparedTable, Comparison
from ._statistics import STATISTICS


def grid(table: ComparedTable, moved: bool) -> tuple[list[str], list[list[str]]]:
    """The header and rows of a table, laid out as in the paper, with our figures after each of its own."""
    sources = ["paper", "ours", "moved"] if moved else ["paper", "ours"]
    columns = dict.fromkeys(cell.column for cell in table.cells)
    header = ["", *(f"{column}\n{source} " for column in columns for source in sources)]
    rows = [
        [label, *(text for cell in cells for text in _texts(cell)[: len(sources)])]
        for label, cells in itertools.groupby(table.cells, lambda cell: cell.row)
    ]
    return header, rows


def _texts(cell: Comparison) -> list[str]:
    form = STATISTICS[cell.figure].form
    figures = [(cell.published, None), (cell.ours, cell.agrees), (cell.moved, cell.moved_agrees)]
    return [
        ("-" if value is None or math.isnan(value) else form(value)) + ("*" if agrees is False else " ")
        for value, agrees in figures
    ]


def verdict(table: ComparedTable, moved: bool) -> str:
    """How many figures agree with the paper, and by what rule."""
    judged = [cell for cell in table.cells if cell.agrees is not None]
    rules = " or ".join(dict.fromkeys(str(STATISTICS[cell.figure].rule) for cell in judged))
    count = f"{sum(bool(cell.agrees) for cell in judged)} of {len(judged)} figures agree with the paper"
    if moved:
        count += f", and {sum(bool(cell.moved_agrees) for cell in judged)} with the optimum moved"
    return f"{count}. A * marks a difference of more than {rules}."
