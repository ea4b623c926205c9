"""Boxes in the result files of OTB's MATLAB toolkit."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from wildtune._support import Array, InputError, protect, unreadable


def read_matlab_boxes(path: Path) -> Array:
    """The ``res`` of the first struct in the cell ``results``, or the file's one array of four columns."""
    variables = _load(path)
    if "results" in variables:
        runs = variables["results"]
        if isinstance(runs, list) or (isinstance(runs, np.ndarray) and runs.dtype == object):
            if len(runs) > 1:
                warnings.warn(f"{path} holds {len(runs)} runs, and the first is taken", stacklevel=2)
            runs = runs[0] if len(runs) else None
        variables = {"results": runs}
    found = [boxes for value in variables.values() if (boxes := _boxes_in(value, path)) is not None]
    if len(found) != 1:
        raise InputError(
            "expected a cell `results` whose `res` is rows of x, y, w, h, or one such array", path
        )
    return found[0]


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    protect(path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    try:
        return dict(loadmat(io.BytesIO(content), simplify_cells=True))
    except NotImplementedError:
        raise InputError("MATLAB's version 7.3 files cannot be read; save it with -v7", path) from None
    except Exception:  # damaged bytes can raise anything
        raise InputError("this is damaged, or is not a MATLAB file", path) from None


def _boxes_in(value: Any, path: Path) -> Array | None:
    if isinstance(value, dict):
        if (kind := str(value.get("type", "rect"))) != "rect":
            raise InputError(f"its results are of type {kind!r:.30}, and only 'rect' can be read", path)
        value = value.get("res")
    is_numbers = isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size
    return (
        value.reshape(-1, 4).astype(float) if is_numbers and value.shape[value.ndim > 1 :] == (4,) else None
    )
