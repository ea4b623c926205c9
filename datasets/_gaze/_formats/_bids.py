"""BIDS's ``*_physio.tsv.gz``, which has no header: JSON sidecars name its columns, units and eye."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

from wildtune._support import FilePath, InputError

from ..._text import first_text, read_lines, read_text
from .._names import units_in
from ._format import Format, MissingColumn, Source

_NAME = re.compile(r"(.*_)?physio\.tsv(\.gz)?", re.IGNORECASE)
_LEVELS = 4  # the folders of the data type, the session, the subject and the data set


def is_bids(path: FilePath) -> bool:
    """Whether a file is named as BIDS names a continuous recording."""
    return bool(_NAME.fullmatch(Path(path).name))


def bids_source(path: FilePath) -> Source:
    """The file with what its sidecars say. Without any, it must have a header of its own."""
    keys = _sidecars(Path(path), "physio")
    names = keys.get("Columns")
    if names is None and not re.match(r"\s*[-\d]", first_text(path)):
        return Source(read_lines(path))
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        sidecar = Path(path).name.partition(".")[0] + ".json"
        raise MissingColumn(f"there is no header, and no sidecar such as {sidecar} lists the Columns", path)
    eye = str(keys.get("RecordedEye")).lower()
    prefix = f"{eye}_" if eye in ("left", "right") else ""
    gaze = {prefix + axis: f"{axis}coordinate" for axis in "xy"}
    screen = _entry(_sidecars(Path(path), "events"), "StimulusPresentation")
    corner = (
        [str(word).lower() for word in origin]
        if isinstance(origin := screen.get("ScreenOrigin"), list)
        else []
    )
    form = Format(
        columns=gaze,
        units=_units(keys, "x_coordinate"),
        time_units=_units(keys, "timestamp"),
        is_firm=True,
        origin={2: "center", 0: "corner"}.get(corner.count("center")) if corner else None,
        y_up="bottom" in corner,
    )
    return Source(read_lines(path), form, names=names)


def _sidecars(path: Path, suffix: str) -> dict[str, Any]:
    """The keys of each sidecar whose entities the file has too. A nearer sidecar overrules a farther one."""
    entities = set(path.name.split("_")[:-1])
    keys: dict[str, Any] = {}
    for folder in path.absolute().parents[:_LEVELS]:
        named = {file: file.name.split("_") for file in sorted(folder.glob(f"*{suffix}.json"))}
        for file in sorted(named, key=lambda file: -len(named[file])):
            if named[file][-1] == f"{suffix}.json" and entities.issuperset(named[file][:-1]):
                keys = _read(file) | keys
        if (folder / "dataset_description.json").exists():
            break
    return keys


def _read(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(read_text(file))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError("this sidecar is not JSON", file, getattr(error, "lineno", None)) from None
    if not isinstance(content, dict):
        raise InputError("a sidecar must be a JSON object", file)
    return content


def _entry(keys: dict[str, Any], name: str) -> dict[str, Any]:
    return keys[name] if isinstance(keys.get(name), dict) else {}


def _units(keys: dict[str, Any], column: str) -> str | None:
    stated = str(_entry(keys, column).get("Units", ""))
    units = units_in(stated) or units_in(stated + "s")
    if stated not in ("", "n/a") and not units:
        warnings.warn(f"the sidecar's units for {column}, {stated!r}, are not known here", stacklevel=5)
    return units if stated else None
