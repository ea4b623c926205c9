"""Keep apart the people whose rows share a recording."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wildtune._support import InputError
from wildtune.datasets import GazeRecording, is_same_name

from ._geometry import Indices, group_rows

_UNNAMED = ("na", "n/a", "nan", "none", "null", ".", "-")


class People:
    """Splits the pieces of a recording by its column `by`, and refuses to pool several people."""

    def __init__(self) -> None:
        self._first: dict[tuple[str | None, str], str] = {}  # the first name in each group and column

    def split(self, recording: GazeRecording) -> Iterator[tuple[str | None, GazeRecording]]:
        """Each person's rows, validations and calibrations. Without `by`, there is one, named None."""
        by, validations = recording.by, recording.all_validations()
        if by is None:
            self._check(None, recording, *validations)
            yield None, recording
            return
        groups = rows_by_name(recording.labels[by])
        owners = [str(validation.labels[by][0]) for validation in validations if by in validation.labels]
        if "" in groups or "" in owners:
            raise InputError(f"some samples have no name in the column {by!r}", recording.source)
        for name in dict.fromkeys([*groups, *owners]):
            own = recording.select(groups.get(name, slice(0))).with_validations(
                [validation for validation, owner in zip(validations, owners, strict=False) if owner == name]
            )
            self._check(name, own, *own.validations)
            yield (
                name,
                replace(
                    own, calibrations=tuple(each for each in own.calibrations if (by, name) in each.labels)
                ),
            )

    def _check(self, group: str | None, recording: GazeRecording, *validations: GazeRecording) -> None:
        for column, labels in (item for each in (recording, *validations) for item in each.labels.items()):
            for name in filter(None, dict.fromkeys(labels.tolist())):
                if (
                    name.lower() not in _UNNAMED
                    and (first := self._first.setdefault((group, column), name)) != name
                ):
                    spelt = f'"{column}"' if " " in column else column
                    raise InputError(
                        f"the column {column!r} names several people, such as {first[:40]!r} and "
                        f"{name[:40]!r}, whose errors would be pooled; keep them apart with --by {spelt}",
                        recording.source,
                    )


def rows_by_name(labels: np.ndarray) -> dict[str, Indices]:
    """The rows of each name, in the order in which the names first appear."""
    names = labels.tolist()
    codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
    return dict(zip(codes, group_rows(np.array(list(map(codes.__getitem__, names)))), strict=False))


def label_column(recording: GazeRecording, wanted: str) -> str:
    """The name under which a recording holds the labels of a column."""
    found = [name for name in recording.labels if is_same_name(name, wanted)]
    if not found:
        raise InputError(
            f"the recording lacks the column {wanted!r}; give by= to read_gaze", recording.source
        )
    return wanted if wanted in found else found[0]
