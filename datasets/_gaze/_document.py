"""The JSON file that holds a gaze correction."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from wildtune._support import Array, FileFormat, FilePath, InputError, to_json, write_text

from .._text import read_text

FORMAT = "wildtune-gaze-correction"
_VERSIONS = FileFormat("correction", [dict])  # version 2 only adds keys, so the migration is a copy


class Section:
    """One JSON object. What is absent from it, or of the wrong kind, is refused by name."""

    def __init__(self, content: dict[str, Any], path: FilePath, place: str = "") -> None:
        self._content, self._path, self._place = content, path, place

    def __contains__(self, key: str) -> bool:
        return self._content.get(key) is not None

    def section(self, key: str) -> "Section":
        if not isinstance(self._content.get(key), dict):
            raise self.refuse(key, "an object")
        return Section(self._content[key], self._path, f"{self._place}{key}.")

    def sections(self, key: str) -> list["Section"]:
        """A list of at least one object."""
        items = self._content.get(key)
        if not isinstance(items, list) or not items or not all(isinstance(item, dict) for item in items):
            raise self.refuse(key, "a list of objects")
        return [
            Section(item, self._path, f"{self._place}{key}[{place}].") for place, item in enumerate(items)
        ]

    def word(self, key: str, choices: tuple[str, ...]) -> str:
        if self._content.get(key) not in choices:
            raise self.refuse(key, f"one of {', '.join(choices)}")
        return str(self._content[key])

    def text(self, key: str) -> str:
        if not isinstance(self._content.get(key), str):
            raise self.refuse(key, "text")
        return self._content[key]

    def flag(self, key: str) -> bool:
        if not isinstance(self._content.get(key), bool):
            raise self.refuse(key, "true or false")
        return self._content[key]

    def size(self, key: str) -> float:
        if (value := float(self.array(key))) < 1e-50:
            raise self.refuse(key, "above zero")
        return value

    def count(self, key: str) -> int:
        value = self._content.get(key)
        if type(value) is not int or value < 0:
            raise self.refuse(key, "a whole number")
        return value

    def array(self, key: str, *shape: int, gaps: bool = False) -> Array:
        """Numbers in the given `shape`, where -1 is any length. With `gaps`, null is NaN."""
        wanted = " by ".join("n" if length < 0 else str(length) for length in shape)
        refusal = self.refuse(key, f"{wanted} numbers" if shape else "a number")
        try:
            values = np.array(self._content[key], dtype=float)
        except (KeyError, ValueError, TypeError, OverflowError):
            raise refusal from None
        fits = values.ndim == len(shape) and all(
            n in (-1, m) for n, m in zip(shape, values.shape, strict=True)
        )
        if not fits or not ((np.abs(values) < 1e50) | (gaps & np.isnan(values))).all():
            raise refusal
        return values

    def refuse(self, key: str, wanted: str) -> InputError:
        return InputError(f"the correction is damaged: {self._place}{key} must be {wanted}", self._path)


def write_correction(path: FilePath, content: Mapping[str, Any], version: int) -> None:
    """Save `content` under the format's name, and the earliest `version` that can hold it."""
    write_text(path, to_json({"format": FORMAT, "format_version": version, **content}) + "\n")


def read_correction(path: FilePath) -> Section:
    """Open a correction whose version this release knows."""
    text = read_text(path)
    if not text.strip():
        raise InputError("the file is empty", path)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = (
            f"this is not a correction from `wildtune gaze fit`: {getattr(error, 'msg', 'unreadable JSON')}"
        )
        raise InputError(cause, path, getattr(error, "lineno", None)) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not a correction from `wildtune gaze fit`", path)
    return Section(_VERSIONS.upgraded(content, path), path)
