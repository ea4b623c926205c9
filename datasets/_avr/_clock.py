"""Clock times, with or without dates, as seconds."""

import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wildtune._support import Array, InputError

from ._time_units import DAY, HOUR, MINUTE

_LONGEST = 80  # characters
_LAYOUT = re.compile(  # of a time whose digits are all 0
    r"""[ '"]*(?:(?P<date>[^:]*[^:\s])[ T_]+)?(?P<hour>0+):(?P<minute>00?)(?::(?P<second>00?))?"""
    r"""(?:(?:[.,]|:(?=000))(?P<fraction>0*))? *(?P<suffix>.*?)[ '"]*"""
)
_SUFFIX = re.compile(r"(?:([ap])\.?m\.?)? *(?:z|[a-z]{2,5})? *(?:([+-])(\d\d?):?(\d\d)?)?")
_ELAPSED_DAYS = re.compile(r"(\d{1,5})(?: days?,?)?")

Letters = NDArray[np.uint32]  # texts as code points, a row each


class Clock:
    """Gathers clock times a block at a time. What they mean is settled once all are known."""

    def __init__(self) -> None:
        self._parts: list[Array] = []
        self._dates: dict[str, int] = {}
        self._has_seconds = self._has_fractions = self._has_half_days = False

    def add(
        self, cells: Sequence[str], dates: Sequence[str] | None, refuse: Callable[[int], Exception]
    ) -> None:
        """Take more `cells`, and the `dates` beside them. `refuse` makes the error for a row.

        A recorder writes its times in few layouts, and all cells of one layout are read at once.
        """
        letters = _letters(cells)
        is_digit = (letters >= ord("0")) & (letters <= ord("9"))
        layouts, which = _distinct(np.where(is_digit, np.uint32(ord("0")), letters))
        part = np.empty((3, len(cells)))
        for index, layout in enumerate(layouts):
            rows = np.flatnonzero(which == index)
            match = _LAYOUT.fullmatch(layout)
            beside = None if dates is None else _letters(dates)[rows]
            part[:, rows] = self._read(letters[rows], match, beside) if match else np.nan
        if np.isnan(part).any():
            raise refuse(int(np.isnan(part).any(axis=0).argmax()))
        self._parts.append(part)

    def seconds(self, unit: float | None) -> Array:
        """The times gathered. `unit` is that of the last field, which a time such as 12:30 leaves open."""
        day, leading, second = np.concatenate(self._parts, axis=1)
        dated = any(self._dates)
        if not self._has_seconds and (self._has_fractions or unit == 1):
            return np.unwrap(leading + second, period=HOUR)
        if not (self._has_seconds or dated or self._has_half_days or unit == MINUTE):
            raise InputError(
                "times such as 12:30 could end in seconds or in minutes; give --time-unit s or min"
            )
        clock = leading * MINUTE + second
        if len(self._dates) > 1 and all(self._dates):
            return _day_numbers(list(self._dates))[day.astype(int)] * DAY + clock
        return np.unwrap(clock, period=DAY) if clock.max() < DAY else clock

    def _read(self, letters: Letters, layout: re.Match[str], dates: Letters | None) -> Array:
        """The date's number, the first two fields in units of the second, and the rest. NaN is no time."""

        def field(name: str) -> Letters:
            return letters[:, slice(*layout.span(name))]

        def number(name: str) -> Array:
            return (field(name) - ord("0")) @ 10.0 ** np.arange(len(layout[name] or ""))[::-1]

        self._has_seconds |= bool(layout["second"])
        self._has_fractions |= bool(layout["fraction"])
        labels, which = _distinct(field("date") if layout["date"] or dates is None else dates)
        day = np.array([self._dates.setdefault(label.strip(), len(self._dates)) for label in labels])[which]
        suffixes, which = _distinct(field("suffix"))
        hour = number("hour")
        for index, suffix in enumerate(suffixes):
            hour[which == index] = self._in_one_zone(hour[which == index], suffix)
        second = number("second") + number("fraction") / 10.0 ** len(layout["fraction"] or "")
        return np.array([day, hour * MINUTE + number("minute"), second])

    def _in_one_zone(self, hour: Array, suffix: str) -> Array:
        """Apply AM or PM, and an offset from UTC."""
        if not (match := _SUFFIX.fullmatch(suffix.lower())):
            return hour * np.nan
        half, sign, hours, minutes = match.groups()
        if half:
            self._has_half_days = True
            hour = hour % 12 + 12 * (half == "p")
        return hour - float(f"{sign}1") * (int(hours) + int(minutes or 0) / 60) if sign else hour


def _letters(texts: Sequence[str]) -> Letters:
    width = min(max(1, *map(len, texts)), _LONGEST)
    return np.array(texts, f"U{width}").view(np.uint32).reshape(len(texts), width)


def _distinct(letters: Letters) -> tuple[list[str], NDArray[Any]]:
    """The different texts, and which of them each row has."""
    if (letters == letters[0]).all():
        return ["".join(map(chr, letters[0])).rstrip("\0")], np.zeros(len(letters), int)
    texts, which = np.unique(
        np.ascontiguousarray(letters).view(f"U{letters.shape[1]}")[:, 0], return_inverse=True
    )
    return texts.tolist(), which


def _day_numbers(dates: list[str]) -> Array:
    """Days from the first date. Of the ways to read 01/02/2024, take that in which the test is shortest."""
    if all(counts := list(map(_ELAPSED_DAYS.fullmatch, dates))):
        return np.array([count[1] for count in counts if count], float)

    import pandas as pd

    readings = []
    for order in ({}, {"dayfirst": True}, {"yearfirst": True}):
        with warnings.catch_warnings(action="ignore"):
            days = pd.to_datetime(dates, format="mixed", errors="coerce", **order).normalize()
        if not days.hasnans:
            readings.append((days - days[0]).days.to_numpy(float))
    if not readings:
        bad = dates[int(days.isna().argmax())]
        raise InputError(f"{bad[:40]!r} is not a date; write dates as 2024-05-31")
    return min(readings, key=np.ptp)
