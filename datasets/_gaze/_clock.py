"""A recording's column of times, as seconds."""

import re
import warnings
from datetime import UTC, datetime

import numpy as np

from wildtune._support import Array, InputError

from .._text import Block, parse_number
from ._formats import Format
from ._names import units_in
from ._recording import Clock

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}

_SLOWEST, _FASTEST = 4.99, 2505  # samples a second; no two units both give a rate in this range
_TIME_OF_DAY = re.compile(r"\s*(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)\s*")


class Timekeeper:
    """Reads the times of one recording.

    Their `units` are those that the header states, or else the format's, or else those that give a likely
    rate. A `known` clock, which is a calibration's, settles a column of the same name.
    """

    def __init__(self, names: list[str], column: int, form: Format, known: Clock | None) -> None:
        self.column, self._name = column, names[column]
        stated = (units_in(self._name), form.time_units if form.is_firm else None)
        self.units = next((units for units in stated if units in SECONDS), None)
        self.is_stated = self.units is not None
        if known and known.column == self._name:
            self.units = self.units or known.units
        self._formats = form.time_units
        self._usual = form.time_units if form.time_units in SECONDS else known.units if known else None
        self._is_settled = self.units is not None
        self._is_dated = False

    @property
    def clock(self) -> Clock | None:
        return Clock(self._name, self.units) if self.units else None

    def ticks(self, block: Block) -> Array:
        """The times as they are written. Dates and times of day become seconds, and other text NaN."""
        try:
            ticks = block.numbers(self.column)
        except InputError:
            ticks = block.numbers(self.column, strict=False)
            if not np.isnan(ticks).any():  # all are numbers, but their decimal mark is in doubt
                raise
            if np.isnan(ticks).all():
                ticks = np.array(list(map(_dated, block.texts(self.column))))
                self._is_dated = True
                if np.isnan(ticks).all():
                    cause = f"the column {self._name!r} holds no numbers or dates"
                    warnings.warn(f"{cause}, so absent samples and drift go unnoticed", stacklevel=2)
        return np.where(np.abs(ticks) < 1e30, ticks, np.nan)

    def settle(self, ticks: Array) -> None:
        """Tell the units from one person's first times, unless they are known."""
        steps = np.diff(ticks)
        if self._is_settled or not len(steps := steps[steps > 0]):
            return
        rates = {units: 1 / (float(np.median(steps)) * size) for units, size in SECONDS.items()}
        likely = (units for units, rate in rates.items() if _SLOWEST <= rate <= _FASTEST)
        is_formats = self._formats in rates and _SLOWEST / 10 <= rates[self._formats] <= _FASTEST
        self.units, self._is_settled = self._formats if is_formats else next(likely, self._usual), True
        if self._is_dated and self.units != "s":  # dates in whole seconds are too coarse to be a clock
            self.units = None

    def seconds(self, ticks: Array) -> Array | None:
        """None if the units cannot be told."""
        units = self.units if self._is_settled else self._usual
        return ticks / round(1 / SECONDS[units]) if units else None


def _dated(text: str) -> float:
    if match := _TIME_OF_DAY.fullmatch(text):
        return 3600 * int(match[1]) + 60 * int(match[2]) + (parse_number(match[3]) or 0)
    try:
        moment = datetime.fromisoformat(text.strip())
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return np.nan
