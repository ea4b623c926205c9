"""The samples that a model is fitted to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from wildtune._support import Array, InputError, Mask
from wildtune.datasets import StepRecord

_LEAST = 12  # twice the number of constants
_SMALLEST, _LARGEST = 1e-100, 1e100


@dataclass(frozen=True, eq=False)
class Samples:
    """The input takes each of its `levels` at the time in `changes`, and holds it. It is 0 before.

    The levels are measured from `rest`, the input before it first moves, which it does at `start`.
    `rest_error` is the standard deviation that the input's noise gives to `rest`.
    """

    changes: Array
    levels: Array
    times: Array
    output: Array
    rest: float
    rest_error: float
    start: float

    @cached_property
    def squares(self) -> float:
        """The output's sum of squares about its mean."""
        return float(self.output.var() * len(self.output))

    @cached_property
    def interval(self) -> float:
        """The usual time between two samples of the output."""
        steps = np.diff(self.times)
        return float(np.median(steps[steps > 0])) if steps.any() else self.duration

    @property
    def duration(self) -> float:
        """For how long the response was recorded."""
        return float(self.times[-1] - self.start)

    def opening(self, count: int) -> "Samples":
        """So many samples, from a little before the input first moves."""
        if count >= len(self.times):
            return self
        first = max(0, int(np.searchsorted(self.times, self.start)) - count // 10)
        times, output = self.times[first : first + count], self.output[first : first + count]
        early, late = np.searchsorted(self.changes, [times[0], times[-1]], "right")
        held = slice(max(0, early - 1), late)
        changes = np.maximum(self.changes[held], min(times[0], self.start))
        return replace(self, changes=changes, levels=self.levels[held], times=times, output=output)

    def averaged(self, count: int) -> "Samples":
        """The output as at most `count` means of successive samples, and the input likewise."""
        firsts = _firsts(len(self.times), count)
        sizes = np.diff(firsts, append=len(self.times))
        times, output = (np.add.reduceat(each, firsts) / sizes for each in (self.times, self.output))
        return replace(self.with_averaged_input(count), times=times, output=output)

    def with_averaged_input(self, count: int) -> "Samples":
        """The input as at most `count` levels, with the same integral."""
        if len(self.changes) <= count:
            return self
        firsts = _firsts(len(self.changes), count)
        held = np.diff(self.changes, append=max(self.times[-1], self.changes[-1])) + 1e-12 * self.duration
        levels = np.add.reduceat(self.levels * held, firsts) / np.add.reduceat(held, firsts)
        return replace(self, changes=self.changes[firsts], levels=levels)


def samples_of(record: StepRecord) -> Samples:
    """The record's input and output, each wherever it is known."""
    known, kept = np.isfinite(record.input), np.isfinite(record.output)
    changes, levels = record.times[known], record.input[known]
    times, output = record.times[kept], record.output[kept]
    if (count := len(np.unique(times))) < _LEAST:
        raise InputError(f"the output has {count} samples at different times, and a fit needs {_LEAST}")
    if not len(levels):
        raise InputError(f"the input, {record.input_name!r}, has no numbers")
    if not np.ptp(levels):
        raise InputError(
            f"the input never moves from {levels[0]:g}, so the gain cannot be identified; "
            "the record must start before the step"
        )
    if not np.ptp(output):
        raise InputError(f"the output never moves from {output[0]:g}, so there is no response to fit")
    if not all(_SMALLEST < np.ptp(each) < _LARGEST for each in (times, levels, output)):
        raise InputError("the record's numbers are too large or too small; give them in other units")
    first = _first_move(levels)
    if (after := int((times > changes[first]).sum())) < _LEAST / 2:
        raise InputError(f"only {after} samples follow the input's first move; record the response to it")
    rest, error = float(levels[0] + np.mean(levels[:first] - levels[0])), noise_of(levels) / first**0.5
    new = np.diff(levels, prepend=np.nan) != 0
    return Samples(changes[new], levels[new] - rest, times, output, rest, error, float(changes[first]))


def without_spikes(record: StepRecord) -> tuple[StepRecord, Array]:
    """Leave out lone samples far from all others, such as -9999 for a lost reading, and give their times."""
    wild = _spikes(record.output, 2) | _spikes(record.input, 50)  # a brief pulse of the input may be meant
    input, output = (np.where(wild, np.nan, each) for each in (record.input, record.output))
    return replace(record, input=input, output=output), record.times[wild]


def _spikes(values: Array, ranges: float) -> Mask:
    found, known = np.zeros(len(values), bool), np.isfinite(values)
    if known.sum() >= _LEAST:
        smooth = median_filter(values[known], 5, mode="mirror")
        found[known] = abs(values[known] - smooth) > (ranges * np.ptp(smooth) or np.inf)
    return found


def noise_of(values: Array) -> float:
    """The standard deviation of the jitter from one sample to the next, which steps do not raise."""
    return float(np.median(abs(np.diff(values)))) / 0.954  # the median that unit Gaussian noise gives


def _first_move(levels: Array) -> int:
    """The first sample that stands clear of the noise, or the second of all if none does."""
    threshold = min(max(5 * noise_of(levels), 0.02 * np.ptp(levels)), 0.5 * np.ptp(levels))
    before = np.cumsum(levels[:-1] - levels[0]) / np.arange(1, len(levels))
    return int(np.argmax(abs(levels[1:] - levels[0] - before) >= threshold)) + 1


def _firsts(length: int, count: int) -> NDArray[np.intp]:
    return np.arange(0, length, -(-length // count))
