"""Writing that loses nothing: whole files only, inputs left alone, text kept as text."""

import dataclasses
import json
import math
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wildtune._errors import InputError, check_choice
from wildtune._types import FilePath


def check_output(path: FilePath, *inputs: FilePath | None) -> Path:
    """Refuse, before the work starts, a file that cannot be written or that is one of the `inputs`."""
    path = Path(path)
    if path.is_dir():
        raise InputError("this is a folder; name a file to write", path)
    if path.exists() and any(source and Path(source).exists() and path.samefile(source) for source in inputs):
        raise InputError("this is an input, and would be overwritten; choose another output", path)
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write here: {folder} is not a writable folder", path)
    return path


def check_picture(path: FilePath, *inputs: FilePath | None) -> str:
    """As `check_output`, for a picture. Return the format that its suffix names."""
    suffix = check_output(path, *inputs).suffix.lower().lstrip(".") or "png"
    check_choice("picture format", suffix, ["png", "svg", "pdf", "jpg", "jpeg"])
    return suffix


@contextmanager
def atomic_path(path: FilePath) -> Iterator[Path]:
    """Yield a scratch path, with the same suffix, that replaces `path` only if the block ends normally."""
    path = check_output(path).resolve()
    if path.exists() and not path.is_file():  # a device or a pipe is written to, never replaced
        yield path
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".partial-{secrets.token_hex(4)}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text, all of it or none."""
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")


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
