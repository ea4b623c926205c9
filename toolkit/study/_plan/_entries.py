"""The problems or the methods of a study, each under a name of its own."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..._support import InputError

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Entry(Generic[_Value]):
    """`source` is the word that gives this entry on the command line, or empty for a Python object."""

    name: str
    source: str
    value: _Value

    @property
    def is_from_catalogue(self) -> bool:
        return bool(self.source) and ".py:" not in self.source.lower()


def gather(
    given: Any, expand: Callable[[Any, int], Iterable[Entry[_Value]]], kind: str, most: int
) -> list[Entry[_Value]]:
    """Expand one item, several, or a mapping that names them. What is asked for twice counts once."""
    if isinstance(given, Mapping):
        labelled = list(given.items())
    else:
        many = isinstance(given, Iterable) and not isinstance(given, str)
        labelled = [(None, item) for item in (given if many else [given])]
    entries: dict[str, Entry[_Value]] = {}
    for position, (label, item) in enumerate(labelled, start=1):
        for found in expand(item, position):
            entry = found if label is None else Entry(str(label), "", found.value)
            if not _same(entries.setdefault(entry.name, entry), entry):
                raise InputError(f"two {kind}s are called {entry.name!r}; give each a name of its own")
            if len(entries) > most:
                raise InputError(f"a study can have at most {most} {kind}s")
    if not entries:
        raise InputError(f"name at least one {kind}")
    return list(entries.values())


def _same(one: Entry[_Value], other: Entry[_Value]) -> bool:
    return (one.is_from_catalogue and other.is_from_catalogue) or one.value == other.value
