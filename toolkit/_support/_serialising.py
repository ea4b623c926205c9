"""Values as the text of JSON and CSV files."""

import dataclasses
import json
import math
import os
from collections.abc import Mapping
from typing import Any


def to_json(value: Any, indent: int | None = 2) -> str:
    """Strict JSON of nested dataclasses, arrays and paths, with ``null`` for what is not finite."""
    return json.dumps(_plain(value), indent=indent, allow_nan=False)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def csv_text(text: str) -> str:
    """Mark text that a spreadsheet would run as a formula. Numbers, signed or not, stay as they are."""
    if len(text) < 2 or not text.startswith(("=", "+", "-", "@", "\t", "\r")):
        return text
    try:
        float(text.replace(",", "."))
    except ValueError:
        return "'" + text
    return text
