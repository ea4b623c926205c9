"""Write a model file."""

import json
from collections.abc import Mapping, Sequence
from textwrap import wrap

from wildtune._support import FilePath, write_text

from ._model_file import FORMAT


def write_model(
    path: FilePath,
    name: str,
    parameters: Mapping[str, float],
    ranges: Mapping[str, tuple[float, float]],
    comments: Sequence[str] = (),
) -> None:
    """Write `parameters` and their `ranges`, which go by full key, below the `comments`."""
    lines = [f"# {line}" for comment in comments for line in wrap(_printable(comment), 108)]
    lines += [
        f"format_version = {FORMAT.version}",
        f"name = {json.dumps(_printable(name), ensure_ascii=False)}",
    ]
    tables: dict[str, list[str]] = {"": lines}
    for key, value in parameters.items():
        table, _, entry = key.rpartition(".")
        tables.setdefault(table, ["", f"[{table}]"]).append(f"{entry} = {value:.6g}")
    if ranges:
        tables["ranges"] = [
            "",
            "[ranges]",
            *(f"{key} = [{low:.6g}, {high:.6g}]" for key, (low, high) in ranges.items()),
        ]
    write_text(path, "".join(f"{line}\n" for table_lines in tables.values() for line in table_lines))


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
