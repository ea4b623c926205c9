"""Samples that a tracker left out, told from the steps of its clock."""

import math

import numpy as np

from wildtune._support import Array

PAUSE = 2.0  # seconds; a longer step is a break in the recording, and no loss
UNTIMED = -1.0  # in the place of a step whose length is not known

_EVEN_SHARE, _EVEN_SPREAD = 0.9, 0.25  # a clock is even if this share of its steps is this near the usual one
_EVEN_GAP, _UNEVEN_GAP = 1.5, 10  # in usual steps
_SLACK = 1 + 1e-9  # a step that equals a limit must not pass it by rounding


def steps_between(times: Array) -> Array:
    """The steps to five digits, so that equal ones are equal as floats, and only so many can differ."""
    coarse = np.fmax.reduce(np.abs(times), initial=0) > 1e6  # seconds since 1970 hold only microseconds
    steps = np.round(np.diff(times), 6 if coarse else 9)
    scale = 10 ** (4 - np.floor(np.log10(np.where(steps > 0, steps, 1))))
    return np.round(steps * scale) / scale


class Steps:
    """For each length of step between rows: how many there were, and how far gaze moved in them."""

    def __init__(self) -> None:
        self._lengths = np.empty(0)
        self._sums = np.empty((3, 0))  # the steps, those with gaze at both ends, and their squared distances

    def add(self, lengths: Array, squares: Array) -> None:
        """`squares` is NaN where gaze is missing at either end."""
        seen = ~np.isnan(squares)
        sums = np.hstack([self._sums, [np.ones(len(seen)), seen, np.where(seen, squares, 0)]])
        self._lengths, places = np.unique(np.append(self._lengths, lengths), return_inverse=True)
        self._sums = np.array([np.bincount(places, row, len(self._lengths)) for row in sums])

    def absent_and_rms(self) -> tuple[int, float]:
        """How many samples the gaps leave out, and the RMS distance of the steps that are no gap."""
        lengths, (counts, pairs, squares) = self._lengths, self._sums
        gaps, absent = np.zeros(len(lengths), dtype=bool), 0
        if (positive := lengths > 0).any():
            timed, usual = lengths != UNTIMED, _median(lengths[positive], counts[positive])
            near = np.abs(lengths - usual) <= _EVEN_SPREAD * usual * _SLACK
            is_even = counts[near].sum() * _SLACK >= _EVEN_SHARE * counts[timed].sum()
            gaps = lengths > (_EVEN_GAP if is_even else _UNEVEN_GAP) * usual * _SLACK
            period = usual if is_even else np.average(lengths[timed & ~gaps], weights=counts[timed & ~gaps])
            absent = int(counts[gaps] @ (np.round(lengths[gaps] / period) - 1))
        return absent, math.sqrt(squares[~gaps].sum() / pairs[~gaps].sum()) if pairs[
            ~gaps
        ].any() else math.nan


def _median(values: Array, counts: Array) -> float:
    """Of sorted values, each of which occurs so many times."""
    total = counts.sum()
    return float(
        values[np.searchsorted(counts.cumsum(), [(total - 1) // 2, total // 2], side="right")].mean()
    )
