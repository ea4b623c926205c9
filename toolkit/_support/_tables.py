"""Tables for a terminal or a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest


def table_text(header: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None) -> str:
    """Cells as they are, never cut short or read as markup. All columns but the first align right."""
    from rich.cells import cell_len  # its tables take a second for every few hundred rows

    names = [name.split("\n") for name in header]
    height = max(map(len, names))
    top = list(zip(*([""] * (height - len(name)) + name for name in names), strict=True))
    body = [line for row in rows for line in zip_longest(*(_lines(cell) for cell in row), fillvalue="")]
    widths = [max(map(cell_len, column)) for column in zip_longest(*top, *body, fillvalue="")]

    def joined(cells: Sequence[str]) -> str:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=False)]
        return "  ".join([cells[0] + gaps[0], *map(str.__add__, gaps[1:], cells[1:])])

    rule = "-" * (sum(widths) + 2 * len(widths) - 2)
    return "\n".join([*filter(None, [title]), *map(joined, top), rule, *map(joined, body), ""])


def _lines(cell: object) -> list[str]:
    return str(cell).expandtabs().splitlines() or [""]


def table_html(header: Sequence[object], rows: Iterable[Sequence[object]], title: str | None = None) -> str:
    """Every cell stays text."""

    def row(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>\n"

    opening = f"<p>{escape(title)}</p>\n" if title else ""
    return f"{opening}<table>\n{row('th', header)}{''.join(row('td', cells) for cells in rows)}</table>"
