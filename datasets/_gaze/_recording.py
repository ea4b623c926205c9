"""Eye-tracker recordings, read whole."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wildtune._support import Array, FilePath, InputError, check_count

from ._columns import missing_column
from ._eyelink import Validation
from ._onsets import targets_at
from ._stream import GazeStream
from ._units import Magnitudes, present

MAX_SAMPLES = 50_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class GazeRecording:
    """Gaze, sample by sample, and the targets that were shown.

    Attributes
    ----------
    eyes : dict of (n, 2) arrays
        Positions under ``"left"``, ``"right"`` or, where no eye is named, ``"gaze"``. NaN is missing.
    targets : (n, 2) array or None
        The target shown during each sample; NaN where there was none.
    target_ids : (n,) array or None
        The targets' numbers, if the file gives them.
    units : str
        ``"pixels"``, ``"fractions"`` (of the screen), ``"degrees"`` or ``"mm"``.
    validation : GazeRecording or None
        The tracker's own validation, with one sample for each target, as an ASC file holds it.
    source : path or None
        The file, for messages.
    """

    eyes: dict[str, Array]
    targets: Array | None = None
    target_ids: Array | None = None
    units: str = "pixels"
    validation: "GazeRecording | None" = None
    source: FilePath | None = None


def read_gaze(
    path: FilePath,
    *,
    targets: FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    missing: Sequence[str | float] = (),
    units: str | None = None,
    validation: int | None = None,
) -> GazeRecording:
    """Read a delimited table, or a Tobii Pro Lab, Gazepoint or EyeLink ASC export, gzipped or not.

    Parameters
    ----------
    path : path
        The recording.
    targets : path, optional
        A table of ``onset``, ``x`` and ``y``, and perhaps ``end`` or ``duration``, on the recording's clock.
    columns : mapping, optional
        Names for columns that are not recognised, by role: ``x``, ``y`` and ``valid``, each also with
        ``left_`` or ``right_`` in front, and ``target_x``, ``target_y``, ``target_id`` and ``time``.
    missing : sequence, optional
        More words or numbers that mark a missing coordinate.
    units : {"pixels", "fractions", "degrees", "mm"}, optional
        By default, what the header states, or else what the size of the numbers suggests.
    validation : int, optional
        Which of an ASC file's validations to take, from 1. By default, the last.
    """
    stream = GazeStream(path, columns, missing, units)
    if targets is not None and "time" not in stream.columns.roles:
        raise missing_column(stream.table, "a column of times to match the onsets", "--column time=NAME")
    checked = _choose_validation(stream.validations, validation, path, warn=targets is None)
    parts = _read_samples(stream, timed=targets is not None)
    eyes = {eye: parts[eye] for eye in stream.columns.eyes if eye in parts}
    if checked is None and not any(len(points) for points in eyes.values()):
        raise InputError("there are no samples below the header", path)
    shown = parts.get("targets")
    if targets is not None:
        shown = targets_at(parts["time"], stream.time_units, targets)
    units = stream.units or Magnitudes(*eyes.values()).likely_units() or "pixels"
    if shown is None:
        return GazeRecording(eyes=eyes, units=units, validation=checked, source=path)
    positions, ids = shown[:, :2], shown[:, 2]
    positions[~present(positions) | ((units == "pixels") & (positions == -1).all(axis=1))] = np.nan
    numbered = np.isfinite(ids[present(positions)]).all()
    return GazeRecording(
        eyes=eyes,
        targets=positions,
        target_ids=ids if numbered else None,
        units=units,
        validation=checked,
        source=path,
    )


def _read_samples(stream: GazeStream, *, timed: bool) -> dict[str, Array]:
    """Each eye's gaze, and either the times or the targets that the columns give."""
    pieces: dict[str, list[Array]] = {}
    count = 0
    for block in stream.blocks():
        found = {eye: stream.gaze(block, eye) for eye in stream.columns.eyes}
        if timed:
            found["time"] = block.numbers(stream.columns.roles["time"])
        elif "target_x" in stream.columns.roles:
            found["targets"] = stream.targets(block)
        wanted = stream.is_sample(block)
        for key, values in found.items():
            pieces.setdefault(key, []).append(values[wanted])
        if (count := count + len(block.rows)) > MAX_SAMPLES:
            raise InputError(f"more than the limit of {MAX_SAMPLES:,} rows", stream.table.path)
    return {key: np.concatenate(pieces.pop(key)) for key in list(pieces)}


def _choose_validation(
    found: list[Validation], number: int | None, path: FilePath, *, warn: bool
) -> GazeRecording | None:
    if number is not None:
        check_count("validation", number)
        if number > len(found):
            raise InputError(f"there is no validation {number}: the file holds {len(found)}", path)
    elif warn and len(found) > 1:
        warnings.warn(f"took the last of {len(found)} validations; choose with --validation", stacklevel=3)
    if not found:
        return None
    chosen = found[(number or len(found)) - 1]
    targets = {point: row[:2] for rows in chosen.values() for point, row in rows.items()}
    points = sorted(targets)
    eyes = {
        eye: np.array([rows[point][2:] if point in rows else (np.nan, np.nan) for point in points])
        for eye, rows in sorted(chosen.items())
    }
    positions = np.array([targets[point] for point in points])
    return GazeRecording(eyes=eyes, targets=positions, target_ids=np.array(points, dtype=float), source=path)
