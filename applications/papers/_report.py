"""A reproduction as tables and sentences for people to read."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence

from wildtune._support import table_text

from ._reproduction import ComparedTable, Comparison, Reproduction
from ._statistics import STATISTICS

_SOURCES = ("paper", "ours", "moved")
_MOST_FIGURES_ACROSS = 12


def as_text(result: Reproduction) -> str:
    """What ``wildtune reproduce`` prints: each table, how far it agrees with the paper, and the notes."""
    sources = _SOURCES if result.moved else _SOURCES[:2]
    parts = [_paragraph(result.title)]
    for table in result.tables:
        parts += _own(table, sources)
        parts += _rivals(table, sources)
    if result.quick and result.tables:
        parts.append(_paragraph("Quick mode: with few runs, some figures will agree or differ by chance."))
    return "\n".join([*parts, *map(_paragraph, result.notes)])


def _own(table: ComparedTable, sources: Sequence[str]) -> Iterator[str]:
    if cells := [cell for cell in table.cells if not cell.rival]:
        yield _grid(cells, sources, f"{table.title} ({_runs(table.runs)})")
        yield _agreement(cells, sources)


def _rivals(table: ComparedTable, sources: Sequence[str]) -> Iterator[str]:
    cells = [cell for cell in table.cells if cell.rival]
    if not cells:
        return
    columns = list(dict.fromkeys(cell.column for cell in cells))
    across = _MOST_FIGURES_ACROSS // len(sources)
    for at in range(0, len(columns), across):
        shown = [cell for cell in cells if cell.column in columns[at : at + across]]
        yield _grid(shown, sources, f"Table {table.name}: the rivals ({_runs(table.rival_runs)})")
    yield _agreement(cells, sources)
    if table.leads:
        rows = [
            [lead.rival, *(lead.published, lead.ours, lead.moved)[: len(sources)]] for lead in table.leads
        ]
        title = f"The problems, of {table.leads[0].problems}, on which the paper's optimizer beats"
        yield table_text(["", *sources], rows, title)


def _grid(cells: Sequence[Comparison], sources: Sequence[str], title: str) -> str:
    """Laid out as in the paper, with our figures after each of its own."""
    columns = dict.fromkeys(cell.column for cell in cells)
    header = ["", *(f"{column}\n{source} " for column in columns for source in sources)]
    rows = [
        [label, *(text for cell in row for text in _texts(cell)[: len(sources)])]
        for label, row in itertools.groupby(cells, lambda cell: cell.row)
    ]
    return table_text(header, rows, title)


def _texts(cell: Comparison) -> list[str]:
    form = STATISTICS[cell.figure].form
    figures = [(cell.published, None), (cell.ours, cell.agrees), (cell.moved, cell.moved_agrees)]
    return [
        ("-" if value is None or math.isnan(value) else form(value)) + ("*" if agrees is False else " ")
        for value, agrees in figures
    ]


def _agreement(cells: Sequence[Comparison], sources: Sequence[str]) -> str:
    """How many figures agree with the paper, and by what rule."""
    judged = [cell for cell in cells if cell.agrees is not None]
    if not judged:
        return _paragraph("The paper has no figure to set beside these.")
    rules = " or ".join(dict.fromkeys(str(STATISTICS[cell.figure].rule) for cell in judged))
    count = f"{sum(bool(cell.agrees) for cell in judged)} of {len(judged)} figures agree with the paper"
    if "moved" in sources:
        count += f", and {sum(bool(cell.moved_agrees) for cell in judged)} with the optimum moved"
    return _paragraph(f"{count}. A * marks a difference of more than {rules}.")


def _runs(count: int) -> str:
    return f"{count:,} {'run' if count == 1 else 'runs'}"


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False) + "\n"
