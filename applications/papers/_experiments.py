"""Reads the experiments, which are the TOML files beside this module, one a paper.

A paper has ``tables``, and a table has ``rows`` and ``columns``. A cell's settings are merged from the
paper's ``settings``, the table's, the column and the row, the later winning; the paper's ``problems`` add
those that go with a problem. Settings are `Trial`'s fields, the ``figure`` to show, and parameters of the
optimizer. A row lists its ``published`` figures, one a column, with ``nan`` where there is none.
In quick mode, a table's ``quick`` settings win, and its ``slow`` rows are left out.
"""

import dataclasses
import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any

from wildtune import optimizers
from wildtune._support import InputError, check_choice, check_count

from ._trials import Trial

PAPERS = ("cuttlefish", "paddy", "caterpillar", "sfs", "cat-swarm")
MAX_RUNS = 10_000


@dataclass(frozen=True)
class Cell:
    row: str
    column: str
    figure: str
    published: float | None
    trial: Trial


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    runs: int
    cells: list[Cell]


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    quick: bool
    notes: list[str]
    tables: list[Table]


def names() -> list[str]:
    """The papers that `reproduce` takes, each by the name of its optimizer."""
    return list(PAPERS)


def load(
    paper: str,
    *,
    tables: Sequence[str] = (),
    rows: Sequence[str] = (),
    quick: bool = False,
    runs: int | None = None,
) -> Paper:
    """The named `tables`, or all, of the paper on an optimizer.

    `rows` keeps the rows whose labels contain any of its texts, and `runs` replaces each table's own number.
    """
    name = paper.lower().removesuffix(":paper")
    check_choice("paper", name, PAPERS)
    source = tomllib.loads(resources.files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
    chosen = [_table(source, table, quick) for table in _choose(source.get("tables", []), tables)]
    if rows:
        chosen = _keep_rows(chosen, rows)
    if runs is not None:
        check_count("runs", runs, 1, MAX_RUNS)
        chosen = [dataclasses.replace(table, runs=runs) for table in chosen]
    return Paper(name, source["title"], quick, source["notes"], chosen)


def _choose(tables: list[dict[str, Any]], names: Sequence[str]) -> list[dict[str, Any]]:
    wanted = [name.strip().upper() for name in names]
    if wanted and not tables:
        raise InputError("this paper has no table that can be run again")
    for name in wanted:
        check_choice("table", name, [table["name"] for table in tables])
    return [table for table in tables if table["name"] in wanted or not wanted]


def _keep_rows(tables: list[Table], texts: Sequence[str]) -> list[Table]:
    labels = list(dict.fromkeys(cell.row for table in tables for cell in table.cells))
    wanted = set()
    for text in texts:
        if not (found := {label for label in labels if text.strip().lower() in label.lower()}):
            raise InputError(f"no row's label contains {text!r}. The rows are: {'; '.join(labels) or 'none'}")
        wanted |= found
    kept = (dataclasses.replace(t, cells=[cell for cell in t.cells if cell.row in wanted]) for t in tables)
    return [table for table in kept if table.cells]


def _table(paper: dict[str, Any], table: dict[str, Any], quick: bool) -> Table:
    shared = paper["settings"] | table.get("settings", {}) | (table["quick"] if quick else {})
    runs = shared.pop("runs")
    cells = []
    for row in table["rows"]:
        label, figures, slow = row.pop("label"), row.pop("published"), row.pop("slow", False)
        if quick and slow:
            continue
        for column, figure in zip(table.get("columns") or paper["columns"], figures, strict=True):
            settings = shared | column | row
            settings = paper.get("problems", {}).get(settings["problem"], {}) | settings
            published = None if math.isnan(figure) else figure
            cells.append(
                Cell(label, settings.pop("heading"), settings.pop("figure"), published, _trial(settings))
            )
    return Table(table["name"], table["title"].format_map(shared), runs, cells)


def _trial(settings: dict[str, Any]) -> Trial:
    """Settings that are not the trial's own are its optimizer's parameters."""
    own = {
        field.name: settings.pop(field.name) for field in dataclasses.fields(Trial) if field.name in settings
    }
    own["method"] = dataclasses.replace(optimizers.get(own["method"]), **settings)
    return Trial(**own)
