"""Tables for a terminal or a notebook."""

import io
from collections.abc import Iterable, Sequence
from html import escape


def table_text(header: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None) -> str:
    """Cells as they are, never cut short or read as markup. All columns but the first align right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, name in enumerate(header):
        table.add_column(Text(name), justify="right" if index else "left", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    text = io.StringIO()
    Console(file=text, width=10_000, safe_box=True, color_system=None, force_jupyter=False).print(table)
    lines = text.getvalue().replace("\N{BOX DRAWINGS LIGHT HORIZONTAL}", "-")  # which any code page has
    return f"{title}\n{lines}" if title else lines


def table_html(header: Sequence[object], rows: Iterable[Sequence[object]], title: str | None = None) -> str:
    """Every cell stays text."""

    def row(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>\n"

    opening = f"<p>{escape(title)}</p>\n" if title else ""
    return f"{opening}<table>\n{row('th', header)}{''.join(row('td', cells) for cells in rows)}</table>"
