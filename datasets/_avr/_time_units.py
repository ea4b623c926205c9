"""Units of time, as headers and users name them."""

import numpy as np

from wildtune._support import Array, InputError, check_number, unknown

from .._text import parse_number

MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0

_SPELLINGS = {
    1e-9: "ns nanosecond",
    1e-6: "us µs μs usec microsecond",
    1e-3: "ms msec milli millisec millisecond",
    1.0: "s sec second sek sekunden mm:ss",
    MINUTE: "min minute minuten hh:mm",
    HOUR: "h hr hour",
    DAY: "d day",
}
_SECONDS = {word: size for size, words in _SPELLINGS.items() for word in words.split()}


def seconds_in(word: str) -> float | None:
    """The length of the unit of time that `word` names, if it names one."""
    word = word.strip(" ()[].").lower()
    return _SECONDS.get(word) or _SECONDS.get(word.removesuffix("s"))


def given_unit(unit: str | float) -> float:
    """A unit that the user gave, by its name or as a number of seconds."""
    size = seconds_in(unit) or parse_number(unit) if isinstance(unit, str) else unit
    if size is None:
        raise unknown("time unit", unit, ["ns", "us", "ms", "s", "min", "h", "d", "a number of seconds"])
    check_number("the time unit", size, 0, above=True)
    return size


def likely_unit(numbers: Array) -> float:
    """The unit of times that state none: seconds, unless they count from 1970 in a smaller unit."""
    first, span = numbers.min(), np.ptp(numbers)
    if 25_000 < first < 73_000 and span < 2:
        raise InputError(
            f"times such as {first:.5f} could be seconds or a spreadsheet's days; give --time-unit s or d"
        )
    return next((size for size in (1e-3, 1e-6, 1e-9) if 5e8 < first * size < 5e9), 1.0)
