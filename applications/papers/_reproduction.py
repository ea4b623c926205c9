"""Our figures beside a paper's, and the files that hold them."""

import csv
import dataclasses
import io
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wildtune._support import (
    FileFormat,
    FilePath,
    InputError,
    check_output,
    protect,
    to_json,
    unreadable,
    write_text,
)


def _with_rivals(stored: dict[str, Any]) -> dict[str, Any]:
    tables = [
        table | {"cells": [cell | {"rival": None} for cell in table["cells"]], "rival_runs": 0, "leads": []}
        for table in stored["tables"]
    ]
    return stored | {"tables": tables}


FORMAT = FileFormat("reproduction", [_with_rivals])


@dataclass(frozen=True)
class Comparison:
    """One cell of a table. A verdict is None where nothing is published, or the figure is a spread.

    `rival` names the method where it is not the paper's own.
    """

    row: str
    column: str
    figure: str
    method: str
    published: float | None
    ours: float
    agrees: bool | None
    moved: float | None = None
    moved_agrees: bool | None = None
    rival: str | None = None


@dataclass(frozen=True)
class Lead:
    """On how many of a table's `problems` the paper's optimizer beats a `rival`, or "all" of them at once."""

    rival: str
    problems: int
    published: int
    ours: int
    moved: int | None = None


@dataclass(frozen=True)
class ComparedTable:
    """One of a paper's tables, with the number of runs behind each of our figures, and each rival's."""

    name: str
    title: str
    runs: int
    cells: list[Comparison]
    rival_runs: int = 0
    leads: list[Lead] = dataclasses.field(default_factory=list)


@dataclass(frozen=True)
class Reproduction:
    """What `reproduce` returns: the `tables`, how they were run, and `notes` on our reading of the paper."""

    paper: str
    title: str
    seed: int
    quick: bool
    moved: bool
    tables: list[ComparedTable]
    notes: list[str]

    def to_json(self) -> str:
        """The text that ``wildtune reproduce --json`` prints."""
        return to_json(FORMAT.stamped(dataclasses.asdict(self))) + "\n"

    def to_csv(self) -> str:
        """A line for each cell."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        fields = [field.name for field in dataclasses.fields(Comparison)]
        writer.writerow(["format_version", "paper", "seed", "quick", "table", "runs", *fields])
        shared = [FORMAT.version, self.paper, self.seed, self.quick]
        for table in self.tables:
            for cell in table.cells:
                runs = table.rival_runs if cell.rival else table.runs
                writer.writerow([*shared, table.name, runs, *dataclasses.astuple(cell)])
        return text.getvalue()

    def save(self, path: FilePath) -> None:
        """Write JSON or CSV, as the name's suffix says."""
        write_text(path, self.to_json() if check_saving(path) == ".json" else self.to_csv())

    @classmethod
    def load(cls, path: FilePath) -> "Reproduction":
        """Read the JSON that `save` or ``wildtune reproduce --out`` wrote."""
        protect(path)
        try:
            stored = FORMAT.upgraded({**json.loads(Path(path).read_bytes())}, path)
            del stored["format_version"]
            return cls(tables=[_table(**table) for table in stored.pop("tables")], **stored)
        except OSError as error:
            raise unreadable(path, error) from None
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise InputError(
                f"this is not the JSON of a reproduction, or it is damaged ({error})", path
            ) from None


def check_saving(path: FilePath) -> str:
    """Refuse a file that `Reproduction.save` could not write, and return its suffix."""
    suffix = check_output(path).suffix.lower()
    if suffix not in (".json", ".csv"):
        raise InputError("the name must end in .json or .csv", path)
    return suffix


def _table(cells: list[dict[str, Any]], leads: list[dict[str, Any]], **rest: Any) -> ComparedTable:
    cells = [cell | {"ours": math.nan if cell["ours"] is None else cell["ours"]} for cell in cells]
    return ComparedTable(
        cells=[Comparison(**cell) for cell in cells], leads=[Lead(**lead) for lead in leads], **rest
    )
