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

FORMAT = FileFormat("reproduction")


@dataclass(frozen=True)
class Comparison:
    """One cell of a table. A verdict is None where nothing is published, or the figure is a spread."""

    row: str
    column: str
    figure: str
    method: str
    published: float | None
    ours: float
    agrees: bool | None
    moved: float | None = None
    moved_agrees: bool | None = None


@dataclass(frozen=True)
class ComparedTable:
    """One of a paper's tables, with the number of runs behind each of our figures."""

    name: str
    title: str
    runs: int
    cells: list[Comparison]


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
            writer.writerows(
                [*shared, table.name, table.runs, *dataclasses.astuple(cell)] for cell in table.cells
            )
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
            return cls(**stored | {"tables": [_table(table) for table in stored["tables"]]})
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


def _table(stored: dict[str, Any]) -> ComparedTable:
    cells = [cell | {"ours": math.nan if cell["ours"] is None else cell["ours"]} for cell in stored["cells"]]
    return ComparedTable(**stored | {"cells": [Comparison(**cell) for cell in cells]})
