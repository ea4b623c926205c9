"""Correct a recording on disk, a block of rows at a time."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from wildtune._support import Array, FilePath, InputError, check_output, progress_bar
from wildtune.datasets import EYES, GazeStream, Magnitudes, delimiter_for, present, table_writer

from ._correction import EyeFit, pair_eyes

_DECIMALS = {"pixels": 4, "mm": 4, "degrees": 6, "fractions": 7}
_ENOUGH = 100_000  # positions, after which their size may end the work early
_MARGIN = 0.25  # around the targets, as a share of their extent; gaze beyond it is off the calibration


def open_stream(
    recording: FilePath,
    out: FilePath,
    columns: Mapping[str, str] | None,
    missing: Sequence[str | float],
    units: str | None,
) -> GazeStream:
    """Open a recording that is to be copied to `out`, whose name chooses the delimiter for an ASC file."""
    wanted = delimiter_for(check_output(out, recording))
    stream = GazeStream(recording, columns, missing, units, wanted or "\t")
    if {wanted, stream.table.delimiter} == {",", "\t"}:
        kind = "tabs" if wanted == "," else "commas"
        warnings.warn(f"{out} keeps the recording's {kind} between its cells, despite its name", stacklevel=3)
    return stream


def write_corrected(
    stream: GazeStream, fits: dict[str, EyeFit], units: str, out: FilePath, progress: bool
) -> int:
    """Write every row with its corrected positions, and return the number of rows."""
    table = stream.table
    check_units(stream.units or units, units, table.path)
    fits = pair_eyes(fits, stream.columns.eyes, table.path)
    added = [f"{EYES[eye]}{axis}_corrected" for eye in fits for axis in "xy"]
    if taken := [name for name in added if name in table.names]:
        raise InputError(f"this is corrected already: it has a column {taken[0]!r}", table.path)
    watch, rows = _Watch(stream, fits, units), 0
    with table_writer(out) as file, progress_bar("Rows", None, show=progress) as advance:
        file.write(table.heading(added))
        for block in stream.blocks():
            raw = {eye: stream.gaze(block, eye) for eye in fits}
            watch.add(np.vstack(list(raw.values())))
            corrected = np.hstack([fit.correct(raw[eye]) for eye, fit in fits.items()])
            file.write(block.extended(corrected, _DECIMALS[units]))
            rows += len(block.rows)
            advance(len(block.rows))
        if not rows:
            raise InputError("there are no samples below the header", table.path)
        watch.conclude()
    return rows


def check_units(found: str, wanted: str, path: FilePath | None) -> None:
    """Refuse a recording in other units than the correction."""
    if found != wanted:
        raise InputError(f"the recording is in {found}, but the correction is in {wanted}", path)


class _Watch:
    """Looks in the positions for signs that they are not on the calibration's scale, or at its origin."""

    def __init__(self, stream: GazeStream, fits: dict[str, EyeFit], units: str) -> None:
        self._stream, self._units = stream, units
        self._magnitudes = Magnitudes()
        targets = np.vstack([fit.targets for fit in fits.values()])
        margin = _MARGIN * np.ptp(targets, axis=0).max() or np.inf
        self._low, self._high = targets.min(axis=0) - margin, targets.max(axis=0) + margin
        self._seen = self._outside = 0

    def add(self, points: Array) -> None:
        self._magnitudes.add(points)
        self._seen += int(present(points).sum())
        self._outside += int(((points < self._low) | (points > self._high)).any(axis=1).sum())
        if self._seen > _ENOUGH and "degrees" not in (self._units, self._magnitudes.likely_units()):
            self._check_size()  # but a long fixation near the origin can pass for smaller units

    def conclude(self) -> None:
        self._check_size()
        if not self._seen:
            warnings.warn("every sample of the recording is missing", stacklevel=4)
        elif self._outside > 0.3 * self._seen:
            warnings.warn(
                f"{self._outside / self._seen:.0%} of the gaze lies far outside the calibration's targets; "
                "check that the two recordings share their screen and origin",
                stacklevel=4,
            )

    def _check_size(self) -> None:
        likely = self._magnitudes.likely_units()
        alike = (self._units, "pixels") if self._units == "mm" else (self._units,)
        if self._stream.units is None and likely is not None and likely not in alike:
            raise InputError(
                f"by the size of its numbers the recording is in {likely}, but the correction is in "
                f"{self._units}; if it is in {self._units} after all, say so with --units {self._units}",
                self._stream.table.path,
            )
