"""From targets that were shown at several times to a correction that follows the drift between them."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from wildtune._support import Array
from wildtune.datasets import present

from .._geometry import Indices, lengths
from ._eye import EyeFit
from ._fixations import Fixations, find_fixations, usable_rows
from ._maps import BlendedMap, Share
from ._timeline import Stage, Timeline

CHECK = "drift check"  # in the place of a model's name
BREAK = 10.0  # seconds without a target, after which a new stage starts

_FULL = 3  # targets; fewer are a drift check
_CHECK_NOISE = 0.1  # a check's variance, as a share of the squared error that its full fit leaves
_SHARPNESS = 4  # two maps weigh as the inverse of this power of their errors
_SLIP = 1 / 8  # of the grid's width

Fitter = Callable[[str, Fixations], EyeFit]  # takes a name for its warnings


@dataclass(frozen=True)
class _Part:
    """The fixations of one stage, and the number of the calibration under which they were made."""

    fixations: Fixations
    start: float
    end: float
    calibration: int

    @property
    def is_full(self) -> bool:
        return len(self.fixations) >= _FULL


def fit_timeline(
    name: str,
    samples: Array,
    targets: Array,
    times: Array | None,
    recalibrations: Array,
    fit: Fitter,
    *,
    share: bool,
) -> Timeline:
    """Fit one eye, which must have some gaze at a target. Without `times`, all is one stage.

    With `share`, the full stages of one calibration lend each other the shape of their error.
    """
    parts = [] if times is None else _parts(name, samples, targets, times, recalibrations)
    if not parts or (len(parts) == 1 and not len(recalibrations)):
        return Timeline([Stage(fit(name, parts[0].fixations if parts else find_fixations(samples, targets)))])
    stages = []
    for _, group in groupby(parts, key=lambda part: part.calibration):
        stages += _stages(name, list(group), fit, share)
    for before, stage in pairwise(stages):
        if stage.slipped:
            warnings.warn(
                f"{name}: the tracker slipped between {before.end:,.1f} s and {stage.start:,.1f} s. "
                "The moment is unknown, so the correction switches half way and may be wrong on either side",
                stacklevel=3,
            )
    return Timeline(stages, recalibrations)


def _parts(name: str, samples: Array, targets: Array, times: Array, recalibrations: Array) -> list[_Part]:
    """Split the rows that have targets at each recalibration, and wherever they break off."""
    shown = np.flatnonzero(present(targets) & np.isfinite(times))
    shown = shown[np.argsort(times[shown], kind="stable")]
    calibrations = np.searchsorted(recalibrations, times[shown], side="right")

    def part(rows: Indices, calibration: int) -> list[_Part]:
        span = slice(rows.min(), rows.max() + 1)
        own = np.full_like(targets[span], np.nan)
        own[rows - span.start] = targets[rows]
        if not usable_rows(samples[span], own).any():
            return []
        return [_Part(find_fixations(samples[span], own), times[rows[0]], times[rows[-1]], calibration)]

    parts = []
    for calibration in np.unique(calibrations).tolist():
        rows = shown[calibrations == calibration]
        stretches = np.split(rows, np.flatnonzero(np.diff(times[rows]) > BREAK) + 1)
        found = [each for stretch in stretches for each in part(stretch, calibration)]
        if (
            len(found) > 1
            and not any(each.is_full for each in found)
            and (whole := part(rows, calibration))[0].is_full
        ):
            cause = f"no {_FULL} targets follow each other within {BREAK:g} s"
            warnings.warn(f"{name}: {cause}, so all are taken as one slow calibration", stacklevel=4)
            found = whole
        parts += found
    return parts


def _stages(name: str, parts: list[_Part], fit: Fitter, share: bool) -> list[Stage]:
    """The stages of one calibration. A drift check shifts the last full fit, or else the first."""
    full = {
        index: fit(f"{name} at {part.start:,.0f} s", part.fixations)
        for index, part in enumerate(parts)
        if part.is_full
    }
    if share and len(full) > 1:
        full = {index: _shared(own, full[_nearest(parts, index, full)]) for index, own in full.items()}
    base, stages = next(iter(full.values()), None), []
    for index, part in enumerate(parts):
        base = full.get(index, base)
        stages.append(Stage(full.get(index) or _check(part.fixations, base), part.start, part.end))
    grid = np.unique(np.vstack([part.fixations.targets for part in parts]), axis=0)
    stages = _with_slips(stages, grid)
    return [stage if index in full else _judged(stages, index, grid) for index, stage in enumerate(stages)]


def _nearest(parts: list[_Part], index: int, others: Iterable[int]) -> int:
    return min(set(others) - {index}, key=lambda other: (abs(parts[other].start - parts[index].start), other))


def _shared(own: EyeFit, other: EyeFit) -> EyeFit:
    """Drift is mostly a shift, so another stage's map, shifted, is a second opinion on this one's.

    The two are averaged by how well each predicts targets left out, if the average predicts those better.
    """
    theirs = other.correct(own.raw)
    misses = own.targets - theirs
    rows, same = np.nonzero((own.targets[:, None] == other.targets).all(axis=2))
    theirs[rows] += (other.held_out - other.correct(other.raw))[same]  # left out of the other fit as well
    theirs += [np.median(np.delete(misses, row, axis=0), axis=0) for row in range(len(misses))]
    own_error, their_error = (lengths(each - own.targets).mean() for each in (own.held_out, theirs))
    weight = 1 / (1 + min(their_error / own_error, 1e3) ** _SHARPNESS) if own_error else 0.0
    held_out = (1 - weight) * own.held_out + weight * theirs
    if weight < 0.01 or lengths(held_out - own.targets).mean() >= own_error:
        return own
    blend = BlendedMap(
        [Share(1 - weight, own.map), Share(weight, other.map)], weight * np.median(misses, axis=0)
    )
    return replace(own, model="auto", map=blend, held_out=held_out)


def _check(fixations: Fixations, base: EyeFit | None) -> EyeFit:
    """The median error is taken as the drift, though less so if any target would miss by as much."""
    targets, raw = fixations.targets, fixations.gaze
    shift = np.median(targets - (base.correct(raw) if base else raw), axis=0)
    if base and shift.any():
        noise = _CHECK_NOISE * lengths(base.held_out - base.targets).mean() ** 2
        shift *= shift @ shift / (shift @ shift + noise)
    moved = BlendedMap([Share(1, base.map if base else None)], shift)
    return EyeFit(CHECK, moved, targets, raw, np.full_like(raw, np.nan))


def _with_slips(stages: list[Stage], grid: Array) -> list[Stage]:
    """Mark each stage whose map is far from the one before, at the targets of the `grid`."""
    width, height = np.ptp(grid, axis=0)
    limit = _SLIP * (width or height or np.inf)
    mapped = [stage.fit.correct(grid) for stage in stages]
    jumps = [0.0, *(lengths(later - earlier).mean() for earlier, later in pairwise(mapped))]
    return [replace(stage, slipped=bool(jump > limit)) for stage, jump in zip(stages, jumps, strict=True)]


def _judged(stages: list[Stage], index: int, grid: Array) -> Stage:
    """A check would correct itself perfectly, so it is judged as its neighbours alone would correct it."""
    stage, others = stages[index], stages[max(index - 1, 0) : index] + stages[index + 1 : index + 2]
    if not others:
        return stage
    times = np.full(len(stage.fit.raw), (stage.start + stage.end) / 2)
    held_out = Timeline(_with_slips(others, grid)).correct(stage.fit.raw, times)
    return replace(stage, fit=replace(stage.fit, held_out=held_out))
