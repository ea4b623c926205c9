"""What a user's function returned, as floats, with NaN for every kind of missing value."""

from typing import Any

import numpy as np

from .._support import Array, InputError

_MISSING = ("NoneType", "MaskedConstant", "NAType", "NaTType", "NullScalar")  # NumPy's, pandas' and Arrow's


def as_numbers(returned: Any, label: str) -> Array:
    """A new array of floats. None alone is refused, since it is most often a forgotten ``return``."""
    if type(returned) is np.ndarray and returned.dtype == float:
        return returned.copy()
    try:
        values = np.array(_unmasked(returned))
        if values.dtype.kind == "O" and values.size and returned is not None:
            return np.array([_number(value) for value in values.flat]).reshape(values.shape)
    except (TypeError, ValueError):  # ragged, or not numbers
        values = np.array(None)
    if values.dtype.kind not in "fiub":
        raise InputError(f"{label} must return real numbers, but returned {returned!r:.80}")
    return values.astype(float, copy=False)


def _unmasked(returned: Any) -> Any:
    """NumPy's conversions drop a mask, and so show the number under it, which is often 0."""
    if isinstance(returned, list | tuple):
        return [each if isinstance(each, float) else _unmasked(each) for each in returned]
    if isinstance(returned, np.ndarray) and hasattr(returned, "mask"):
        return np.where(returned.mask, np.nan, np.asarray(returned))
    return returned


def _number(value: Any) -> float:
    if type(value).__name__ in _MISSING:
        return np.nan
    if not hasattr(value, "__float__"):
        raise TypeError
    return float(value)
