"""A reproduction as rows for the terminal, and as JSON or CSV."""

import csv
import dataclasses
import io
import itertools
import math

from wildtune._support import to_json

from ._runner import ComparedTable, Comparison, Reproduction
from ._statistics import FIGURES

FORMAT_VERSION = 1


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
    form = FIGURES[cell.figure].form
    figures = [(cell.published, None), (cell.ours, cell.agrees), (cell.moved, cell.moved_agrees)]
    return [
        ("-" if value is None or math.isnan(value) else form(value)) + ("*" if agrees is False else " ")
        for value, agrees in figures
    ]


def verdict(table: ComparedTable, moved: bool) -> str:
    """How many figures agree with the paper, and by what rule."""
    judged = [cell for cell in table.cells if cell.agrees is not None]
    rules = " or ".join(dict.fromkeys(str(FIGURES[cell.figure].rule) for cell in judged))
    count = f"{sum(bool(cell.agrees) for cell in judged)} of {len(judged)} figures agree with the paper"
    if moved:
        count += f", and {sum(bool(cell.moved_agrees) for cell in judged)} with the optimum moved"
    return f"{count}. A * marks a difference of more than {rules}."


def as_json(reproduction: Reproduction) -> str:
    return to_json({"format_version": FORMAT_VERSION, **dataclasses.asdict(reproduction)}) + "\n"


def as_csv(reproduction: Reproduction) -> str:
    """A line for each cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    fields = [field.name for field in dataclasses.fields(Comparison)]
    writer.writerow(["format_version", "paper", "seed", "quick", "table", "runs", *fields])
    shared = [FORMAT_VERSION, reproduction.paper, reproduction.seed, reproduction.quick]
    for table in reproduction.tables:
        writer.writerows(
            [*shared, table.name, table.runs, *dataclasses.astuple(cell)] for cell in table.cells
        )
    return text.getvalue()
